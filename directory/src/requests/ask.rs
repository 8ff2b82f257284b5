//! The refused person's side. Nothing here names a rule, a capability or another person.

use std::time::Duration;

use serde::Serialize;
use serde_json::json;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{AccessRequest, MAX_NOTE_CHARS, RequestStatus, SELECT, SELECT_REFUSAL, digest, for_the_same};
use crate::{
    Directory, Error, Kind, Language, Origin, Page, Paging, RefusalCode, Result, Time,
    base::fields::Faults,
    identity::sessions::Authenticated,
    policies::{Attempt, attempts},
    store::{Conn, Json, Sql, insert_rows},
};

/// The log is written behind the request, so a code may be used a moment before its entry is there.
const LOOKS: u32 = 10;
const PAUSE: Duration = Duration::from_millis(100);
const RECENT_REFUSALS: i64 = 10;

const SELECT_OWN: &str = "SELECT d.request_id AS id, d.code AS refusal_code, d.firid AS firm_id, f.name AS firm_name,
    d.method, d.path, d.note, d.status, d.created_at, d.answered_at, d.reply
    FROM cba_access_requests d JOIN cba_firms f ON f.firid = d.firid WHERE TRUE";

/// A request for access, as its asker sees it.
#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct OwnRequest {
    pub id: Uuid,
    pub refusal_code: RefusalCode,
    pub firm_id: i64,
    pub firm_name: String,
    pub method: String,
    pub path: String,
    pub note: Option<String>,
    pub status: RequestStatus,
    pub created_at: Time,
    pub answered_at: Option<Time>,
    pub reply: Option<String>,
}

/// A refusal, as the refused person sees it.
#[derive(Clone, Debug, sqlx::FromRow)]
pub struct OwnRefusal {
    pub code: RefusalCode,
    pub at: Time,
    pub firm_id: i64,
    pub path: String,
}

impl Directory {
    pub fn takes_access_requests(&self) -> bool {
        self.settings().limits.access_requests_per_day > 0
    }

    /// Newest first.
    pub async fn own_access_requests(&self, who: &Authenticated, paging: &Paging) -> Result<Page<OwnRequest>> {
        who.require_complete()?;
        own(sql!(SELECT_OWN), who).page(&mut self.read().await?, "d.request_id DESC", paging).await
    }

    /// The latest of the last day, one for each path. An application that shows no code still leaves them here.
    pub async fn own_refusals(&self, who: &Authenticated) -> Result<Vec<OwnRefusal>> {
        let refusals = sql!(
            "SELECT code, at, firid AS firm_id, path FROM cba_decisions WHERE id IN (SELECT MAX(id) FROM (
                 SELECT d.id, d.firid, d.method, d.path FROM cba_decisions d WHERE d.code IS NOT NULL AND d.method <> ''"
        );
        let latest = own(refusals, who)
            // A browser asks for it by itself.
            .then(" AND d.path <> '/favicon.ico'")
            .push(" AND d.at >= ?", self.now().minus_days(1))
            .then(" ORDER BY d.id DESC LIMIT 1000) newest GROUP BY firid, method, path)")
            .push(" ORDER BY id DESC LIMIT ?", RECENT_REFUSALS);
        latest.all(&mut self.read().await?).await
    }

    /// With the request that was made of it, or else the latest for the same thing.
    pub async fn own_refusal(
        &self,
        who: &Authenticated,
        code: RefusalCode,
    ) -> Result<(OwnRefusal, Option<OwnRequest>)> {
        let refusal = self.refusal_of(who, code).await?;
        let requests = for_the_same(sql!(SELECT_OWN), &refusal)?;
        let first = requests.push(" ORDER BY d.code = ? DESC, d.request_id DESC LIMIT 1", code);
        let request = first.optional(&mut self.read().await?).await?;
        Ok((OwnRefusal { code, at: refusal.at, firm_id: refusal.firm_id, path: refusal.path }, request))
    }

    /// Asking twice, or for what an open request asks already, gives that request back.
    pub async fn ask_for_access(
        &self,
        who: &Authenticated,
        code: RefusalCode,
        note: Option<&str>,
        (origin, language): (&Origin, Language),
    ) -> Result<OwnRequest> {
        let actor = who.actor(origin)?;
        if !self.takes_access_requests() {
            return Err(Error::new(Kind::Forbidden, "access_requests_off", text!("access-requests-off")));
        }
        let mut faults = Faults::default();
        let note = faults.optional("note", note, MAX_NOTE_CHARS);
        faults.finish()?;
        let refusal = self.refusal_of(who, code).await?;
        // Checked before the change too, so that repeating a request holds up nobody else's.
        if let Some(made) = self.stands_in_the_way(&mut self.read().await?, &refusal).await? {
            return Ok(made);
        }
        let mut change = self.change(&actor).await?;
        if let Some(made) = self.stands_in_the_way(&mut change.conn, &refusal).await? {
            return Ok(made);
        }

        let (id, resource) = (Uuid::now_v7(), Json(refusal.resource()));
        let Attempt { at, firm_id, user_id, method, path, rule, capability, policies, input, .. } = &refusal;
        let mut values =
            row![id, firm_id, user_id, digest(&refusal)?, note, Json(language), RequestStatus::Open, change.now];
        values.extend(row![code, at, method, path, rule, capability, resource, policies, input]);
        let head = "INSERT INTO cba_access_requests (request_id, firid, subject_id, digest, note, language, status,
                    created_at, code, at, method, path, rule, capability, resource, answers, input)";
        insert_rows(&mut change.conn, head, vec![values], "").await?;
        let request: AccessRequest = sql!(SELECT).push(" AND d.request_id = ?", id).one(&mut change.conn).await?;
        let asked =
            json!({"refusalCode": code, "method": method, "path": path, "capability": capability, "note": note});
        change.audit(request.entry("ACCESS_REQUESTED").after(asked));
        let made = sql!(SELECT_OWN).push(" AND d.request_id = ?", id).one(&mut change.conn).await?;
        change.commit().await?;
        self.mail_those_who_may_answer(request);
        Ok(made)
    }

    /// The request that makes a new one needless. Fails if the asker has had their share for the day.
    async fn stands_in_the_way(&self, conn: &mut Conn, refusal: &Attempt) -> Result<Option<OwnRequest>> {
        let same = for_the_same(sql!(SELECT_OWN), refusal)?.push(" AND (d.code = ?", refusal.code);
        let same = same.push(" OR d.status = ?) ORDER BY d.request_id DESC LIMIT 1", RequestStatus::Open);
        if let Some(made) = same.optional(conn).await? {
            return Ok(Some(made));
        }
        let (max, since) = (self.settings().limits.access_requests_per_day, self.now().minus_days(1));
        let last_allowed = sql!(
            "SELECT created_at FROM cba_access_requests WHERE subject_id = $1 AND created_at > $2
             ORDER BY created_at DESC LIMIT 1 OFFSET $3",
            refusal.user_id,
            since,
            i64::from(max) - 1
        );
        let Some(oldest) = last_allowed.values::<Time>(conn).await?.pop() else { return Ok(None) };
        let wait = u32::try_from(oldest.seconds() - since.seconds()).unwrap_or(u32::MAX).saturating_add(1);
        let detail = text!("too-many-access-requests", max = max);
        Err(Error::new(Kind::TooMany, "too_many_access_requests", detail).retry_after(wait))
    }

    /// Someone else's code is as unknown as one that was never given.
    async fn refusal_of(&self, who: &Authenticated, code: RefusalCode) -> Result<Attempt> {
        for _ in 0..LOOKS {
            for source in [SELECT_REFUSAL, attempts::SELECT] {
                let query = own(sql!(source), who).push(" AND d.code = ? AND d.method <> ''", code);
                if let Some(refusal) = query.optional(&mut self.read().await?).await? {
                    return Ok(refusal);
                }
            }
            tokio::time::sleep(PAUSE).await;
        }
        Err(Error::new(Kind::NotFound, "unknown_refusal", text!("unknown-own-refusal")))
    }
}

/// A firm token, which that firm's front end holds, shows nothing of the person's other firms.
fn own(query: Sql, who: &Authenticated) -> Sql {
    let query = query.push(" AND d.subject_id = ?", who.person.id).filter("d.firid = ?", who.firm_id);
    who.acting(&Origin::default()).restrict_firms(query, "d.firid")
}
