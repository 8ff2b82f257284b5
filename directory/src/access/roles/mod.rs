//! Roles: named sets of capabilities, for the whole cluster, one firm or one unit.

mod authority;
mod unusable;

use std::collections::BTreeMap;

use cba_policy_sdk::{FIRM_LEVEL, Visibility};
use serde::Deserialize;
pub use unusable::unusable_assignments;
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

pub use crate::model::role::{Labels, Role, RoleDefinition};
use crate::{
    Actor, Directory, Error, Page, Paging, Result,
    base::fields::{nullable, patch},
    changes::{Change, audit::Entry},
    live::Topic,
    model::{
        custom::{Attributes, Identifiers},
        role::{SELECT, load, select},
    },
    store::{Json, Sql},
};

/// A role's fields, for creating one (with `key`) or changing one (without `key`, `firmId` and `unitId`).
#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct RoleFields {
    pub key: Option<String>,
    /// A firm's own role takes the place, in that firm, of the cluster role with the same key.
    pub firm_id: Option<i64>,
    /// Makes it a role of this unit, which is given only there and beneath it. It replaces no other role.
    pub unit_id: Option<Uuid>,
    pub name: Option<String>,
    pub labels: Option<Labels>,
    #[serde(default, deserialize_with = "nullable")]
    pub description: Option<Option<String>>,
    pub capabilities: Option<Vec<String>>,
    #[schema(value_type = Option<BTreeMap<String, String>>)]
    pub visibility: Option<BTreeMap<String, Visibility>>,
    #[serde(default, deserialize_with = "nullable")]
    pub level: Option<Option<String>>,
    pub may_assign: Option<Vec<String>>,
    #[serde(default, deserialize_with = "nullable")]
    pub assign_with: Option<Option<String>>,
    pub active: Option<bool>,
    #[serde(default, deserialize_with = "nullable")]
    pub r#type: Option<Option<String>>,
    /// Replaces them all, as `identifiers` does.
    #[schema(value_type = Option<Object>)]
    pub attributes: Option<Attributes>,
    #[schema(value_type = Option<BTreeMap<String, String>>)]
    pub identifiers: Option<Identifiers>,
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct RoleFilter {
    /// The roles in force in this firm, its own included. Without it, the cluster's roles.
    pub firm_id: Option<i64>,
}

impl Directory {
    pub async fn roles(&self, actor: &Actor, filter: &RoleFilter, paging: &Paging) -> Result<Page<Role>> {
        actor.require_person()?;
        let mut roles: Vec<_> = match filter.firm_id {
            Some(firm_id) => {
                self.require_people_reader(actor, firm_id).await?;
                self.firm_model(firm_id).await?.roles().cloned().collect()
            }
            None => actor.require_admin().map(|()| self.definitions().roles.values().cloned().collect())?,
        };
        roles.sort_by_key(|role| (role.catalog.clone(), role.definition.key.clone()));
        paging.apply(roles, |role| format!("{} {}", role.definition.key, role.definition.name))
    }

    /// By id, or a cluster role by its key.
    pub async fn role(&self, actor: &Actor, id: &str) -> Result<Role> {
        if actor.require_admin().is_err() {
            return self.role_of_own_unit(actor, id).await;
        }
        let query = match id.parse::<Uuid>() {
            Ok(id) => sql!(SELECT).push("role_id = ?", id),
            Err(_) => sql!(SELECT).push("firid IS NULL AND role_key = ?", id),
        };
        let conn = &mut self.read().await?;
        let role = select(conn, query).await?.pop().ok_or_else(Error::not_found)?;
        if let Some(firm_id) = role.firm_id {
            actor.require_firm_admin(conn, firm_id).await?;
        }
        Ok(role)
    }

    pub async fn create_role(&self, actor: &Actor, fields: RoleFields) -> Result<Role> {
        let mut change = self.change(actor).await?;
        let (firm_id, unit_id) = (self.firm_of_new_role(actor, &fields).await?, fields.unit_id);
        self.require_owner(actor, firm_id, unit_id).await.map_err(|error| error.or_unknown_firm(firm_id))?;
        let blank = RoleDefinition::new(fields.key.as_deref().unwrap_or_default());
        let definition = self.edited_role(firm_id, blank, fields).await?;
        // A unit's role with such a key would take the cluster's role's place throughout the firm. One that differs
        // only in case would pass for that role in a service that compares loosely.
        let own = load(&mut change.conn, firm_id).await?;
        let is_alike = |key: &String| key.eq_ignore_ascii_case(&definition.key);
        let would_pass_for_another =
            unit_id.is_some() && self.definitions().roles.keys().chain(own.keys()).any(is_alike);
        if would_pass_for_another || own.contains_key(&definition.key) {
            return Err(Error::duplicate("key", &definition.key));
        }
        let role = Role { id: Uuid::new_v4(), firm_id, unit_id, definition, catalog: None };
        self.require_made_of_own_rights(&mut change, &role).await?;
        save(&mut change, None, &role).await?;
        change.commit().await.map(|()| role)
    }

    pub async fn update_role(&self, actor: &Actor, id: &str, fields: RoleFields) -> Result<Role> {
        let mut change = self.change(actor).await?;
        let old = self.role(actor, id).await?;
        self.require_owner(actor, old.firm_id, old.unit_id).await?;
        if fields.key.as_ref().is_some_and(|key| *key != old.definition.key) {
            return Err(Error::invalid("key", text!("cannot-change")));
        }
        if fields.firm_id.is_some() && fields.firm_id != old.firm_id {
            return Err(Error::invalid("firmId", text!("cannot-change")));
        }
        if fields.unit_id.is_some() && fields.unit_id != old.unit_id {
            return Err(Error::invalid("unitId", text!("cannot-change")));
        }
        let role =
            Role { definition: self.edited_role(old.firm_id, old.definition.clone(), fields).await?, ..old.clone() };
        self.require_made_of_own_rights(&mut change, &role).await?;
        save(&mut change, Some(&old), &role).await?;
        change.commit().await.map(|()| role)
    }

    /// The role as saving `fields` would leave it. Nothing is stored.
    pub async fn preview_role(&self, actor: &Actor, old: Option<&Role>, fields: RoleFields) -> Result<Role> {
        let (firm_id, unit_id) = old.map_or((fields.firm_id, fields.unit_id), |old| (old.firm_id, old.unit_id));
        self.require_owner(actor, firm_id, unit_id).await?;
        let blank = || RoleDefinition::new(fields.key.as_deref().unwrap_or_default());
        let start = old.map_or_else(blank, |old| old.definition.clone());
        let (id, catalog) = old.map(|old| (old.id, old.catalog.clone())).unwrap_or_default();
        Ok(Role { id, firm_id, unit_id, definition: self.edited_role(firm_id, start, fields).await?, catalog })
    }

    /// Who reads the decision log to say what a change to the role would do. A USER cannot, so for a role of their own
    /// unit the gateway does it for them.
    pub async fn log_reader_for(&self, actor: &Actor, role: &Role) -> Result<Actor> {
        if actor.require_admin().is_ok() {
            return Ok(actor.clone());
        }
        let own = self.role(actor, &role.id.to_string()).await?;
        let is_the_same = (own.firm_id, &own.definition.key) == (role.firm_id, &role.definition.key);
        if is_the_same { Ok(Actor::system()) } else { Err(Error::forbidden()) }
    }

    pub async fn delete_role(&self, actor: &Actor, id: &str) -> Result<()> {
        let mut change = self.change(actor).await?;
        let role = self.role(actor, id).await?;
        self.require_owner(actor, role.firm_id, role.unit_id).await?;
        delete(&mut change, &[&role]).await?;
        change.commit().await
    }

    async fn edited_role(
        &self,
        firm: Option<i64>,
        mut role: RoleDefinition,
        fields: RoleFields,
    ) -> Result<RoleDefinition> {
        patch!(role, fields: name, labels, description, capabilities, visibility, level, may_assign, assign_with, active);
        patch!(role, fields: r#type, attributes, identifiers);
        let definitions = self.definitions();
        let model = if let Some(firm_id) = firm { Some(self.firm_model(firm_id).await?) } else { None };
        let is_role = |key: &str| definitions.roles.contains_key(key) || model.iter().any(|m| m.role(key).is_some());
        role.checked(&definitions.capabilities, is_role)
    }
}

pub(crate) async fn save(change: &mut Change<'_>, old: Option<&Role>, role: &Role) -> Result<()> {
    let key = &role.definition.key;
    let profiles = where_in_force(sql!("SELECT 1 FROM cba_profiles g WHERE role_key = $1", key), role);
    if !role.definition.allows_level(FIRM_LEVEL) && profiles.exists(&mut change.conn).await? {
        return Err(Error::invalid("level", text!("role-in-profile-table", key = key)));
    }
    // A firm's new role counts too: it takes over the grants of the cluster's role with its key.
    if old.is_none_or(|old| old.definition.level != role.definition.level) {
        super::levels::require_role_fits(change, role).await?;
    }
    let upsert = sql!(
        "INSERT INTO cba_roles (role_id, firid, role_key, definition, catalog, unit_id) VALUES ($1, $2, $3, $4, $5, $6)
         ON CONFLICT (role_id) DO UPDATE SET definition = $4, catalog = $5",
        role.id,
        role.firm_id,
        key,
        Json(&role.definition),
        role.catalog,
        role.unit_id
    );
    let action = if old.is_some() { "ROLE_UPDATED" } else { "ROLE_CREATED" };
    record(change, role, entry(action, role).changed(old.map(|old| &old.definition), &role.definition));
    upsert.run(&mut change.conn).await.map(drop)
}

/// Refuses a role that a grant, a profile table or a remaining role's `mayAssign` names.
pub(crate) async fn delete(change: &mut Change<'_>, roles: &[&Role]) -> Result<()> {
    sql!("DELETE FROM cba_roles WHERE role_id IN ")
        .list(roles.iter().map(|role| role.id))
        .run(&mut change.conn)
        .await?;
    for role in roles {
        let (key, conn) = (&role.definition.key, &mut change.conn);
        let grants =
            where_in_force(sql!("SELECT 1 FROM cba_grants g WHERE REPLACE(roles, $1, '') <> roles", Json(key)), role);
        let profiles = where_in_force(sql!("SELECT 1 FROM cba_profiles g WHERE role_key = $1", key), role);
        let others = sql!("SELECT role_id, firid, unit_id, definition, catalog FROM cba_roles g WHERE TRUE");
        let assignable =
            select(conn, where_in_force(others, role)).await?.iter().any(|r| r.definition.may_assign.contains(key));
        if assignable || grants.exists(conn).await? || profiles.exists(conn).await? {
            return Err(Error::in_use(text!("role-in-use", key = key)));
        }
        record(change, role, entry("ROLE_DELETED", role).before(&role.definition));
    }
    Ok(())
}

/// Narrows the rows `g` to the firms in which the role's key means this role.
pub(crate) fn where_in_force(query: Sql, role: &Role) -> Sql {
    match role.firm_id {
        Some(firm_id) => query.push(" AND g.firid = ?", firm_id),
        None => query.push(
            " AND NOT EXISTS (SELECT 1 FROM cba_roles own WHERE own.firid = g.firid AND own.role_key = ?)",
            &role.definition.key,
        ),
    }
}

fn entry(action: &'static str, role: &Role) -> Entry {
    Entry::on(action, "role", role.id, &role.definition.key).firm(role.firm_id)
}

fn record(change: &mut Change<'_>, role: &Role, entry: Entry) {
    change.audit(entry);
    change.touch(role.firm_id.map_or(Topic::Definitions, Topic::Firm));
}
