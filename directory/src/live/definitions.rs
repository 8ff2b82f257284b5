//! What the whole cluster shares: capabilities, cluster roles and route tables.

use std::collections::{BTreeMap, HashMap};

use crate::{
    Result,
    access::{
        capabilities::{self, Capability},
        roles::{self, Role},
        routes::{self, Router},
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
        for table in routes::load_tables(conn).await? {
            routers.insert(table.name, Router::new(&table.rules)?);
        }
        Ok(Self { capabilities: capabilities::load(conn).await?, roles: roles::load(conn, None).await?, routers })
    }
}
