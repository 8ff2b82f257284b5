//! A firm's record.

use serde::Serialize;
use utoipa::ToSchema;

use crate::{Time, base::hosts::Hosts, store::Json};

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct Firm {
    pub id: i64,
    pub name: String,
    /// Shown to a CSA only, like `database`.
    #[schema(value_type = Vec<String>)]
    pub upstreams: Json<Vec<String>>,
    pub database: Option<String>,
    /// With none, every request is refused.
    pub route_table: Option<String>,
    pub time_zone: String,
    /// `null` means the gateway's setting, here and in the next two.
    pub connect_timeout_ms: Option<i64>,
    pub response_timeout_ms: Option<i64>,
    pub max_in_flight: Option<i64>,
    /// In place of the name that the setting `firm_hosts` gives.
    pub host_name: Option<String>,
    /// Where people reach it, when it has a host of its own.
    #[sqlx(skip)]
    pub url: Option<String>,
    /// Leaves the browser's storage as it is when the person changes.
    pub keep_browser_storage: bool,
    /// On its own host, `/auth` and `/api/auth` go to its service.
    pub forward_auth_paths: bool,
    pub active: bool,
    pub created_at: Time,
}

pub(crate) const SELECT: &str =
    "SELECT firid AS id, name, upstreams, database_name AS database, route_table, time_zone,
    connect_timeout_ms, response_timeout_ms, max_in_flight, host_name, keep_browser_storage, forward_auth_paths,
    active, created_at FROM cba_firms WHERE TRUE";

impl Firm {
    /// Fills in `url`, which follows from the settings and is not stored.
    pub(crate) fn located(self, hosts: &Hosts) -> Self {
        Self { url: hosts.firm_url(self.id, self.host_name.as_deref()), ..self }
    }
}
