//! A grant answers the open requests for access that it meets, wherever it was given.

use cba_directory::{
    Actor, Paging, Result,
    access::grants::{Assignee, Grant},
    requests::{AccessRequest, RequestFilter, RequestStatus},
};

use super::Ending;
use crate::Gate;

impl Gate {
    /// Closes only what the actor may answer. The grant stands whatever happens here, so a failure is only logged.
    pub async fn close_requests_met_by(&self, actor: &Actor, grant: &Grant) {
        if let Err(error) = self.close_each_met_by(actor, grant).await {
            tracing::warn!(%error, "requests for access that a grant may meet stay open");
        }
    }

    async fn close_each_met_by(&self, actor: &Actor, grant: &Grant) -> Result<()> {
        let filter = RequestFilter { firm_id: Some(grant.firm_id), status: Some(RequestStatus::Open) };
        for request in self.directory.access_requests(actor, &filter, &Paging::largest()).await?.items {
            let may_hold_it = match grant.assigned_to {
                Assignee::Account(id) | Assignee::ServiceKey(id) => id == request.user_id,
                Assignee::Unit(_) => true,
            };
            if may_hold_it && self.is_met_by(actor, &request, grant).await? {
                self.directory.close_access_request(actor, request.id, grant.id).await?;
            }
        }
        Ok(())
    }

    /// A request that only another policy refused, say for its hour, may pass now without having been granted.
    async fn is_met_by(&self, actor: &Actor, request: &AccessRequest, grant: &Grant) -> Result<bool> {
        let (attempt, _) = self.directory.refusal(actor, request.refusal_code).await?;
        if !attempt.policies.iter().any(|answer| answer.primary && !answer.shadow && !answer.allow) {
            return Ok(false);
        }
        let (now, id) = (self.retry(&attempt).await?, grant.id.to_string());
        Ok(now.ending == Ending::Allowed
            && now.policies.iter().any(|answer| !answer.shadow && answer.grants.contains(&id)))
    }
}
