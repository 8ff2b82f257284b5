//! A firm's service gives and revokes grants for the person whose request it is serving.

use cba_policy_sdk as sdk;
use serde::Deserialize;
use uuid::Uuid;

use super::bounds::{manages, refused};
use crate::{
    Actor, Directory, Error, Result,
    changes::Change,
    model::{
        account::RoleType,
        actor::{Identity, Through},
        reach::Reach,
    },
    people::firms::PEOPLE_MANAGE,
};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Context {
    sub: Uuid,
    firm_id: i64,
}

impl Directory {
    /// The person that a signed context names, if `actor` is a service key of that firm. A person stays themselves.
    /// Even a CSA then has only what their grants in this firm give.
    pub async fn on_behalf(&self, actor: Actor, context: Option<&str>) -> Result<Actor> {
        let Identity::ServiceKey { id: key, firm_id } = actor.identity else { return Ok(actor) };
        let claims = self.verify_context(context.ok_or_else(Error::forbidden)?).await?;
        let context: Context = serde_json::from_value(claims).map_err(|_| Error::forbidden())?;
        let service = self.principal(key, firm_id).await?.ok_or_else(Error::forbidden)?;
        let is_held = |capability: &str| service.holdings_of(capability, self.now()).next().is_some();
        let staffs = is_held(PEOPLE_MANAGE)
            || service.model.roles().filter_map(|role| role.definition.assign_with.as_deref()).any(is_held);
        if context.firm_id != firm_id || !staffs {
            return Err(Error::forbidden());
        }
        let person = self.principal(context.sub, firm_id).await?;
        let person = person.filter(|person| person.subject.kind == sdk::SubjectKind::Account);
        let person = person.ok_or_else(Error::forbidden)?;
        Ok(Actor {
            identity: Identity::Account { id: person.id, role_type: RoleType::User, session: None },
            name: format!("{} ({})", person.subject.username, actor.name),
            reach: Reach::Account(Some(person.id)),
            through: Some(Through { key, firm_id }),
            ..actor
        })
    }

    /// The key itself needs the capability that giving takes, so that it cannot use all that any visitor could.
    pub(super) async fn require_key_may_pass_on(&self, change: &mut Change<'_>, grant: &sdk::Grant) -> Result<()> {
        let Some(Through { key, firm_id }) = change.actor.through else { return Ok(()) };
        let service = self.principal(key, firm_id).await?.ok_or_else(Error::forbidden)?;
        let holds = |capability: &str| manages(&service, capability, grant.scope.as_ref(), change.now);
        let may_pass_on = |key: &String| {
            service.model.role(key).and_then(|role| role.definition.assign_with.as_deref()).is_some_and(holds)
        };
        if holds(PEOPLE_MANAGE) || (grant.capabilities.is_empty() && grant.roles.iter().all(may_pass_on)) {
            return Ok(());
        }
        Err(refused(text!("key-cannot-pass-on")))
    }
}
