//! A steward is a USER who holds `admin:accounts_manage` in a firm. This is who they are, and where their new accounts go.

use std::sync::Arc;

use uuid::Uuid;

use super::NewAccount;
use crate::{
    Actor, Directory, Error, Kind, Result,
    live::{
        Principal,
        bounds::{manages, refused},
    },
    model::capability::ACCOUNTS_MANAGE,
    people::groups::{self, ALL_GROUP, Group},
    store::Sql,
};

/// The groups that someone may put a new account in.
#[derive(Clone)]
pub enum Groups {
    /// A CSA's or a CGA's own.
    Administered,
    /// A steward's: each leads to their firm alone.
    OfSteward(Vec<Group>),
}

impl Groups {
    /// `offered` is what [`Directory::groups_for_newcomer`] gave.
    pub fn of(actor: &Actor, offered: Vec<Group>) -> Self {
        if actor.require_admin().is_ok() { Self::Administered } else { Self::OfSteward(offered) }
    }
}

impl Directory {
    /// The actor in each firm where they are a steward. With `colleague`, only in the firms that this account reaches.
    pub(super) async fn stewardships(&self, actor: &Actor, colleague: Option<Uuid>) -> Result<Vec<Arc<Principal>>> {
        let own = actor.account_id().filter(|_| actor.through.is_none()).ok_or_else(Error::forbidden)?;
        let firms = actor
            .restrict_firms(sql!("SELECT firid FROM cba_firms WHERE TRUE"), "firid")
            .filter("firid IN (SELECT firid FROM cba_reach WHERE acc_id = ?)", colleague);
        let firms: Vec<i64> = firms.values(&mut self.read().await?).await?;
        let mut stewards = Vec::new();
        for firm_id in firms {
            stewards.extend(self.principal(own, firm_id).await?);
        }
        stewards.retain(|member| member.holdings_of(ACCOUNTS_MANAGE, self.now()).next().is_some());
        Ok(stewards)
    }

    /// The group that a new person of this firm joins unless another is chosen, and all that the actor may choose.
    pub async fn groups_for_newcomer(&self, actor: &Actor, firm_id: i64) -> Result<(Option<i64>, Vec<Group>)> {
        if !self.firm_rights(actor, firm_id).await?.manages_accounts {
            return Err(Error::forbidden());
        }
        let conn = &mut self.read().await?;
        let own = |query: Sql| actor.restrict_groups(query, "group_id");
        let (offered, narrower) = match actor.require_admin() {
            Ok(()) => (own(leading_to(firm_id)), own(leading_only_to(firm_id))),
            Err(_) if came_from_provider(actor) => (own(leading_only_to(firm_id)), own(leading_only_to(firm_id))),
            Err(_) => (leading_only_to(firm_id), own(leading_only_to(firm_id))),
        };
        let offered: Vec<Group> = offered.then(" ORDER BY search_text, group_id").all(conn).await?;
        let narrower: Vec<Group> = narrower.all(conn).await?;
        match (offered.as_slice(), narrower.as_slice()) {
            ([], _) if actor.require_admin().is_ok() => Err(Error::invalid("groupIds", text!("firm-has-no-group"))),
            ([], _) => Err(Error::new(Kind::Forbidden, "no_group_of_its_own", text!("no-group-of-its-own"))),
            ([only], _) | (_, [only]) => Ok((Some(only.id), offered)),
            _ => Ok((None, offered)),
        }
    }

    /// For an account that gets no role or unit with it. Fills in a steward's group where there is only one to choose.
    pub(super) async fn groups_for_unplaced(&self, actor: &Actor, new: &mut NewAccount) -> Result<Groups> {
        if actor.require_admin().is_ok() {
            return Ok(Groups::Administered);
        }
        let mut stewards = self.stewardships(actor, None).await?;
        if stewards.len() > 1 {
            let named = sql!("SELECT firid FROM cba_group_firms WHERE group_id IN ").list(new.group_ids.first());
            let named: Vec<i64> = named.values(&mut self.read().await?).await?;
            stewards.retain(|steward| named.contains(&steward.firm.record.id));
            if stewards.is_empty() {
                return Err(Error::invalid("groupIds", text!("choose-group")));
            }
        }
        let steward = stewards.first().ok_or_else(Error::forbidden)?;
        if !manages(steward, ACCOUNTS_MANAGE, None, self.now()) {
            return Err(refused(text!("newcomer-needs-place")));
        }
        let (usual, groups) = self.groups_for_newcomer(actor, steward.firm.record.id).await?;
        if new.group_ids.is_empty() {
            new.group_ids.extend(usual);
        }
        Ok(Groups::OfSteward(groups))
    }
}

pub(super) fn came_from_provider(actor: &Actor) -> bool {
    actor.way.is_some_and(|way| way.provider_id.is_some())
}

fn leading_to(firm_id: i64) -> Sql {
    sql!(groups::SELECT)
        .push(" AND active AND group_id <> ?", ALL_GROUP)
        .push(" AND group_id IN (SELECT group_id FROM cba_group_firms WHERE firid = ?)", firm_id)
}

fn leading_only_to(firm_id: i64) -> Sql {
    leading_to(firm_id).push(" AND group_id NOT IN (SELECT group_id FROM cba_group_firms WHERE firid <> ?)", firm_id)
}
