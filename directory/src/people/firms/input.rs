//! What is sent to make a firm, and to change one.

use std::collections::BTreeMap;

use serde::Deserialize;
use utoipa::ToSchema;

use crate::{
    base::fields::nullable,
    model::{firm::IdentityFact, route::PublicPath},
};

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct NewFirm {
    /// Balans5's number for the firm. Absent means the next free one.
    pub id: Option<i64>,
    pub name: String,
    /// Such as `http://10.0.0.5:8080`.
    #[serde(default)]
    pub upstreams: Vec<String>,
    pub database: Option<String>,
    pub route_table: Option<String>,
    /// Europe/Belgrade unless given.
    pub time_zone: Option<String>,
    pub connect_timeout_ms: Option<i64>,
    pub response_timeout_ms: Option<i64>,
    pub max_in_flight: Option<i64>,
    /// Such as `morava.erp.example.com`.
    pub host_name: Option<String>,
    pub keep_browser_storage: Option<bool>,
    pub forward_auth_paths: Option<bool>,
    pub preserve_host: Option<bool>,
    pub raw_paths: Option<bool>,
    pub public_paths: Option<Vec<PublicPath>>,
    pub identity_headers: Option<BTreeMap<String, IdentityFact>>,
    pub health_path: Option<String>,
    pub active: Option<bool>,
}

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct FirmPatch {
    pub name: Option<String>,
    pub upstreams: Option<Vec<String>>,
    #[serde(default, deserialize_with = "nullable")]
    pub database: Option<Option<String>>,
    #[serde(default, deserialize_with = "nullable")]
    pub route_table: Option<Option<String>>,
    pub time_zone: Option<String>,
    #[serde(default, deserialize_with = "nullable")]
    pub connect_timeout_ms: Option<Option<i64>>,
    #[serde(default, deserialize_with = "nullable")]
    pub response_timeout_ms: Option<Option<i64>>,
    #[serde(default, deserialize_with = "nullable")]
    pub max_in_flight: Option<Option<i64>>,
    #[serde(default, deserialize_with = "nullable")]
    pub host_name: Option<Option<String>>,
    pub keep_browser_storage: Option<bool>,
    pub forward_auth_paths: Option<bool>,
    pub preserve_host: Option<bool>,
    pub raw_paths: Option<bool>,
    pub public_paths: Option<Vec<PublicPath>>,
    pub identity_headers: Option<BTreeMap<String, IdentityFact>>,
    #[serde(default, deserialize_with = "nullable")]
    pub health_path: Option<Option<String>>,
    pub active: Option<bool>,
}
