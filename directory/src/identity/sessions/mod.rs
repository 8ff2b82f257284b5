//! Sessions: opened by a sign-in, kept alive by refresh tokens, and ended at once when they must be.

mod authenticate;
mod cookies;
mod hand_over;
mod holder;
mod issue;
mod refresh;

pub use authenticate::Bearer;
pub use cookies::{CookieHome, CookieTokens, FirmCookie, RefreshPreview};
pub use hand_over::HandedOver;
pub use holder::Authenticated;
pub(crate) use issue::FirmChoice;
pub use issue::{FirmAccess, FirmName, SignedIn};
use serde::Serialize;
use serde_json::json;
use utoipa::ToSchema;
use uuid::Uuid;

pub use crate::model::way::{Methods, SETUP_REQUIRED, STEP_UP_REQUIRED, Way, is_recent, step_up_required};
use crate::{
    Actor, Directory, Error, Origin, Page, Paging, Result, Time,
    changes::{Change, audit::Entry},
    live::Topic,
    model::session::Session,
    people::accounts::{
        self,
        sign_out::{Ending, Found, end_all, end_one},
    },
    store::{Conn, Sql},
};

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct SessionRecord {
    pub id: Uuid,
    pub address: Option<String>,
    pub user_agent: Option<String>,
    pub created_at: Time,
    pub renewed_at: Time,
    pub expires_at: Time,
    /// Whether this is the session that asks.
    pub current: bool,
}

impl Directory {
    pub(crate) async fn open_session(
        &self,
        conn: &mut Conn,
        acc_id: Uuid,
        way: Way,
        origin: &Origin,
    ) -> Result<Session> {
        let now = self.now();
        let session = Session { id: Uuid::new_v4(), acc_id, last_firid: None, created_at: now, expires_at: now, way };
        let insert = sql!(
            "INSERT INTO cba_sessions (session_id, acc_id, address, user_agent, created_at, renewed_at, expires_at,
                                       single_firm, methods, second_factor_at, provider_id)
             VALUES ($1, $2, $3, $4, $5, $5, $5, TRUE, $6, $7, $8)",
            session.id,
            acc_id,
            origin.address_text(),
            origin.user_agent_text(),
            session.created_at,
            way.methods,
            way.second_factor_at,
            way.provider_id
        );
        insert.run(conn).await.map(|_| session)
    }

    /// The person's own open sessions, newest first. A provider's session knows only that provider's others.
    pub async fn own_sessions(&self, who: &Authenticated, paging: &Paging) -> Result<Page<SessionRecord>> {
        who.require_complete()?;
        self.sessions_known_to(who).page(&mut self.read().await?, NEWEST, paging).await
    }

    fn sessions_known_to(&self, who: &Authenticated) -> Sql {
        open_sessions(who.person.id, who.session_id, self.now()).filter("provider_id = ?", who.way.provider_id)
    }

    /// For someone who signs in again where they have a session: that one goes on, with any factor just given.
    pub async fn carry_on(&self, former: &Authenticated, fresh: &Authenticated, origin: &Origin) -> Result<()> {
        let actor = fresh.acting(origin);
        let mut change = self.change(&actor).await?;
        if let Some(at) = fresh.way.second_factor_at.filter(|_| fresh.person.id == former.person.id) {
            note_factor(&mut change, former, fresh.way.methods, at).await?;
        }
        end_one(&mut change, fresh.person.id, fresh.session_id, Ending::Logout).await?;
        change.commit().await
    }

    /// The same session as it stands now, after a step that may have completed it.
    pub async fn look_again(&self, who: &Authenticated) -> Result<Authenticated> {
        let conn = &mut self.read().await?;
        self.holder_of_open(conn, who.session_id, who.firm_id).await
    }

    pub async fn sessions_of(&self, actor: &Actor, id: Uuid, paging: &Paging) -> Result<Page<SessionRecord>> {
        self.account(actor, id).await?;
        open_sessions(id, Uuid::nil(), self.now()).page(&mut self.read().await?, NEWEST, paging).await
    }

    pub async fn logout(&self, who: &Authenticated, origin: &Origin) -> Result<()> {
        let actor = who.acting(origin);
        let mut change = self.change(&actor).await?;
        end_one(&mut change, who.person.id, who.session_id, Ending::Logout).await?;
        change.commit().await
    }

    pub async fn end_own_session(&self, who: &Authenticated, session_id: Uuid, origin: &Origin) -> Result<()> {
        let actor = who.actor(origin)?;
        let mut change = self.change(&actor).await?;
        let known = self.sessions_known_to(who).push(" AND session_id = ?", session_id);
        if !known.exists(&mut change.conn).await?
            || end_one(&mut change, who.person.id, session_id, Ending::Revoked).await? == Found::NotOpen
        {
            return Err(Error::not_found());
        }
        change.commit().await
    }

    /// Signs an account out everywhere. That reaches into every firm of theirs, so it takes full authority over it.
    pub async fn end_sessions_of(&self, actor: &Actor, id: Uuid) -> Result<()> {
        let mut change = self.change(actor).await?;
        let account = self.account(actor, id).await?;
        accounts::require_editable(actor, &account)?;
        end_all(&mut change, id, None, Ending::Revoked).await?;
        change.audit(Entry::on_user("SESSIONS_ENDED", id, &account.username));
        change.commit().await
    }

    /// For after a restore, which brings back sessions and reset links that had ended. Says how many were open.
    pub async fn end_every_session(&self, actor: &Actor) -> Result<i64> {
        actor.require_csa()?;
        let mut change = self.change(actor).await?;
        let open = sql!("SELECT 1 FROM cba_sessions WHERE ended_at IS NULL AND expires_at > $1", change.now);
        let count = open.count(&mut change.conn).await?;
        let holders = sql!("SELECT DISTINCT acc_id FROM cba_sessions WHERE ended_at IS NULL");
        for account in holders.values(&mut change.conn).await? {
            end_all(&mut change, account, None, Ending::Revoked).await?;
        }
        sql!("DELETE FROM cba_password_resets").run(&mut change.conn).await?;
        // A gateway that ran through the restore may still hold callers whose sessions are not in the database.
        change.touch(Topic::Everything);
        let entry = Entry::on("ALL_SESSIONS_ENDED", "cluster", "sessions", "sessions");
        change.audit(entry.after(json!({"sessions": count})));
        change.commit().await.map(|()| count)
    }
}

/// Records a second factor in the session, for every gateway's cached callers too.
pub(crate) async fn note_factor(
    change: &mut Change<'_>,
    who: &Authenticated,
    methods: Methods,
    at: Time,
) -> Result<()> {
    change.touch(Topic::Sessions(who.person.id));
    let update = sql!(
        "UPDATE cba_sessions SET methods = methods | $2, second_factor_at = $3 WHERE session_id = $1",
        who.session_id,
        methods,
        at
    );
    update.run(&mut change.conn).await.map(drop)
}

const NEWEST: &str = "created_at DESC, session_id";

fn open_sessions(account: Uuid, current: Uuid, now: Time) -> Sql {
    sql!(
        "SELECT session_id AS id, address, user_agent, created_at, renewed_at, expires_at, session_id = $2 AS current
         FROM cba_sessions WHERE acc_id = $1 AND ended_at IS NULL AND expires_at > $3",
        account,
        current,
        now
    )
}
