//! Grants: who holds which roles and capabilities, where, when, and up to what amount.

mod authority;
mod edit;
mod facts;
mod limit;
mod offers;
mod validate;

use cba_policy_sdk::pattern_covers;
pub use edit::{GrantPatch, NewGrant};
pub(crate) use facts::facts_for;
pub use limit::Limit;
pub(crate) use limit::check_currency;
pub use offers::GrantRights;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use crate::{
    Actor, Day, Directory, Kind, Page, Paging, Result, Time,
    model::actor::ACCOUNTS_OF_CGA,
    store::{Json, Sql},
};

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
    /// The grant that this one delegates a part of.
    pub delegated_from: Option<Uuid>,
    /// The account that delegated it.
    pub delegator_id: Option<Uuid>,
    pub created_at: Time,
    pub created_by: String,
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

    fn kind(self) -> &'static str {
        match self {
            Self::Account(_) => "account",
            Self::Unit(_) => "unit",
            Self::ServiceKey(_) => "service-key",
        }
    }

    fn account(self) -> Option<Uuid> {
        if let Self::Account(id) = self { Some(id) } else { None }
    }
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct GrantFilter {
    pub firm_id: Option<i64>,
    /// The id of an account, a unit or a service key.
    pub assigned_to: Option<Uuid>,
    /// The id of the scope's unit.
    pub scope: Option<Uuid>,
    /// Grants that give this capability, by name, by wildcard or through a role.
    pub granted_capability: Option<String>,
    pub role: Option<String>,
}

const SELECT: &str = "SELECT g.grant_id AS id, g.firid AS firm_id, g.assignee_kind, g.assignee_id, g.roles,
    g.capabilities, g.scope_unit_id, g.effective_date, g.expiry_date, g.amount_limit, g.basis, g.based_on,
    g.delegated_from, g.delegator_id, g.created_at, g.created_by, s.name AS scope_name,
    COALESCE(u.username, n.name, k.name, '') AS assignee_name
    FROM cba_grants g LEFT JOIN cba_units s ON s.unit_id = g.scope_unit_id
    LEFT JOIN cba_users u ON u.acc_id = g.assignee_id LEFT JOIN cba_units n ON n.unit_id = g.assignee_id
    LEFT JOIN cba_service_keys k ON k.key_id = g.assignee_id WHERE TRUE";

/// A subquery over a subject's id: the ids under which it holds grants.
const ASSIGNEES_OF: &str = "(SELECT ? UNION ALL SELECT unit_id FROM cba_unit_members WHERE acc_id = ?)";

impl Directory {
    /// Someone who may not list a firm's people sees the grants that they hold or have delegated.
    pub async fn grants(&self, actor: &Actor, filter: &GrantFilter, paging: &Paging) -> Result<Page<Grant>> {
        let mut query = self
            .visible_grants(actor, filter.firm_id)
            .await?
            .filter("g.assignee_id = ?", filter.assigned_to)
            .filter("g.scope_unit_id = ?", filter.scope)
            .filter("REPLACE(g.roles, ?, '') <> g.roles", filter.role.as_ref().map(Json))
            .search("COALESCE(u.search_text, n.search_text, LOWER(k.name))", paging);
        if let Some(key) = &filter.granted_capability {
            query = self.giving(query, key).await?;
        }
        let conn = &mut self.read().await?;
        let mut page: Page<Grant> = query.page(conn, "g.created_at DESC, g.grant_id", paging).await?;
        actor.conceal(conn, page.items.iter_mut().map(|grant| &mut grant.created_by).collect()).await.map(|()| page)
    }

    pub async fn grant(&self, actor: &Actor, id: Uuid) -> Result<Grant> {
        actor.require_person()?;
        let firm_id =
            sql!("SELECT firid FROM cba_grants WHERE grant_id = $1", id).value(&mut self.read().await?).await?;
        let query = self.visible_grants(actor, Some(firm_id)).await?.push(" AND g.grant_id = ?", id);
        let conn = &mut self.read().await?;
        let mut grant: Grant = query.one(conn).await?;
        actor.conceal(conn, vec![&mut grant.created_by]).await.map(|()| grant)
    }

    async fn visible_grants(&self, actor: &Actor, firm_id: Option<i64>) -> Result<Sql> {
        actor.require_person()?;
        let sees_others = match firm_id {
            Some(firm_id) => self.firm_rights(actor, firm_id).await?.reads_people,
            None => actor.require_admin().is_ok(),
        };
        let query = actor.restrict_firms(sql!(SELECT), "g.firid").filter("g.firid = ?", firm_id);
        Ok(if !sees_others {
            let mut query =
                query.push(" AND (g.delegator_id = ? OR g.assignee_id IN ", actor.id()).push(ASSIGNEES_OF, actor.id());
            if firm_id.is_none() {
                query = query.then(" OR g.firid IN ").list(self.firms_whose_people_are_read(actor).await?);
            }
            query.then(")")
        } else if actor.is_cga() {
            query
                .then(" AND (g.assignee_kind <> 'account' OR g.assignee_id IN ")
                .push(ACCOUNTS_OF_CGA, actor.id())
                .then(")")
        } else {
            query
        })
    }

    async fn firms_whose_people_are_read(&self, actor: &Actor) -> Result<Vec<i64>> {
        let reached = sql!("SELECT DISTINCT firid FROM cba_reach WHERE acc_id = $1", actor.id());
        let (reached, mut firms): (Vec<i64>, _) = (reached.values(&mut self.read().await?).await?, Vec::new());
        for firm_id in reached {
            match self.firm_rights(actor, firm_id).await {
                Err(error) if error.kind != Kind::NotFound => return Err(error),
                rights => firms.extend(rights.is_ok_and(|rights| rights.reads_people).then_some(firm_id)),
            }
        }
        Ok(firms)
    }

    async fn giving(&self, query: Sql, key: &str) -> Result<Sql> {
        let (area, action) = key.split_once(':').unwrap_or((key, ""));
        let patterns = [key.to_owned(), format!("{area}:*"), format!("*:{action}"), "*:*".to_owned()];
        let mut query = query.then(" AND (FALSE");
        for pattern in patterns {
            query = query.push(" OR REPLACE(g.capabilities, ?, '') <> g.capabilities", Json(pattern));
        }
        let in_every_role = self.definitions().capabilities.get(key).is_some_and(|c| c.definition.default);
        let mut roles = crate::access::roles::load_everywhere(&mut self.read().await?).await?;
        roles.retain(|role| {
            in_every_role || role.definition.capabilities.iter().any(|pattern| pattern_covers(pattern, key))
        });
        // One list rather than a term for each role, of which SQLite allows only a thousand.
        let through_role = " OR EXISTS (SELECT 1 FROM cba_roles r
            WHERE (r.firid = g.firid OR r.firid IS NULL
                   AND NOT EXISTS (SELECT 1 FROM cba_roles own WHERE own.firid = g.firid AND own.role_key = r.role_key))
              AND REPLACE(g.roles, '\"' || r.role_key || '\"', '') <> g.roles AND r.role_id IN ";
        Ok(query.then(through_role).list(roles.iter().map(|role| role.id)).then("))"))
    }
}
