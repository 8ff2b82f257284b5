//! Who may define a role. A unit's own administrator defines its roles, from nothing but what they hold.

use cba_policy_sdk as sdk;
use uuid::Uuid;

use super::{Role, RoleFields};
use crate::{
    Actor, Directory, Error, Kind, Result, Time,
    access::grants::{Grant, member_may_give},
    changes::Change,
    live::{
        Holding, Principal,
        bounds::{manages, own_holdings, refused, require_held},
    },
    model::{grant, role},
    people::firms::{PEOPLE_MANAGE, Standing},
    store::Json,
};

impl Directory {
    /// Whether to offer the actor making and changing this unit's roles.
    pub async fn defines_roles_of(&self, actor: &Actor, firm_id: i64, unit_id: Uuid) -> Result<bool> {
        match self.require_owner(actor, Some(firm_id), Some(unit_id)).await {
            Err(error) if error.kind == Kind::Forbidden => Ok(false),
            checked => checked.map(|()| true),
        }
    }

    /// For a USER, to whom any other role is refused like one that does not exist.
    pub(super) async fn role_of_own_unit(&self, actor: &Actor, id: &str) -> Result<Role> {
        let query = sql!(role::SELECT).push("unit_id IS NOT NULL AND role_id = ?", id.parse::<Uuid>().ok());
        let query = actor.restrict_firms(query, "firid");
        let role = role::select(&mut self.read().await?, query).await?.pop().ok_or_else(Error::forbidden)?;
        self.require_owner(actor, role.firm_id, role.unit_id).await.map(|()| role)
    }

    /// A unit says which firm is meant.
    pub(super) async fn firm_of_new_role(&self, actor: &Actor, fields: &RoleFields) -> Result<Option<i64>> {
        let Some(id) = fields.unit_id else { return Ok(fields.firm_id) };
        match self.unit(actor, id).await {
            Ok(unit) if fields.firm_id.is_none_or(|firm_id| firm_id == unit.firm_id) => Ok(Some(unit.firm_id)),
            Err(error) if error.kind != Kind::NotFound => Err(error),
            _ => Err(Error::invalid("unitId", text!("unknown-unit", unit = id))),
        }
    }

    pub(super) async fn require_owner(&self, actor: &Actor, firm_id: Option<i64>, unit_id: Option<Uuid>) -> Result<()> {
        let Some(firm_id) = firm_id else { return actor.require_csa() };
        let Some(unit_id) = unit_id else { return actor.require_firm_admin(&mut self.read().await?, firm_id).await };
        actor.require_person()?;
        let Standing::Member(member) = self.standing(actor, firm_id).await? else { return Ok(()) };
        let unit = member.model.units.get(unit_id).ok_or_else(Error::forbidden)?.reference();
        if manages(&member, PEOPLE_MANAGE, Some(&unit), self.now()) { Ok(()) } else { Err(Error::forbidden()) }
    }

    /// Changing a role changes each grant of it, so its author must be able to give each, both before and after.
    pub(super) async fn require_made_of_own_rights(&self, change: &mut Change<'_>, role: &Role) -> Result<()> {
        let Some(firm_id) = role.firm_id else { return Ok(()) };
        let Standing::Member(author) = self.standing(change.actor, firm_id).await? else { return Ok(()) };
        let (model, now, key) = (author.model.with_role(role), change.now, &role.definition.key);
        let held = |grant: &sdk::Grant| {
            let this_role = sdk::Grant { roles: vec![key.clone()], capabilities: Vec::new(), ..grant.clone() };
            require_held(&author, Holding { grant: &this_role, model: &model }, now)
        };
        let mut verdict = Err(Error::forbidden());
        for terms in own_terms_at(&author, role, now) {
            verdict = verdict.or_else(|_| held(&terms));
        }
        verdict?;
        require_each_name_held(&author, role, now)?;

        let naming = sql!(grant::SELECT)
            .push(" AND g.firid = ? AND g.delegated_from IS NULL", firm_id)
            .push(" AND REPLACE(g.roles, ?, '') <> g.roles", Json(key));
        for grant in naming.all::<Grant>(&mut change.conn).await? {
            let facts = grant.facts(&author.firm, &author.model).ok_or_else(Error::forbidden)?;
            if facts.until.is_none_or(|until| until > now.seconds()) {
                member_may_give(&mut change.conn, &author, &grant, &facts, now).await?;
                held(&facts)?;
            }
        }
        Ok(())
    }
}

/// `require_held` passes over a capability that does not fit the unit's own level, though it may fit one beneath.
fn require_each_name_held(author: &Principal, role: &Role, now: Time) -> Result<()> {
    let scope = role.unit_id.and_then(|id| author.model.units.get(id)).map(|unit| unit.reference());
    let own: Vec<_> =
        own_holdings(author).filter(|held| held.is_current(now) && held.contains_scope(scope.as_ref())).collect();
    for key in role.definition.capabilities.iter().filter(|key| !sdk::MEMBER_CAPABILITIES.contains(&key.as_str())) {
        let Some(known) = author.model.definitions.capabilities.get(key) else { continue };
        if !own.iter().any(|held| held.gives(&known.definition)) {
            return Err(refused(text!("not-held", key = key)));
        }
    }
    Ok(())
}

/// The period and the limit of each grant that the author holds now, at the role's unit.
fn own_terms_at(author: &Principal, role: &Role, now: Time) -> Vec<sdk::Grant> {
    let scope = role.unit_id.and_then(|id| author.model.units.get(id)).map(|unit| unit.reference());
    let current = own_holdings(author).filter(|held| held.is_current(now));
    current.map(|held| sdk::Grant { scope: scope.clone(), ..held.grant.clone() }).collect()
}
