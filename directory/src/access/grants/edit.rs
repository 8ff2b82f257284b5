//! Gives, changes and revokes grants.

use std::sync::Arc;

use serde::Deserialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{Assignee, Basis, Grant, Limit, authority::is_held_by, bounds::check_delegation, trail::record_for_person};
use crate::{
    Actor, Day, Directory, Error, Kind, Result,
    access::period::check_years,
    base::fields::{nullable, patch},
    changes::{Change, audit::Entry},
    live::{FirmModel, Holding, LiveFirm, Topic},
    model::custom::{Attributes, Identifiers},
    store::Json,
};

#[derive(Clone, Debug, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct NewGrant {
    pub firm_id: i64,
    pub assigned_to: Assignee,
    #[serde(default)]
    pub roles: Vec<String>,
    #[serde(default)]
    pub capabilities: Vec<String>,
    /// Absent means the whole firm.
    pub scope_unit_id: Option<Uuid>,
    pub effective_date: Option<Day>,
    /// Included. A delegation must have one.
    pub expiry_date: Option<Day>,
    pub limit: Option<Limit>,
    pub basis: Option<Basis>,
    pub based_on: Option<String>,
    #[serde(default)]
    #[schema(value_type = Object)]
    pub attributes: Attributes,
    #[serde(default)]
    #[schema(value_type = BTreeMap<String, String>)]
    pub identifiers: Identifiers,
    /// The grant to delegate a part of.
    pub delegated_from: Option<Uuid>,
}

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct GrantPatch {
    pub roles: Option<Vec<String>>,
    pub capabilities: Option<Vec<String>>,
    #[serde(default, deserialize_with = "nullable")]
    pub scope_unit_id: Option<Option<Uuid>>,
    #[serde(default, deserialize_with = "nullable")]
    pub effective_date: Option<Option<Day>>,
    #[serde(default, deserialize_with = "nullable")]
    pub expiry_date: Option<Option<Day>>,
    #[serde(default, deserialize_with = "nullable")]
    pub limit: Option<Option<Limit>>,
    pub basis: Option<Basis>,
    #[serde(default, deserialize_with = "nullable")]
    pub based_on: Option<Option<String>>,
    /// Replaces them all, as `identifiers` does.
    #[schema(value_type = Option<Object>)]
    pub attributes: Option<Attributes>,
    #[schema(value_type = Option<BTreeMap<String, String>>)]
    pub identifiers: Option<Identifiers>,
}

impl NewGrant {
    /// A firm-wide grant with no end that gives nothing yet.
    pub fn to(firm_id: i64, assigned_to: Assignee) -> Self {
        let (roles, capabilities, scope_unit_id, effective_date, expiry_date) = Default::default();
        let (limit, basis, based_on, attributes, identifiers, delegated_from) = Default::default();
        Self {
            firm_id,
            assigned_to,
            roles,
            capabilities,
            scope_unit_id,
            effective_date,
            expiry_date,
            limit,
            basis,
            based_on,
            attributes,
            identifiers,
            delegated_from,
        }
    }
}

impl From<&Grant> for NewGrant {
    fn from(grant: &Grant) -> Self {
        Self {
            firm_id: grant.firm_id,
            assigned_to: grant.assigned_to,
            roles: grant.roles.to_vec(),
            capabilities: grant.capabilities.to_vec(),
            scope_unit_id: grant.scope_unit_id,
            effective_date: grant.effective_date,
            expiry_date: grant.expiry_date,
            limit: grant.limit.as_deref().cloned(),
            basis: Some(grant.basis),
            based_on: grant.based_on.clone(),
            attributes: grant.attributes.0.clone(),
            identifiers: grant.identifiers.0.clone(),
            delegated_from: grant.delegated_from,
        }
    }
}

impl Directory {
    pub async fn create_grant(&self, actor: &Actor, new: NewGrant) -> Result<Grant> {
        self.create_grant_in_team(actor, new, None).await
    }

    /// Also makes the assignee a member of `team`: both, or neither.
    pub async fn create_grant_in_team(&self, actor: &Actor, new: NewGrant, team: Option<Uuid>) -> Result<Grant> {
        actor.require_person()?;
        let mut change = self.change(actor).await?;
        let grant = self.give_grant_in_team(&mut change, new, team).await?;
        change.commit().await.map(|()| grant)
    }

    pub(crate) async fn give_grant_in_team(
        &self,
        change: &mut Change<'_>,
        new: NewGrant,
        team: Option<Uuid>,
    ) -> Result<Grant> {
        let grant = self.give_grant(change, new).await?;
        if let Some(team) = team {
            let joined = self.join_unit(change, team, &[grant.assigned_to.id()]).await;
            joined.map_err(|refusal| match refusal.kind {
                Kind::Invalid | Kind::Forbidden | Kind::NotFound => Error::invalid("teamId", refusal.detail),
                _ => refusal,
            })?;
        }
        Ok(grant)
    }

    pub(crate) async fn give_grant(&self, change: &mut Change<'_>, new: NewGrant) -> Result<Grant> {
        let actor = change.actor;
        let rights = self.firm_rights(actor, new.firm_id).await.map_err(|error| error.or_unknown_firm(new.firm_id))?;
        if !rights.manages_people && new.delegated_from.is_none() {
            return Err(Error::forbidden());
        }
        check_years([None; 2], [new.effective_date, new.expiry_date])?;
        let usual_basis = if new.delegated_from.is_some() { Basis::Delegation } else { Basis::Appointment };
        let mut grant = Grant {
            id: Uuid::now_v7(),
            firm_id: new.firm_id,
            assigned_to: new.assigned_to,
            assignee_name: String::new(),
            roles: Json(new.roles),
            capabilities: Json(new.capabilities),
            scope_unit_id: new.scope_unit_id,
            scope_name: None,
            effective_date: new.effective_date,
            expiry_date: new.expiry_date,
            limit: new.limit.map(Json),
            basis: new.basis.unwrap_or(usual_basis),
            based_on: new.based_on,
            attributes: Json(new.attributes),
            identifiers: Json(new.identifiers),
            delegated_from: new.delegated_from,
            delegator_id: None,
            created_at: change.now,
            created_by: actor.name.clone(),
            created_by_id: actor.account_id(),
        };
        self.save_grant(change, &mut grant, None).await?;
        self.require_room_for_grant(change, &grant).await?;
        change.audit(entry("GRANT_CREATED", &grant).after(&grant));
        Ok(grant)
    }

    pub async fn update_grant(&self, actor: &Actor, id: Uuid, patch: GrantPatch) -> Result<Grant> {
        let mut change = self.change(actor).await?;
        let old = self.revocable_grant(&mut change, id).await?;
        let mut grant = Grant {
            roles: patch.roles.map_or_else(|| old.roles.clone(), Json),
            capabilities: patch.capabilities.map_or_else(|| old.capabilities.clone(), Json),
            limit: patch.limit.map_or_else(|| old.limit.clone(), |limit| limit.map(Json)),
            attributes: patch.attributes.map_or_else(|| old.attributes.clone(), Json),
            identifiers: patch.identifiers.map_or_else(|| old.identifiers.clone(), Json),
            ..old.clone()
        };
        patch!(grant, patch: scope_unit_id, effective_date, expiry_date, basis, based_on);
        check_years([old.effective_date, old.expiry_date], [grant.effective_date, grant.expiry_date])?;
        self.save_grant(&mut change, &mut grant, Some(&old)).await?;
        // It may have ended, and so given up its room.
        if grant.delegated_from.is_some() && grant.expiry_date > old.expiry_date {
            self.require_room_for_grant(&mut change, &grant).await?;
        }
        change.audit(entry("GRANT_UPDATED", &grant).changed(&old, &grant));
        change.commit().await.map(|()| grant)
    }

    /// Its delegations go with it.
    pub async fn revoke_grant(&self, actor: &Actor, id: Uuid) -> Result<()> {
        let mut change = self.change(actor).await?;
        let model = self.firm_model(self.revocable_grant(&mut change, id).await?.firm_id).await?;
        // Read anew, because the trail needs the names that are hidden from the actor.
        let going = sql!(super::SELECT).push(" AND (g.grant_id = ? OR g.delegated_from = ?)", id);
        for grant in going.then(" ORDER BY g.delegated_from IS NOT NULL").all::<Grant>(&mut change.conn).await? {
            change.touch(topic(&grant));
            record_for_person(&mut change, &model, Some(&grant), None);
            change.audit(entry("GRANT_REVOKED", &grant).before(&grant));
        }
        sql!("DELETE FROM cba_grants WHERE grant_id = $1", id).run(&mut change.conn).await?;
        change.commit().await
    }

    async fn revocable_grant(&self, change: &mut Change<'_>, id: Uuid) -> Result<Grant> {
        let grant = self.grant(change.actor, id).await?;
        let is_own_delegation = grant.delegator_id.is_some() && grant.delegator_id == change.actor.id();
        if !is_own_delegation || change.actor.through.is_some() {
            let (firm, model) = self.firm_and_model(grant.firm_id).await?;
            self.require_may_give(change, &grant, &grant.facts(&firm, &model).ok_or_else(Error::forbidden)?).await?;
        }
        Ok(grant)
    }

    async fn save_grant(&self, change: &mut Change<'_>, grant: &mut Grant, old: Option<&Grant>) -> Result<()> {
        let old_roles = old.map_or(&[][..], |old| old.roles.as_slice());
        let (firm, model) = self.firm_and_model(grant.firm_id).await?;
        // First, so that only a holder of the source learns anything from the checks that follow.
        let source = self.delegation_source(change, grant).await?;
        let facts = grant.validate(change, &firm, &model, old_roles).await?;
        match source.map(|source| source.facts(&firm, &model).ok_or_else(Error::forbidden)).transpose()? {
            Some(source) => {
                check_delegation(
                    Holding { grant: &facts, model: &model },
                    Holding { grant: &source, model: &model },
                    change.now,
                )?;
            }
            None => self.require_may_give(change, grant, &facts).await?,
        }

        let Grant { id, firm_id, assigned_to, roles, capabilities, scope_unit_id, limit, basis, based_on, .. } =
            &*grant;
        let mut values =
            row![id, firm_id, assigned_to.kind(), assigned_to.id(), grant.delegated_from, grant.delegator_id];
        values.extend(row![
            roles,
            capabilities,
            scope_unit_id,
            grant.effective_date,
            grant.expiry_date,
            limit,
            basis,
            based_on
        ]);
        values.extend(row![
            grant.created_at,
            grant.created_by,
            grant.created_by_id,
            grant.attributes,
            grant.identifiers
        ]);
        let head = "INSERT INTO cba_grants (grant_id, firid, assignee_kind, assignee_id, delegated_from, delegator_id, roles,
                    capabilities, scope_unit_id, effective_date, expiry_date, amount_limit, basis, based_on, created_at, created_by,
                    created_by_id, attributes, identifiers)";
        let tail = "ON CONFLICT (grant_id) DO UPDATE SET roles = $7, capabilities = $8, scope_unit_id = $9,
                    effective_date = $10, expiry_date = $11, amount_limit = $12, basis = $13, based_on = $14,
                    attributes = $18, identifiers = $19";
        record_for_person(change, &model, old, Some(grant));
        change.touch(topic(grant));
        crate::store::insert_rows(&mut change.conn, head, vec![values], tail).await
    }

    /// Finds the source of a delegation, and records whose it is: the actor's, or for an administrator its holder's.
    async fn delegation_source(&self, change: &mut Change<'_>, grant: &mut Grant) -> Result<Option<Grant>> {
        let Some(id) = grant.delegated_from else { return Ok(None) };
        let (actor, fault) = (change.actor, |message| Error::invalid("delegatedFrom", message));
        if actor.through.is_some() {
            return Err(Error::forbidden());
        }
        let source = match self.grant(actor, id).await {
            Ok(source) if source.firm_id == grant.firm_id => source,
            Err(error) if error.kind != Kind::NotFound => return Err(error),
            _ => return Err(fault(text!("unknown-grant", id = id))),
        };
        if source.delegated_from.is_some() {
            return Err(fault(text!("delegation-passed-on")));
        }
        let delegator = match actor.account_id() {
            Some(own) if is_held_by(&mut change.conn, &source, own).await? => Some(own),
            _ => actor.require_admin().map(|()| source.assigned_to.account())?,
        };
        grant.delegator_id =
            Some(grant.delegator_id.or(delegator).ok_or_else(|| fault(text!("delegation-needs-holder")))?);
        if grant.assigned_to.account().is_none_or(|receiver| Some(receiver) == grant.delegator_id) {
            return Err(Error::invalid("assignedTo", text!("delegation-needs-colleague")));
        }
        Ok(Some(source))
    }

    pub(super) async fn firm_and_model(&self, firm_id: i64) -> Result<(Arc<LiveFirm>, Arc<FirmModel>)> {
        Ok((self.live_firm(firm_id).await?.ok_or_else(Error::not_found)?, self.firm_model(firm_id).await?))
    }
}

fn topic(grant: &Grant) -> Topic {
    match grant.assigned_to {
        Assignee::Account(id) | Assignee::ServiceKey(id) => Topic::Subject(id),
        Assignee::Unit(_) => Topic::Firm(grant.firm_id),
    }
}

pub(super) fn entry(action: &'static str, grant: &Grant) -> Entry {
    Entry::on(action, "grant", grant.id, &grant.assignee_name).firm(grant.firm_id).account(grant.assigned_to.account())
}
