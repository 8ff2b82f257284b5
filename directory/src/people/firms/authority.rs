//! What an actor may administer inside one firm.

use std::sync::Arc;

use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    Actor, Directory, Error, Result, Time,
    live::Principal,
    model::capability::{PEOPLE_MANAGE, PEOPLE_READ},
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
}

impl Standing {
    pub fn rights(&self, now: Time) -> FirmRights {
        let Self::Member(member) = self else {
            return FirmRights { administers: true, reads_people: true, manages_people: true };
        };
        let holds = |key| member.holdings_of(key, now).next().is_some();
        let assigns = member.model.roles().filter_map(|role| role.definition.assign_with.as_deref()).any(|key| {
            let assigners = member.holdings_of(key, now).flat_map(|held| &held.grant.roles);
            assigners.filter_map(|key| member.model.role(key)).any(|role| !role.definition.may_assign.is_empty())
        });
        let manages_people = holds(PEOPLE_MANAGE) || assigns;
        FirmRights { administers: false, reads_people: manages_people || holds(PEOPLE_READ), manages_people }
    }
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
