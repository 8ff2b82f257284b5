//! Who may give what. A firm's own administrators and delegators can never give more than they have.

use cba_policy_sdk as sdk;
use uuid::Uuid;

use super::{
    ASSIGNEES_OF, Assignee, Grant, SELECT,
    bounds::{manages, may_give, refused},
};
use crate::{
    Directory, Error, Result, Time,
    access::units::{Unit, UnitSummary},
    changes::Change,
    live::Principal,
    people::firms::{PEOPLE_MANAGE, Standing},
    store::Conn,
};

impl Directory {
    /// For a grant that is no delegation: the actor could give it, and so may also change or revoke it.
    pub(super) async fn require_may_give(
        &self,
        change: &mut Change<'_>,
        grant: &Grant,
        facts: &sdk::Grant,
    ) -> Result<()> {
        let Standing::Member(giver) = self.standing(change.actor, grant.firm_id).await? else { return Ok(()) };
        self.require_key_may_pass_on(change, facts).await?;
        member_may_give(&mut change.conn, &giver, grant, facts, change.now).await
    }

    pub(crate) async fn require_authority_over_members(
        &self,
        change: &mut Change<'_>,
        unit: &Unit,
        joining: &[Uuid],
    ) -> Result<()> {
        let Standing::Member(giver) = self.standing(change.actor, unit.firm_id).await? else { return Ok(()) };
        let place = giver.model.units.get(unit.id).ok_or_else(Error::not_found)?;
        if joining.contains(&giver.id) && manages(&giver, PEOPLE_MANAGE, Some(&place.reference()), change.now) {
            return Err(refused(text!("own-rights")));
        }
        member_may_staff(&mut change.conn, &giver, place, change.now).await
    }
}

/// Adding someone to a unit, or taking them out, counts as giving its grants.
pub async fn member_may_staff(conn: &mut Conn, giver: &Principal, unit: &UnitSummary, now: Time) -> Result<()> {
    if !manages(giver, PEOPLE_MANAGE, Some(&unit.reference()), now) {
        return Err(Error::forbidden());
    }
    for grant in sql!(SELECT).push(" AND g.assignee_id = ?", unit.id).all::<Grant>(conn).await? {
        let facts = grant.facts(&giver.firm, &giver.model).ok_or_else(Error::forbidden)?;
        if facts.until.is_none_or(|until| until > now.seconds()) {
            may_give(giver, &facts, now)?;
        }
    }
    Ok(())
}

pub async fn member_may_give(
    conn: &mut Conn,
    giver: &Principal,
    grant: &Grant,
    facts: &sdk::Grant,
    now: Time,
) -> Result<()> {
    if matches!(grant.assigned_to, Assignee::ServiceKey(_)) {
        return Err(Error::forbidden());
    }
    if is_held_by(conn, grant, giver.id).await? {
        return Err(refused(text!("own-rights")));
    }
    may_give(giver, facts, now)
}

/// Directly, or as a member of the unit that it is assigned to.
pub async fn is_held_by(conn: &mut Conn, grant: &Grant, subject: Uuid) -> Result<bool> {
    sql!("SELECT 1 WHERE $1 IN ", grant.assigned_to.id()).push(ASSIGNEES_OF, subject).exists(conn).await
}
