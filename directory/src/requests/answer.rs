//! Granting and declining.

use serde_json::json;
use uuid::Uuid;

use super::{AccessRequest, MAX_NOTE_CHARS, RequestStatus};
use crate::{
    Actor, Directory, Error, Kind, Result,
    access::grants::{Assignee, NewGrant},
    base::fields::Faults,
    changes::Change,
};

impl Directory {
    /// Gives the grant and answers the request: both, or neither. Without a grant, it says that the access was given
    /// in some other way. `team` is as in [`Self::create_grant_in_team`].
    pub async fn grant_access_request(
        &self,
        actor: &Actor,
        id: Uuid,
        grant: Option<NewGrant>,
        team: Option<Uuid>,
        reply: Option<&str>,
    ) -> Result<AccessRequest> {
        let (mut change, mut request) = self.begin_answer(actor, id, reply).await?;
        if let Some(new) = grant {
            if new.firm_id != request.firm_id {
                return Err(Error::invalid("firmId", text!("grant-for-someone-else")));
            }
            if new.assigned_to != Assignee::Account(request.user_id) {
                return Err(Error::invalid("assignedTo", text!("grant-for-someone-else")));
            }
            request.grant_id = Some(self.give_grant_in_team(&mut change, new, team).await?.id);
        }
        self.finish_answer(change, AccessRequest { status: RequestStatus::Granted, ..request }).await
    }

    /// Answers it with a grant that has been saved already.
    pub async fn close_access_request(&self, actor: &Actor, id: Uuid, grant_id: Uuid) -> Result<AccessRequest> {
        // A precondition was about the grant as it stood before.
        let actor = Actor { precondition: None, ..actor.clone() };
        let (change, request) = self.begin_answer(&actor, id, None).await?;
        let granted = AccessRequest { status: RequestStatus::Granted, grant_id: Some(grant_id), ..request };
        self.finish_answer(change, granted).await
    }

    pub async fn decline_access_request(&self, actor: &Actor, id: Uuid, reply: Option<&str>) -> Result<AccessRequest> {
        let (change, request) = self.begin_answer(actor, id, reply).await?;
        self.finish_answer(change, AccessRequest { status: RequestStatus::Declined, ..request }).await
    }

    async fn begin_answer<'a>(
        &'a self,
        actor: &'a Actor,
        id: Uuid,
        reply: Option<&str>,
    ) -> Result<(Change<'a>, AccessRequest)> {
        actor.require_person()?;
        let change = self.change(actor).await?;
        let request = self.access_request(actor, id).await?;
        if request.status != RequestStatus::Open {
            return Err(Error::new(Kind::Conflict, "already_answered", text!("already-answered")));
        }
        let mut faults = Faults::default();
        let reply = faults.optional("reply", reply, MAX_NOTE_CHARS);
        faults.finish()?;
        let (answered_at, answered_by) = (Some(change.now), Some(actor.name.clone()));
        Ok((change, AccessRequest { reply, answered_at, answered_by, answered_by_id: actor.account_id(), ..request }))
    }

    async fn finish_answer(&self, mut change: Change<'_>, request: AccessRequest) -> Result<AccessRequest> {
        let AccessRequest { id, status, answered_at, answered_by, answered_by_id, reply, grant_id, .. } = &request;
        let update = sql!(
            "UPDATE cba_access_requests SET status = $2, answered_at = $3, answered_by = $4, answered_by_id = $5,
                    reply = $6, grant_id = $7 WHERE request_id = $1",
            id,
            status,
            answered_at,
            answered_by,
            answered_by_id,
            reply,
            grant_id
        );
        update.run(&mut change.conn).await?;
        let action =
            if *status == RequestStatus::Granted { "ACCESS_REQUEST_GRANTED" } else { "ACCESS_REQUEST_DECLINED" };
        let answer = json!({
            "refusalCode": request.refusal_code, "capability": request.capability, "reply": reply, "grantId": grant_id,
        });
        change.audit(request.entry(action).after(answer));
        change.commit().await?;
        self.mail_the_asker(request.clone());
        Ok(request)
    }
}
