//! A firm's record.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Time, base::hosts::Hosts, model::route::PublicPath, store::Json};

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
    /// Sends the firm's public name as `Host`, in place of the upstream's.
    pub preserve_host: bool,
    /// Forwards a path as it was sent, when every reading of it falls under the same rule.
    pub raw_paths: bool,
    /// What anyone may ask for on the firm's own host.
    #[schema(value_type = Vec<PublicPath>)]
    pub public_paths: Json<Vec<PublicPath>>,
    /// More headers that say who is asking, such as `{"Remote-User": "username"}`.
    #[schema(value_type = BTreeMap<String, IdentityFact>)]
    pub identity_headers: Json<BTreeMap<String, IdentityFact>>,
    /// `null` means the setting `upstream.health_path`.
    pub health_path: Option<String>,
    pub active: bool,
    pub created_at: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum IdentityFact {
    Username,
    Id,
    Email,
    Korid,
}

/// A header's name as CGI and its heirs read it, for whom `Remote_User` is `remote-user` too.
pub fn fold_header_name(name: &str) -> String {
    name.chars().map(|c| if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { '-' }).collect()
}

pub(crate) const SELECT: &str =
    "SELECT firid AS id, name, upstreams, database_name AS database, route_table, time_zone,
    connect_timeout_ms, response_timeout_ms, max_in_flight, host_name, keep_browser_storage, forward_auth_paths,
    preserve_host, raw_paths, public_paths, identity_headers, health_path, active, created_at FROM cba_firms WHERE TRUE";

impl Firm {
    /// Fills in `url`, which follows from the settings and is not stored.
    pub(crate) fn located(self, hosts: &Hosts) -> Self {
        Self { url: hosts.firm_url(self.id, self.host_name.as_deref()), ..self }
    }
}
