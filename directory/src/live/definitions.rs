//! What the whole cluster shares: capabilities, cluster roles and route tables.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap},
    sync::Arc,
};

use cba_policy_sdk::pattern_gives;

use crate::{
    Result,
    model::{
        capability::{self, Capability},
        role::{self, Role},
        route::{self, Router, Rule},
    },
    store::Conn,
};

#[derive(Default)]
pub struct Definitions {
    pub capabilities: BTreeMap<String, Capability>,
    pub roles: BTreeMap<String, Role>,
    pub routers: HashMap<String, Arc<Router>>,
    /// What each router was made from.
    rules: HashMap<String, Vec<Rule>>,
    /// By route table: the catalogue that brought it, and those whose capabilities it asks for.
    catalogs: HashMap<String, BTreeSet<String>>,
}

impl Definitions {
    pub(crate) async fn load(conn: &mut Conn, before: &Self) -> Result<Self> {
        let capabilities = capability::load(conn).await?;
        let (mut routers, mut rules, mut catalogs) = (HashMap::new(), HashMap::new(), HashMap::new());
        for table in route::load_tables(conn).await? {
            let asked_for = table.rules.iter().filter_map(|rule| capabilities.get(&rule.capability)?.catalog.clone());
            catalogs.insert(table.name.clone(), asked_for.chain(table.catalog).collect());
            let router = match before.unchanged_router(&table.name, &table.rules, &capabilities) {
                Some(router) => router.clone(),
                None => Arc::new(Router::new(&table.rules)?),
            };
            routers.insert(table.name.clone(), router);
            rules.insert(table.name, table.rules.0);
        }
        Ok(Self { capabilities, roles: role::load(conn, None).await?, routers, rules, catalogs })
    }

    pub fn router(&self, table: Option<&str>) -> Option<&Router> {
        self.routers.get(table?).map(Arc::as_ref)
    }

    /// Decisions are cached by route, so a router is kept only if its capabilities are as they were too.
    fn unchanged_router(&self, table: &str, rules: &[Rule], capabilities: &capability::Known) -> Option<&Arc<Router>> {
        let asks_the_same = |rule: &Rule| self.capabilities.get(&rule.capability) == capabilities.get(&rule.capability);
        let is_unchanged = self.rules.get(table)? == rules && rules.iter().all(asks_the_same);
        self.routers.get(table).filter(|_| is_unchanged)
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
