//! A catalogue, and the file of statements about it in `policies/catalogs/cases`.

use std::collections::BTreeMap;

use cba_policy_sdk::{Capability, Limit, Obligations, Role, RoleType};
use jiff::civil::{Date, DateTime};
use serde::Deserialize;
use serde::de::DeserializeOwned;

pub fn read<T: DeserializeOwned>(name: &str) -> T {
    let path = format!("{}/../catalogs/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    toml::from_str(&std::fs::read_to_string(&path).unwrap()).unwrap_or_else(|error| panic!("{path}: {error}"))
}

#[derive(Deserialize)]
pub struct Catalog {
    pub capabilities: Vec<Capability>,
    pub roles: Vec<CatalogRole>,
    pub rules: Vec<Rule>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct CatalogRole {
    pub key: String,
    pub level: Option<String>,
    #[serde(default)]
    pub may_assign: Vec<String>,
    pub assign_with: Option<String>,
    #[serde(flatten)]
    pub role: Role,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rule {
    pub method: String,
    pub path: String,
    #[serde(default)]
    pub except: Vec<String>,
    pub capability: String,
    pub unit: Option<BTreeMap<String, String>>,
    pub amount: Option<BTreeMap<String, String>>,
    #[serde(default)]
    pub obligations: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Statements {
    /// By `kind:key`.
    pub units: BTreeMap<String, Unit>,
    pub people: BTreeMap<String, Person>,
    /// All that each role gives, as `area:action,action area:action`.
    pub holds: BTreeMap<String, String>,
    pub cases: Vec<Case>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Unit {
    pub part_of: Vec<String>,
    pub related_to: Vec<String>,
    /// Held by the unit's members.
    pub grants: Vec<Grant>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Person {
    pub role_type: RoleType,
    pub korid: Option<i64>,
    pub member_of: Vec<String>,
    pub grants: Vec<Grant>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "camelCase")]
pub struct Grant {
    pub roles: Vec<String>,
    pub capabilities: Vec<String>,
    pub scope: Option<String>,
    pub limit: Option<Limit>,
    pub effective_date: Option<Date>,
    pub expiry_date: Option<Date>,
    /// The person whose first grant is the source.
    pub delegated_by: Option<String>,
}

/// Each entry of `allowed` and `refused` is a request, `METHOD /path [JSON body]`, or a service's question,
/// `area:action [unit=kind:key] [amount=EUR] [owner=korid] [team=key]`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    pub statement: String,
    pub who: String,
    /// In the firm's time zone.
    pub at: Option<DateTime>,
    #[serde(default)]
    pub allowed: Vec<String>,
    /// What each of `allowed` comes with.
    pub obligations: Option<Obligations>,
    /// The same as a service receives it, where the gateway adds units. The end-to-end tests read this.
    #[serde(rename = "expanded")]
    _expanded: Option<Obligations>,
    #[serde(default)]
    pub refused: Vec<String>,
}
