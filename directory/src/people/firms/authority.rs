//! What an actor may administer inside one firm.

use std::{collections::BTreeSet, sync::Arc};

use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    Actor, Directory, Error, Result, Time,
    base::fields::distinct,
    live::{Holding, Principal},
    model::{
        capability::{ACCOUNTS_MANAGE, PEOPLE_MANAGE, PEOPLE_READ, UNITS_MANAGE},
        unit::Sight,
    },
};

pub enum Standing {
    /// A CSA, or a CGA of one of the firm's groups.
    Admin,
    /// A USER or a service key, who can do only what their grants allow.
    Member(Arc<Principal>),
}

/// What to offer the actor in one firm. Each operation still checks for itself.
#[derive(Clone, Copy, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct FirmRights {
    /// Roles, units, service keys, mapping, explain and audit.
    pub administers: bool,
    /// The lists of people, units, roles and grants.
    pub reads_people: bool,
    /// Giving grants and adding people to units.
    pub manages_people: bool,
    /// Creating accounts, and changing those within reach.
    pub manages_accounts: bool,
    /// Creating and changing units.
    pub manages_units: bool,
}

impl Standing {
    pub fn rights(&self, now: Time) -> FirmRights {
        let Self::Member(member) = self else {
            return FirmRights {
                administers: true,
                reads_people: true,
                manages_people: true,
                manages_accounts: true,
                manages_units: true,
            };
        };
        let manages_people = !managing(member, now).is_empty();
        let [reads, manages_accounts, manages_units] =
            [PEOPLE_READ, ACCOUNTS_MANAGE, UNITS_MANAGE].map(|key| member.holdings_of(key, now).next().is_some());
        let reads_people = reads || manages_people || manages_accounts || manages_units;
        FirmRights { administers: false, reads_people, manages_people, manages_accounts, manages_units }
    }

    fn sight(&self, now: Time) -> Sight {
        let Self::Member(member) = self else { return Sight::WholeFirm };
        let mut scopes = Vec::new();
        let reading = member.holdings_of(PEOPLE_READ, now).chain(member.holdings_of(ACCOUNTS_MANAGE, now));
        for held in reading.chain(managing(member, now)) {
            let Some(scope) = &held.grant.scope else { return Sight::WholeFirm };
            scopes.extend(member.model.units.find(scope).map(|unit| unit.id));
        }
        Sight::Scopes(distinct(&scopes))
    }
}

/// The grants by which a member gives rights to others. A delegated role's `mayAssign` is not theirs to use.
fn managing(member: &Principal, now: Time) -> Vec<Holding<'_>> {
    let enough: BTreeSet<_> = member.model.roles().filter_map(|role| role.definition.assign_with.as_deref()).collect();
    let assigning = enough
        .into_iter()
        .flat_map(|key| member.holdings_of(key, now))
        .filter(|held| !held.is_delegated() && held.active_roles().any(|role| !role.may_assign.is_empty()));
    member.holdings_of(PEOPLE_MANAGE, now).chain(assigning).collect()
}

impl Directory {
    pub async fn firm_rights(&self, actor: &Actor, firm_id: i64) -> Result<FirmRights> {
        actor.require_person()?;
        Ok(self.standing(actor, firm_id).await?.rights(self.now()))
    }

    /// A firm that the actor has nothing to do with is not found.
    pub(crate) async fn standing(&self, actor: &Actor, firm_id: i64) -> Result<Standing> {
        actor.require_firm_member(&mut self.read().await?, firm_id).await?;
        match actor.id().filter(|_| actor.require_admin().is_err()) {
            Some(id) => self.principal(id, firm_id).await?.map(Standing::Member).ok_or_else(Error::not_found),
            None => Ok(Standing::Admin),
        }
    }

    pub(crate) async fn sight(&self, actor: &Actor, firm_id: i64) -> Result<Sight> {
        Ok(self.standing(actor, firm_id).await?.sight(self.now()))
    }

    pub(crate) async fn require_people_reader(&self, actor: &Actor, firm_id: i64) -> Result<()> {
        if self.firm_rights(actor, firm_id).await?.reads_people { Ok(()) } else { Err(Error::forbidden()) }
    }

    /// Whoever may ask what the policies say about the firm's people: its administrators, and its service keys.
    pub async fn require_firm_inspector(&self, actor: &Actor, firm_id: i64) -> Result<()> {
        if actor.key_firm().is_none() {
            actor.require_admin()?;
        }
        actor.require_firm_member(&mut self.read().await?, firm_id).await
    }
}
