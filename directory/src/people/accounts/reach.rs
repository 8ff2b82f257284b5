//! Which accounts a firm's own administrator reaches.
//!
//! Whoever sets an account's password or email can become that person. So the account must open no other firm, and
//! hold nothing that the administrator could not give: today, later, or once something that is off comes back on.

use cba_policy_sdk as sdk;
use uuid::Uuid;

use super::{Account, RoleType, SELECT, stewards::came_from_provider};
use crate::{
    Actor, Directory, Error, Kind, Result, Text, Time,
    live::{
        Principal,
        bounds::{manages, may_give, refused},
    },
    model::{
        capability::ACCOUNTS_MANAGE,
        grant::{self, ASSIGNEES_OF, Grant},
        unit::memberships,
    },
    people::groups::ALL_GROUP,
    store::Conn,
};

impl Directory {
    /// For a USER. An account that is no colleague's is refused like one that does not exist.
    pub(super) async fn account_within_reach(&self, actor: &Actor, id: Uuid) -> Result<Account> {
        let stewards = self.stewardships(actor, Some(id)).await?;
        let steward = stewards.first().ok_or_else(Error::forbidden)?;
        let conn = &mut self.read().await?;
        let account = as_read_by_steward(conn, id).await?;
        if account.role_type != RoleType::User {
            return Err(Error::new(Kind::Forbidden, "forbidden", text!("csa-only-admins")));
        }
        if id == steward.id {
            return Err(refused(text!("own-account")));
        }
        if belongs_elsewhere(conn, id, steward.firm.record.id).await?
            || is_beyond_provider(conn, actor, &account).await?
        {
            return Err(Error::new(Kind::Forbidden, "shared_account", text!("account-of-other-firm")));
        }
        require_nothing_beyond(conn, steward, id, self.now()).await.map(|()| account)
    }
}

/// Names only those authors who are cluster administrators or work in the account's firm.
pub(super) async fn as_read_by_steward(conn: &mut Conn, id: Uuid) -> Result<Account> {
    let mut account: Account = sql!(SELECT).push(" AND acc_id = ?", id).one(conn).await?;
    let groups = sql!("SELECT group_id FROM cba_user_groups WHERE acc_id = $1 AND group_id <> $2", id, ALL_GROUP);
    account.group_ids = groups.then(" ORDER BY group_id").values(conn).await?;
    let known = sql!(
        "SELECT acc_id, username FROM cba_users u WHERE username IN ($1, $2, $3) AND (role_type = $4 OR EXISTS
           (SELECT 1 FROM cba_reach theirs JOIN cba_reach own ON own.firid = theirs.firid
            WHERE theirs.acc_id = u.acc_id AND own.acc_id = $5))",
        account.created_by,
        account.password_set_by,
        account.email_set_by,
        RoleType::Csa,
        id
    );
    let known: Vec<(Uuid, String)> = known.all(conn).await?;
    account.created_by_id = account.created_by_id.filter(|author| known.iter().any(|(id, _)| id == author));
    for name in [&mut account.created_by, &mut account.password_set_by, &mut account.email_set_by] {
        if *name != Actor::system().name && !known.iter().any(|(_, username)| username == name) {
            Actor::HIDDEN_NAME.clone_into(name);
        }
    }
    Ok(Account { editable: true, ..account })
}

/// Through any group that does not lead to this firm alone, active or not, or by what it left behind in another firm.
async fn belongs_elsewhere(conn: &mut Conn, id: Uuid, firm_id: i64) -> Result<bool> {
    let ties = sql!(
        "SELECT 1 FROM cba_user_groups ug LEFT JOIN cba_group_firms gf ON gf.group_id = ug.group_id
           WHERE ug.acc_id = $1 AND ug.group_id <> $3 AND (gf.firid IS NULL OR gf.firid <> $2)
         UNION ALL SELECT 1 FROM cba_grants WHERE assignee_id = $1 AND firid <> $2
         UNION ALL SELECT 1 FROM cba_mappings WHERE acc_id = $1 AND firid <> $2
         UNION ALL SELECT 1 FROM cba_unit_members m JOIN cba_units n ON n.unit_id = m.unit_id
           WHERE m.acc_id = $1 AND n.firid <> $2",
        id,
        firm_id,
        ALL_GROUP
    );
    ties.exists(conn).await
}

/// A customer's provider speaks for its own group, even in a firm that it shares with another.
async fn is_beyond_provider(conn: &mut Conn, actor: &Actor, account: &Account) -> Result<bool> {
    if !came_from_provider(actor) {
        return Ok(false);
    }
    let own = actor.restrict_groups(sql!("SELECT group_id FROM cba_groups WHERE TRUE"), "group_id");
    let own: Vec<i64> = own.values(conn).await?;
    Ok(account.group_ids.iter().any(|group| !own.contains(group)))
}

async fn require_nothing_beyond(conn: &mut Conn, steward: &Principal, id: Uuid, now: Time) -> Result<()> {
    let grants = all_that_is_held(conn, steward, id, now).await?;
    let units = memberships(conn, id, steward.firm.record.id).await?;
    let mut places: Vec<_> = units.iter().map(|unit| Some(unit.reference())).collect();
    places.extend(grants.iter().map(|grant| grant.scope.clone()));
    // Someone who has no place yet may be about to get any.
    if places.is_empty() {
        places.push(None);
    }
    if !places.iter().all(|place| manages(steward, ACCOUNTS_MANAGE, place.as_ref(), now)) {
        return Err(refused(text!("account-outside-scope")));
    }
    if grants.iter().any(|grant| may_give(steward, grant, now).is_err()) {
        return Err(refused(holds_more()));
    }
    Ok(())
}

/// As it is stored: with future grants, those of stopped units, and delegations whose source is away.
async fn all_that_is_held(conn: &mut Conn, steward: &Principal, id: Uuid, now: Time) -> Result<Vec<sdk::Grant>> {
    let Principal { firm, model, .. } = steward;
    let stored = sql!(grant::SELECT).push(" AND g.firid = ? AND g.assignee_id IN ", firm.record.id);
    let mut held = Vec::new();
    for grant in stored.push(ASSIGNEES_OF, id).all::<Grant>(conn).await? {
        held.push(grant.facts(firm, model).ok_or_else(|| refused(holds_more()))?);
    }
    held.retain(|grant| grant.until.is_none_or(|until| until > now.seconds()));
    let profile = sql!("SELECT profile_id FROM cba_mappings WHERE acc_id = $1 AND firid = $2", id, firm.record.id);
    if let Some(profile) = profile.values::<Option<i64>>(conn).await?.pop().flatten() {
        // The firm's service is told the profile, and may give it any meaning.
        held.push(model.profile_grant(profile).ok_or_else(|| refused(text!("account-has-unknown-profile")))?);
    }
    Ok(held)
}

fn holds_more() -> Text {
    text!("account-holds-more")
}
