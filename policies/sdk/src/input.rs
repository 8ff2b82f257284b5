//! The facts that the gateway gathers for one decision. Every time is in Unix seconds.

use std::collections::BTreeMap;

use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::{Attributes, Identifiers, Membership};

/// Free-form facts that a service sends with an AuthZEN question. A proxied request has none.
pub type Properties = serde_json::Map<String, serde_json::Value>;

/// Everything a policy is told about one request. It never holds a token or a cookie.
// `S` lets the host pass a subject that it has already serialised.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
pub struct Input<S = Subject> {
    pub subject: S,
    #[serde(default)]
    pub firm: Firm,
    /// Whether the gateway takes a `cause` in the answer.
    #[serde(default)]
    pub wants_cause: bool,
    pub capability: Capability,
    #[serde(default)]
    pub resource: Resource,
    #[serde(default)]
    pub request: Request,
    #[serde(default)]
    pub action: Action,
    /// The `context` of an AuthZEN question.
    #[serde(default, skip_serializing_if = "Properties::is_empty")]
    pub context: Properties,
}

/// What is asked for, in AuthZEN's terms.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default)]
pub struct Action {
    /// The capability's key.
    pub name: String,
    /// What a service said of the action.
    #[serde(skip_serializing_if = "Properties::is_empty")]
    pub properties: Properties,
}

/// Who asks. The gateway has already checked that they are a member of the firm.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase", default)]
pub struct Subject {
    pub id: String,
    pub kind: SubjectKind,
    /// The account's username, or the service key's name.
    pub username: String,
    pub role_type: RoleType,
    /// The id in the firm's own database. Without one, the subject owns no rows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub korid: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile_id: Option<i64>,
    /// Past, present and future grants in this firm: its own, its units' and its profile's.
    pub grants: Vec<Grant>,
    /// What a service said of the subject. The gateway does not vouch for it.
    #[serde(skip_serializing_if = "Properties::is_empty")]
    pub properties: Properties,
    /// The active roles that the grants name, by key. A role that is absent gives nothing.
    pub roles: BTreeMap<String, Role>,
    /// Those of the subject's active units that have attributes or identifiers.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub units: Vec<Membership>,
    /// The keys of the teams that the subject is a member of.
    pub teams: Vec<String>,
    /// How the session was proved. Absent for a service key, and where a question comes without a session.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub authentication: Option<Authentication>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase", default)]
pub struct Authentication {
    /// `pwd`, `fed` (a customer's provider), `otp`, `recovery`, `hwk` (a passkey), and `mfa` with any second factor.
    pub methods: Vec<String>,
    /// When the person signed in.
    pub at: i64,
    /// When they last gave a second factor in this session.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub second_factor_at: Option<i64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
pub enum SubjectKind {
    #[default]
    Account,
    ServiceKey,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "UPPERCASE")]
pub enum RoleType {
    #[default]
    User,
    /// Group administrator.
    Cga,
    /// Cluster administrator.
    Csa,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase", default)]
pub struct Grant {
    pub id: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub roles: Vec<String>,
    /// Keys or wildcards, held with full visibility.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub capabilities: Vec<String>,
    /// Absent for a firm-wide grant.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scope: Option<UnitRef>,
    /// The first second at which the grant holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<i64>,
    /// The first second at which it no longer holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    /// Set on a delegation, which gives only what both it and its source give.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<DelegationSource>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub attributes: Attributes,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub identifiers: Identifiers,
}

/// The grant that a delegation comes from, as it is now. The gateway has already cut the delegation's
/// period to the source's, and leaves out a delegation whose scope has left the source's.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase", default)]
pub struct DelegationSource {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub roles: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub capabilities: Vec<String>,
    /// The kind of the source's scope; absent when it is firm-wide.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scope_kind: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Limit>,
    /// The giver's. Where the source shows only own or team rows, those are the giver's rows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub korid: Option<i64>,
    /// The giver's.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub teams: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase", default)]
pub struct Role {
    /// Keys or wildcards.
    pub capabilities: Vec<String>,
    /// By key or wildcard. A capability that no entry covers is seen in full.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub visibility: BTreeMap<String, Visibility>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub r#type: Option<String>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub attributes: Attributes,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub identifiers: Identifiers,
}

impl Role {
    /// Which rows this role shows for `key`. The most specific entry decides.
    pub fn visibility_of(&self, key: &str) -> Visibility {
        self.visibility
            .iter()
            .filter(|(pattern, _)| crate::pattern_covers(pattern, key))
            .min_by_key(|(pattern, _)| (pattern.starts_with('*'), pattern.ends_with('*')))
            .map_or(Visibility::All, |(_, visibility)| *visibility)
    }
}

/// Which rows of a grant's scope a capability reaches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
pub enum Visibility {
    #[default]
    All,
    /// One's own rows and one's teams'.
    Team,
    Own,
    /// Rows marked for outsiders.
    Public,
}

impl Visibility {
    /// Whether every row that `other` shows is shown by this too.
    pub fn includes(self, other: Self) -> bool {
        self == other || self == Self::All || (self, other) == (Self::Team, Self::Own)
    }
}

/// Both bounds are included.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Limit {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", schemars(with = "Option<String>", extend("format" = "decimal")))]
    pub min: Option<Decimal>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", schemars(with = "Option<String>", extend("format" = "decimal")))]
    pub max: Option<Decimal>,
    pub currency: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct UnitRef {
    pub kind: String,
    pub key: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase", default)]
pub struct Firm {
    pub id: i64,
    pub name: String,
    pub time_zone: String,
}

/// The capability that the route rule asks for.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase", default)]
pub struct Capability {
    pub key: String,
    /// Whether amount limits bind it.
    pub monetary: bool,
    /// Whether it is in every role.
    pub default: bool,
    /// The unit kinds, or `firm`, that it may be granted at. Empty means any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub levels: Vec<String>,
    /// The first second at which it is valid.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<i64>,
    /// The first second at which it is no longer valid.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub until: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub r#type: Option<String>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub attributes: Attributes,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub identifiers: Identifiers,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase", default)]
pub struct Resource {
    /// Present when the rule reads a unit and the request names one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<Unit>,
    /// Present when the rule reads an amount, even if the request has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub amount: Option<Amount>,
    /// The `korid` of the row's owner, when a service asks about one row.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub owner: Option<i64>,
    /// The key of the row's team, when a service asks about one row.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub team: Option<String>,
    /// Whether the row is marked for outsiders, when a service asks about one row.
    pub public: bool,
    /// All that a service said of the resource.
    #[serde(skip_serializing_if = "Properties::is_empty")]
    pub properties: Properties,
    pub archive: bool,
    /// Whether the service applies obligations here. If not, the gateway refuses an answer that has any.
    pub applies_obligations: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase", default)]
pub struct Unit {
    pub kind: String,
    pub key: String,
    /// The units whose scope covers this one, nearest first, itself included. Empty for an unknown unit.
    pub covered_by: Vec<UnitRef>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub attributes: Attributes,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub identifiers: Identifiers,
}

/// A part that the request lacks, or that cannot be read, is absent.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default)]
pub struct Amount {
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(feature = "schema", schemars(with = "Option<String>", extend("format" = "decimal")))]
    pub value: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase", default)]
pub struct Request {
    /// Empty when a service asks through AuthZEN.
    pub method: String,
    /// Canonical, without the query. Empty when a service asks through AuthZEN.
    pub path: String,
    /// Empty when it is not known.
    pub client_address: String,
    pub time: i64,
    pub local_time: LocalTime,
}

/// The wall clock in the firm's time zone.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default)]
pub struct LocalTime {
    /// Such as `2026-02-28`.
    pub date: String,
    /// 1 for Monday to 7 for Sunday.
    pub weekday: u8,
    pub hour: u8,
    pub minute: u8,
}
