//! A grant as it is stored.

pub mod limit;

pub use limit::Limit;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::custom::{Attributes, Identifiers};
use crate::{Day, Time, store::Json};

/// Exactly one of the three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub enum Assignee {
    #[serde(rename = "userId")]
    Account(Uuid),
    /// The unit's own members, not those of the units beneath it.
    #[serde(rename = "unitId")]
    Unit(Uuid),
    #[serde(rename = "serviceKeyId")]
    ServiceKey(Uuid),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Basis {
    #[default]
    Appointment,
    Delegation,
    Promotion,
    TemporaryAuthorization,
}

stored_as!(Basis, String, |text| serde_json::from_value(text.into()).ok(), |basis| {
    serde_json::json!(basis).as_str().unwrap_or_default().to_owned()
});

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct Grant {
    pub id: Uuid,
    pub firm_id: i64,
    #[sqlx(flatten, try_from = "StoredAssignee")]
    pub assigned_to: Assignee,
    /// The username, or the name of the unit or the key.
    pub assignee_name: String,
    #[schema(value_type = Vec<String>)]
    pub roles: Json<Vec<String>>,
    #[schema(value_type = Vec<String>)]
    pub capabilities: Json<Vec<String>>,
    /// `null` for the whole firm.
    pub scope_unit_id: Option<Uuid>,
    pub scope_name: Option<String>,
    pub effective_date: Option<Day>,
    /// Included.
    pub expiry_date: Option<Day>,
    #[sqlx(rename = "amount_limit")]
    #[schema(value_type = Option<Limit>)]
    pub limit: Option<Json<Limit>>,
    pub basis: Basis,
    /// A document's reference.
    pub based_on: Option<String>,
    /// The customer's own facts. Policies can read them, and the identifiers too.
    #[schema(value_type = Object)]
    pub attributes: Json<Attributes>,
    /// Its id in other systems, by system.
    #[schema(value_type = BTreeMap<String, String>)]
    pub identifiers: Json<Identifiers>,
    /// The grant that this one delegates a part of.
    pub delegated_from: Option<Uuid>,
    /// The account that delegated it.
    pub delegator_id: Option<Uuid>,
    pub created_at: Time,
    pub created_by: String,
    /// Stays right after a rename. `null` for the gateway itself, and where the account is hidden or not known.
    pub created_by_id: Option<Uuid>,
}

#[derive(sqlx::FromRow)]
struct StoredAssignee {
    assignee_kind: String,
    assignee_id: Uuid,
}

impl From<StoredAssignee> for Assignee {
    fn from(stored: StoredAssignee) -> Self {
        match stored.assignee_kind.as_str() {
            "account" => Self::Account(stored.assignee_id),
            "unit" => Self::Unit(stored.assignee_id),
            _ => Self::ServiceKey(stored.assignee_id),
        }
    }
}

impl Assignee {
    pub fn id(self) -> Uuid {
        let (Self::Account(id) | Self::Unit(id) | Self::ServiceKey(id)) = self;
        id
    }

    pub(crate) fn kind(self) -> &'static str {
        match self {
            Self::Account(_) => "account",
            Self::Unit(_) => "unit",
            Self::ServiceKey(_) => "service-key",
        }
    }

    pub(crate) fn account(self) -> Option<Uuid> {
        if let Self::Account(id) = self { Some(id) } else { None }
    }
}

pub(crate) const SELECT: &str = "SELECT g.grant_id AS id, g.firid AS firm_id, g.assignee_kind, g.assignee_id, g.roles,
    g.capabilities, g.scope_unit_id, g.effective_date, g.expiry_date, g.amount_limit, g.basis, g.based_on,
    g.delegated_from, g.delegator_id, g.created_at, g.created_by, g.created_by_id, g.attributes, g.identifiers,
    s.name AS scope_name,
    COALESCE(u.username, n.name, k.name, '') AS assignee_name
    FROM cba_grants g LEFT JOIN cba_units s ON s.unit_id = g.scope_unit_id
    LEFT JOIN cba_users u ON u.acc_id = g.assignee_id LEFT JOIN cba_units n ON n.unit_id = g.assignee_id
    LEFT JOIN cba_service_keys k ON k.key_id = g.assignee_id WHERE TRUE";

/// A subquery over a subject's id: the ids under which it holds grants.
pub(crate) const ASSIGNEES_OF: &str = "(SELECT ? UNION ALL SELECT unit_id FROM cba_unit_members WHERE acc_id = ?)";
