//! What a front end should offer the actor. Each operation still checks for itself.

use cba_policy_sdk as sdk;

use super::{
    Grant,
    authority::{is_held_by, member_may_give},
    bounds::{may_give, own_holdings},
    check_within_own_unit,
};
use crate::{Actor, Directory, Result, access::roles::Role, people::firms::Standing};

#[derive(Clone, Copy, Debug)]
pub struct GrantRights {
    /// Changing and revoking it.
    pub changes: bool,
    pub delegates: bool,
}

impl Directory {
    /// The active roles that the actor could give in the firm, in some scope and for some period.
    pub async fn grantable_roles(&self, actor: &Actor, firm_id: i64) -> Result<Vec<Role>> {
        actor.require_person()?;
        let (standing, model) = (self.standing(actor, firm_id).await?, self.firm_model(firm_id).await?);
        let could_give = |role: &&Role| {
            let Standing::Member(giver) = &standing else { return true };
            own_holdings(giver).any(|held| {
                let roles = vec![role.definition.key.clone()];
                let owner = role.unit_id.and_then(|id| model.units.get(id)).map(|unit| unit.reference());
                let scope = owner.filter(|owner| held.contains_scope(Some(owner))).or_else(|| held.grant.scope.clone());
                let like_own = sdk::Grant { roles, capabilities: Vec::new(), scope, ..held.grant.clone() };
                check_within_own_unit(&model, role, like_own.scope.as_ref()).is_ok()
                    && may_give(giver, &like_own, self.now()).is_ok()
            })
        };
        Ok(model.roles().filter(|role| role.definition.active).filter(could_give).cloned().collect())
    }

    pub async fn grant_rights(&self, actor: &Actor, grant: &Grant) -> Result<GrantRights> {
        let is_original = grant.delegated_from.is_none();
        let standing = self.standing(actor, grant.firm_id).await?;
        let conn = &mut self.read().await?;
        let holds = match actor.account_id() {
            Some(id) => is_held_by(conn, grant, id).await?,
            None => false,
        };
        let Standing::Member(member) = standing else {
            let has_holder = holds || grant.assigned_to.account().is_some();
            return Ok(GrantRights { changes: true, delegates: is_original && has_holder });
        };
        let could_give = match grant.facts(&member.firm, &member.model) {
            Some(facts) => member_may_give(conn, &member, grant, &facts, self.now()).await.is_ok(),
            None => false,
        };
        Ok(GrantRights {
            changes: could_give || grant.delegator_id == Some(member.id),
            delegates: is_original && holds,
        })
    }
}
