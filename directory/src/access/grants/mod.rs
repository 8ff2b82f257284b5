//! Grants: who holds which roles and capabilities, where, when, and up to what amount.

mod authority;
mod edit;
mod ending;
mod limited;
mod offers;
mod on_behalf;
pub(crate) mod remedies;
pub(super) mod room;
mod trail;
mod validate;
mod visible;

pub(super) use authority::{member_may_give, member_may_staff};
use cba_policy_sdk::pattern_gives;
pub use edit::{GrantPatch, NewGrant};
pub use ending::NOTICE_DAYS;
pub(super) use limited::require_no_limit_on;
pub use offers::GrantRights;
pub use remedies::{Need, Remedy};
use serde::Deserialize;
use utoipa::IntoParams;
use uuid::Uuid;
pub(super) use validate::check_within_own_unit;
use visible::conceal_names;
pub(super) use visible::{MAX_NAMED, first_named};

pub use crate::model::grant::{Assignee, Basis, Grant, Limit};
use crate::{
    Actor, Directory, Page, Paging, Result,
    live::bounds,
    model::{
        grant::{ASSIGNEES_OF, SELECT},
        role,
    },
    store::{Json, Sql},
};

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

impl Directory {
    /// A USER sees the grants that they hold or have delegated, and those in the scopes where they read people.
    pub async fn grants(&self, actor: &Actor, filter: &GrantFilter, paging: &Paging) -> Result<Page<Grant>> {
        let mut query = self
            .visible_grants(actor, filter.firm_id)
            .await?
            .filter("g.assignee_id = ?", filter.assigned_to)
            .filter("g.scope_unit_id = ?", filter.scope)
            .filter("REPLACE(g.roles, ?, '') <> g.roles", filter.role.as_ref().map(Json))
            .search("COALESCE(u.search_text, n.search_text, LOWER(k.name))", paging);
        if !paging.words().is_empty() {
            query = visible::among_named(query, actor);
        }
        if let Some(key) = &filter.granted_capability {
            query = self.giving(query, key).await?;
        }
        let conn = &mut self.read().await?;
        let mut page: Page<Grant> = query.page(conn, "g.created_at DESC, g.grant_id", paging).await?;
        conceal_names(conn, actor, &mut page.items).await.map(|()| page)
    }

    pub async fn grant(&self, actor: &Actor, id: Uuid) -> Result<Grant> {
        actor.require_person()?;
        let firm_id =
            sql!("SELECT firid FROM cba_grants WHERE grant_id = $1", id).value(&mut self.read().await?).await?;
        let query = self.visible_grants(actor, Some(firm_id)).await?.push(" AND g.grant_id = ?", id);
        let conn = &mut self.read().await?;
        let mut grant: Grant = query.one(conn).await?;
        conceal_names(conn, actor, std::slice::from_mut(&mut grant)).await.map(|()| grant)
    }

    async fn giving(&self, query: Sql, key: &str) -> Result<Sql> {
        let (area, action) = key.split_once(':').unwrap_or((key, ""));
        let patterns = [key.to_owned(), format!("{area}:*"), format!("*:{action}"), "*:*".to_owned()];
        let mut query = query.then(" AND (FALSE");
        for pattern in patterns.into_iter().filter(|pattern| pattern == key || pattern_gives(pattern, key)) {
            query = query.push(" OR REPLACE(g.capabilities, ?, '') <> g.capabilities", Json(pattern));
        }
        let (definitions, cluster) = (self.definitions(), self.cluster());
        let capability = definitions.capabilities.get(key);
        let mut roles = role::load_everywhere(&mut self.read().await?).await?;
        roles.retain(|role| {
            capability.is_some_and(|capability| definitions.is_default_in(role, capability, None))
                || role.definition.capabilities.iter().any(|pattern| pattern_gives(pattern, key))
        });
        let default_of = capability.filter(|c| c.definition.default).and_then(|c| c.catalog.as_deref());
        let its_firms = cluster.firms.values().map(|firm| &firm.record).filter(|firm| {
            default_of.is_some_and(|catalog| definitions.uses_catalog(firm.route_table.as_deref(), catalog))
        });
        // One list rather than a term for each role, of which SQLite allows only a thousand.
        let through_role = " OR EXISTS (SELECT 1 FROM cba_roles r
            WHERE (r.firid = g.firid OR r.firid IS NULL
                   AND NOT EXISTS (SELECT 1 FROM cba_roles own WHERE own.firid = g.firid AND own.role_key = r.role_key))
              AND REPLACE(g.roles, '\"' || r.role_key || '\"', '') <> g.roles AND (r.role_id IN ";
        let query = query.then(through_role).list(roles.iter().map(|role| role.id));
        Ok(query.then(" OR r.catalog IS NULL AND g.firid IN ").list(its_firms.map(|firm| firm.id)).then(")))"))
    }
}
