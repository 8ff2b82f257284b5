//! What the whole cluster shares: capabilities, cluster roles and route tables.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use cba_policy_sdk::pattern_gives;

use crate::{
    Result,
    model::{
        capability::{self, Capability},
        role::{self, Role},
        route::{self, Router},
    },
    store::Conn,
};

#[derive(Default)]
pub struct Definitions {
    pub capabilities: BTreeMap<String, Capability>,
    pub roles: BTreeMap<String, Role>,
    pub routers: HashMap<String, Router>,
    /// By route table: the catalogue that brought it, and those whose capabilities it asks for.
    catalogs: HashMap<String, BTreeSet<String>>,
}

impl Definitions {
    pub(crate) async fn load(conn: &mut Conn) -> Result<Self> {
        let capabilities = capability::load(conn).await?;
        let (mut routers, mut catalogs) = (HashMap::new(), HashMap::new());
        for table in route::load_tables(conn).await? {
            let asked_for = table.rules.iter().filter_map(|rule| capabilities.get(&rule.capability)?.catalog.clone());
            catalogs.insert(table.name.clone(), asked_for.chain(table.catalog).collect());
            routers.insert(table.name, Router::new(&table.rules)?);
        }
        Ok(Self { capabilities, roles: role::load(conn, None).await?, routers, catalogs })
    }

    /// Whether the role has the capability in a firm with this route table: by name, by wildcard or by default.
    pub fn role_has(&self, role: &Role, capability: &Capability, table: Option<&str>) -> bool {
        let is_listed = role.definition.capabilities.iter().any(|pattern| pattern_gives(pattern, &capability.id));
        is_listed || self.is_default_in(role, capability, table)
    }

    /// A catalogue's default enters its own roles and, in the firms that use it, the roles that no catalogue brought.
    pub(crate) fn is_default_in(&self, role: &Role, capability: &Capability, table: Option<&str>) -> bool {
        capability.definition.default
            && match (&capability.catalog, &role.catalog) {
                (None, _) => true,
                (Some(catalog), Some(of_role)) => catalog == of_role,
                (Some(catalog), None) => self.uses_catalog(table, catalog),
            }
    }

    pub(crate) fn uses_catalog(&self, table: Option<&str>, catalog: &str) -> bool {
        table.and_then(|table| self.catalogs.get(table)).is_some_and(|used| used.contains(catalog))
    }
}
