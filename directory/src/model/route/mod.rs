//! A route table, and the matching of requests to its rules.

mod extract;
mod public;
mod rule;
mod template;

pub use extract::{MAX_BODY_BYTES, Readable};
pub use public::{PublicPath, PublicRouter};
pub use rule::{AmountSource, Route, Router, Rule, UnitSource};
use serde::Serialize;
use utoipa::ToSchema;

// `template` names it as `super::path`, which is also where the fuzz targets put it.
use crate::base::path;
use crate::{
    Result,
    store::{Conn, Json},
};

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
pub struct RouteTable {
    pub name: String,
    #[schema(value_type = Vec<Rule>)]
    pub rules: Json<Vec<Rule>>,
    /// The catalogue that brought it.
    pub catalog: Option<String>,
}

pub(crate) async fn load_tables(conn: &mut Conn) -> Result<Vec<RouteTable>> {
    sql!("SELECT name, rules, catalog FROM cba_route_tables ORDER BY name").all(conn).await
}
