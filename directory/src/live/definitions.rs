//! What the whole cluster shares: capabilities, cluster roles and route tables.

use std::collections::{BTreeMap, HashMap};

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
}

impl Definitions {
    pub(crate) async fn load(conn: &mut Conn) -> Result<Self> {
        let mut routers = HashMap::new();
        for table in route::load_tables(conn).await? {
            routers.insert(table.name, Router::new(&table.rules)?);
        }
        Ok(Self { capabilities: capability::load(conn).await?, roles: role::load(conn, None).await?, routers })
    }
}
