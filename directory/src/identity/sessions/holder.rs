//! A session's holder, and what that session may do. Tokens, cookies, the proxy and the admin API all start here.

use std::sync::Arc;

use uuid::Uuid;

use crate::{
    Actor, Directory, Error, Kind, Origin, Result, Time,
    live::Principal,
    model::{
        actor::Identity,
        reach::{Own, Reach},
        session::{Session, ended, select_open},
        way::{Way, setup_required},
    },
    people::accounts::{Person, RoleType},
    store::Conn,
};

/// A person whose session is open right now.
#[derive(Clone, Debug)]
pub struct Authenticated {
    pub person: Person,
    pub session_id: Uuid,
    /// The firm of a firm token; `None` for a cluster token.
    pub firm_id: Option<i64>,
    pub must_change_password: bool,
    /// A second factor is required of the account, and this session has given none.
    pub must_give_factor: bool,
    pub way: Way,
    pub(super) reach: Reach,
    pub(super) signed_in_at: Time,
    /// When the session runs out, unless it is renewed.
    pub(super) ends_at: Time,
}

/// The columns of a [`Holder`] but its id, over `cba_users u`.
const HOLDER: &str = "u.username, u.email, u.first_name, u.last_name, u.role_type, u.status, u.must_change_password,
    EXISTS (SELECT 1 FROM cba_provider_only o WHERE o.acc_id = u.acc_id) AS group_requires_provider,
    EXISTS (SELECT 1 FROM cba_memberships m JOIN cba_groups g ON g.group_id = m.group_id
            WHERE m.acc_id = u.acc_id AND g.require_second_factor) AS group_requires_factor";

#[derive(sqlx::FromRow)]
struct HeldSession {
    #[sqlx(flatten)]
    session: Session,
    #[sqlx(flatten)]
    holder: Holder,
}

#[derive(sqlx::FromRow)]
struct Holder {
    #[sqlx(flatten)]
    person: Person,
    must_change_password: bool,
    group_requires_factor: bool,
    group_requires_provider: bool,
}

impl Authenticated {
    pub fn actor(&self, origin: &Origin) -> Result<Actor> {
        self.require_complete().map(|()| self.acting(origin))
    }

    /// A session on a temporary password can only change it, and one that lacks a required factor can only give it.
    pub fn require_complete(&self) -> Result<()> {
        self.require_own_password()?;
        if self.must_give_factor { Err(setup_required()) } else { Ok(()) }
    }

    pub fn require_own_password(&self) -> Result<()> {
        if self.must_change_password {
            return Err(Error::new(Kind::Forbidden, "password_change_required", text!("password-change-required")));
        }
        Ok(())
    }

    /// Whoever sets an account's password or factors can reach all of its firms, and a provider must not.
    pub fn require_no_provider(&self) -> Result<()> {
        self.way.require_no_provider()
    }

    /// Whether some of the account's firms open only through a provider, and this session came from none.
    pub fn lacks_a_provider(&self) -> bool {
        matches!(self.reach, Reach::Session(_)) && self.way.provider_id.is_none()
    }

    pub(crate) fn acting(&self, origin: &Origin) -> Actor {
        let Person { id, role_type, ref username, .. } = self.person;
        let actor = Actor::new(Identity::Account { id, role_type, session: Some(self.session_id) }, username, origin);
        Actor { reach: self.reach, way: Some(self.way), ..actor }
    }

    /// The same whether or not there is such a firm.
    fn kept_out(&self) -> Error {
        let detail = match self.way.provider_id {
            Some(_) => text!("firm-outside-provider"),
            None if self.lacks_a_provider() => text!("firm-needs-provider"),
            None => text!("firm-not-allowed"),
        };
        Error::new(Kind::Forbidden, "firm_not_allowed", detail)
    }
}

impl Directory {
    pub(super) async fn holder_of(
        &self,
        conn: &mut Conn,
        session: Session,
        firm_id: Option<i64>,
    ) -> Result<Authenticated> {
        let holder =
            sql!("SELECT u.acc_id, ").then(HOLDER).push(" FROM cba_users u WHERE u.acc_id = ?", session.acc_id);
        self.judge_holder(holder.one(conn).await?, session, firm_id)
    }

    /// Fails unless the session is open. One query reads both, since every token's first request waits for it.
    pub(super) async fn holder_of_open(
        &self,
        conn: &mut Conn,
        session_id: Uuid,
        firm_id: Option<i64>,
    ) -> Result<Authenticated> {
        let held = sql!("SELECT s.*, ").then(HOLDER).then(" FROM (").nest(select_open(session_id, self.now()));
        let held = held.then(") s JOIN cba_users u ON u.acc_id = s.acc_id");
        let HeldSession { session, holder } = held.optional(conn).await?.ok_or_else(ended)?;
        self.judge_holder(holder, session, firm_id)
    }

    fn judge_holder(&self, holder: Holder, session: Session, firm_id: Option<i64>) -> Result<Authenticated> {
        let provider = session.way.provider_id;
        let role_type = holder.person.role_type;
        if !holder.person.status.keeps_sessions() || (provider.is_some() && role_type == RoleType::Csa) {
            return Err(ended());
        }
        let is_confined = provider.is_some() || (holder.group_requires_provider && role_type != RoleType::Csa);
        let needs_factor = holder.group_requires_factor
            || (role_type != RoleType::User && self.settings().login.require_second_factor_for_admins);
        Ok(Authenticated {
            person: holder.person,
            session_id: session.id,
            firm_id,
            must_change_password: holder.must_change_password && provider.is_none(),
            must_give_factor: needs_factor && session.way.second_factor_at.is_none(),
            way: session.way,
            reach: if is_confined { Reach::Session(session.id) } else { Reach::Account(Some(session.acc_id)) },
            signed_in_at: session.created_at,
            ends_at: session.expires_at,
        })
    }

    /// The only way from a session into a firm: for a token, a hand-over and every proxied caller.
    pub(super) async fn entry(&self, who: &Authenticated, firm_id: i64) -> Result<Option<Arc<Principal>>> {
        who.require_complete()?;
        if let Reach::Session(_) = who.reach {
            let within = who.reach.list(sql!("SELECT 1 WHERE $1 IN ", firm_id), Own::Firms);
            if !within.exists(&mut self.read().await?).await? {
                return Ok(None);
            }
        }
        self.principal(who.person.id, firm_id).await
    }

    pub(super) async fn require_entry(&self, who: &Authenticated, firm_id: i64) -> Result<Arc<Principal>> {
        self.entry(who, firm_id).await?.ok_or_else(|| who.kept_out())
    }
}
