//! Who sees a refusal or a request: the firm's administrators, and those of its own people who could give what was refused.

use std::collections::HashMap;

use uuid::Uuid;

use super::{AccessRequest, RequestFilter, RequestStatus, SELECT, SELECT_REFUSAL, for_the_same};
use crate::{
    Actor, Directory, Error, Kind, Page, Paging, RefusalCode, Result,
    access::grants::{Need, remedies::could_meet},
    people::{
        firms::Standing,
        groups::leavers::{self, Columns},
    },
    policies::{Attempt, attempts},
    store::Sql,
};

const ASKER: Columns = Columns { account: "d.subject_id", firm: "d.firid" };
/// A USER's list is sifted in memory, from this many of the newest.
const MAX_SIFTED: i64 = 1000;

impl Directory {
    /// Newest first.
    pub async fn access_requests(
        &self,
        actor: &Actor,
        filter: &RequestFilter,
        paging: &Paging,
    ) -> Result<Page<AccessRequest>> {
        actor.require_person()?;
        let narrow =
            |query| in_reach(query, actor).filter("d.firid = ?", filter.firm_id).filter("d.status = ?", filter.status);
        let requests = narrow(sql!(SELECT)).search("u.search_text || ' ' || LOWER(d.code)", paging);
        if actor.require_admin().is_ok() {
            let mut page = requests.page(&mut self.read().await?, "d.request_id DESC", paging).await?;
            return self.conceal_answerers(actor, &mut page.items).await.map(|()| page);
        }

        let firms = narrow(sql!("SELECT DISTINCT d.firid FROM cba_access_requests d WHERE TRUE"));
        let (firms, mut managed): (Vec<i64>, _) = (firms.values(&mut self.read().await?).await?, HashMap::new());
        for firm_id in firms {
            match self.standing(actor, firm_id).await {
                Ok(standing) if standing.rights(self.now()).manages_people => drop(managed.insert(firm_id, standing)),
                Err(error) if error.kind != Kind::NotFound => return Err(error),
                _ => {}
            }
        }
        let newest = requests.then(" AND d.firid IN ").list(managed.keys());
        let newest = newest.push(" ORDER BY d.request_id DESC LIMIT ?", MAX_SIFTED);
        let mut requests: Vec<AccessRequest> = newest.all(&mut self.read().await?).await?;
        requests.retain(|request| {
            managed.get(&request.firm_id).is_some_and(|standing| self.may_answer(standing, request.need()))
        });
        Paging { q: None, ..paging.clone() }.apply(requests, |_| String::new())
    }

    pub async fn access_request(&self, actor: &Actor, id: Uuid) -> Result<AccessRequest> {
        actor.require_person()?;
        let query = in_reach(sql!(SELECT), actor).push(" AND d.request_id = ?", id);
        let mut request: AccessRequest = query.one(&mut self.read().await?).await?;
        if !self.may_answer(&self.standing(actor, request.firm_id).await?, request.need()) {
            return Err(Error::not_found());
        }
        self.conceal_answerers(actor, std::slice::from_mut(&mut request)).await.map(|()| request)
    }

    /// The refusal with this code, and the request that was made of it or is open for the same thing.
    pub async fn refusal(&self, actor: &Actor, code: RefusalCode) -> Result<(Attempt, Option<AccessRequest>)> {
        actor.require_person()?;
        let unknown = || Error::new(Kind::NotFound, "unknown_refusal", text!("unknown-refusal", code = code));
        let mut found = None;
        for source in [attempts::SELECT, SELECT_REFUSAL] {
            let query = in_reach(sql!(source), actor).push(" AND d.code = ? ORDER BY d.at", code);
            found = query.optional::<Attempt>(&mut self.read().await?).await?.or(found);
        }
        let refusal = found.ok_or_else(unknown)?;
        let (standing, resource) = (self.standing(actor, refusal.firm_id).await?, refusal.resource());
        if !self.may_answer(&standing, Need { capability: &refusal.capability, resource: &resource }) {
            return Err(unknown());
        }
        let same = for_the_same(sql!(SELECT), &refusal)?.push(" AND (d.status = ?", RequestStatus::Open);
        let first = same.push(" OR d.code = ?) ORDER BY d.code = ? DESC LIMIT 1", code);
        let mut request: Option<AccessRequest> = first.optional(&mut self.read().await?).await?;
        self.conceal_answerers(actor, request.as_mut_slice()).await.map(|()| (refusal, request))
    }

    pub(super) fn may_answer(&self, standing: &Standing, need: Need<'_>) -> bool {
        let Standing::Member(giver) = standing else { return true };
        standing.rights(self.now()).manages_people && could_meet(giver, need, self.now())
    }

    async fn conceal_answerers(&self, actor: &Actor, requests: &mut [AccessRequest]) -> Result<()> {
        let answered = requests.iter_mut().filter_map(|r| Some((r.answered_by.as_mut()?, &mut r.answered_by_id)));
        let authors = answered.collect();
        actor.conceal_authors(&mut self.read().await?, authors).await
    }
}

/// Narrows the rows `d` to the actor's firms, and to those whom the actor may know of. A USER's own are left out,
/// since the cause of one's own refusal is not for one to read.
fn in_reach(query: Sql, actor: &Actor) -> Sql {
    let query = leavers::known(actor.restrict_firms(query, "d.firid").then(" AND ("), actor, ASKER);
    if actor.require_admin().is_ok() {
        query.then(" OR d.subject_id IN (SELECT key_id FROM cba_service_keys))")
    } else {
        query.push(") AND d.subject_id <> ?", actor.id())
    }
}
