//! A role, and how roles are read.

mod definition;

use std::collections::BTreeMap;

pub use definition::{Labels, RoleDefinition};
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{
    Result,
    store::{Conn, Json, Sql},
};

#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Role {
    pub id: Uuid,
    /// `null` for a cluster role.
    pub firm_id: Option<i64>,
    /// For a role of one unit, which is given only there and beneath it.
    pub unit_id: Option<Uuid>,
    #[serde(flatten)]
    pub definition: RoleDefinition,
    /// The catalogue that brought it.
    pub catalog: Option<String>,
}

pub(crate) const SELECT: &str = "SELECT role_id, firid, unit_id, definition, catalog FROM cba_roles WHERE ";

pub(crate) async fn select(conn: &mut Conn, query: Sql) -> Result<Vec<Role>> {
    let rows: Vec<(_, _, _, Json<_>, _)> = query.all(conn).await?;
    Ok(rows
        .into_iter()
        .map(|(id, firm_id, unit_id, Json(definition), catalog)| Role { id, firm_id, unit_id, definition, catalog })
        .collect())
}

/// A firm's own roles, or the cluster's, by key.
pub(crate) async fn load(conn: &mut Conn, firm_id: Option<i64>) -> Result<BTreeMap<String, Role>> {
    let roles = select(conn, sql!(SELECT).push("COALESCE(firid, 0) = ?", firm_id.unwrap_or(0))).await?;
    Ok(roles.into_iter().map(|role| (role.definition.key.clone(), role)).collect())
}

pub(crate) async fn load_everywhere(conn: &mut Conn) -> Result<Vec<Role>> {
    select(conn, sql!(SELECT).then("TRUE")).await
}
