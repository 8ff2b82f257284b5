//! Hands out a session's tokens, and chooses its firm.

use serde::Serialize;
use serde_json::json;
use utoipa::{
    PartialSchema, ToSchema,
    openapi::{RefOr, Schema},
};

use super::Authenticated;
use crate::{
    Directory, Page, Paging, Result, Time,
    base::{
        hosts::Hosts,
        secrets::{random_token, sha256},
    },
    identity::tokens::{AccessClaims, TokenKind},
    live::Principal,
    model::{
        reach::Own,
        session::{Session, ended},
    },
    people::{
        accounts::{Person, RoleType},
        firms::Firm,
    },
    store::{Conn, Sql},
};

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct FirmName {
    pub id: i64,
    pub name: String,
    /// Where people reach it, when it has a host of its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub url: Option<String>,
}

impl From<&Firm> for FirmName {
    fn from(firm: &Firm) -> Self {
        Self { id: firm.id, name: firm.name.clone(), url: firm.url.clone() }
    }
}

#[derive(sqlx::FromRow)]
struct StoredName {
    id: i64,
    name: String,
    host_name: Option<String>,
}

impl StoredName {
    fn located(self, hosts: &Hosts) -> FirmName {
        FirmName { id: self.id, name: self.name, url: hosts.firm_url(self.id, self.host_name.as_deref()) }
    }
}

#[derive(Clone, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct SignedIn {
    pub cluster_token: String,
    pub cluster_token_expires_at: Time,
    /// Works once. Keep the one that each refresh returns.
    pub refresh_token: String,
    pub refresh_token_expires_at: Time,
    pub user: Person,
    pub firms: Vec<FirmName>,
    pub must_change_password: bool,
    /// The session can do nothing but enrol a second factor, or give one.
    pub second_factor_setup_required: bool,
    /// Present when a firm was named, or there is only one.
    #[serde(flatten)]
    #[schema(value_type = MaybeFirmAccess)]
    pub access: Option<FirmAccess>,
}

#[derive(Clone, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct FirmAccess {
    pub firm_token: String,
    pub firm_token_expires_at: Time,
    pub firm: FirmName,
    pub korid: Option<i64>,
    /// The profile id in this firm.
    pub profile: Option<i64>,
    pub roles: Vec<String>,
    pub capabilities: Vec<String>,
    pub project_roles: Vec<crate::live::ProjectRole>,
}

/// All of a firm's fields, or none of them.
struct MaybeFirmAccess;

impl ToSchema for MaybeFirmAccess {}

impl PartialSchema for MaybeFirmAccess {
    fn schema() -> RefOr<Schema> {
        let mut schema = FirmAccess::schema();
        if let RefOr::T(Schema::Object(fields)) = &mut schema {
            fields.required.clear();
        }
        schema
    }
}

#[derive(Clone, Copy)]
pub enum FirmChoice {
    Named(i64),
    /// The only firm, unless the session has been working in another: that would switch firm unasked.
    Only,
    /// The session stays in the firm where it is, and gets no token for it.
    Unchanged,
}

impl From<Option<i64>> for FirmChoice {
    fn from(named: Option<i64>) -> Self {
        named.map_or(Self::Only, Self::Named)
    }
}

/// The stored half of a sign-in or a refresh. Its tokens are signed after it is committed.
pub struct Renewal {
    who: Authenticated,
    refresh_token: String,
    expires_at: Time,
    firms: Vec<FirmName>,
}

impl Directory {
    /// Gives a firm token for one of the person's firms.
    pub async fn select_firm(&self, who: &Authenticated, firm_id: i64) -> Result<FirmAccess> {
        let principal = self.require_entry(who, firm_id).await?;
        let access = self.firm_access(who, &principal)?;
        let mut conn = self.write().await?;
        sql!("UPDATE cba_sessions SET last_firid = $2 WHERE session_id = $1", who.session_id, firm_id)
            .run(&mut conn)
            .await?;
        conn.commit().await.map(|()| access)
    }

    /// The firms that the person can work in.
    pub async fn own_firms(&self, who: &Authenticated, paging: &Paging) -> Result<Page<FirmName>> {
        who.require_complete()?;
        let found = firms_of(who).search("search_text", paging);
        let Page { items, total } = found.page::<StoredName>(&mut self.read().await?, BY_NAME, paging).await?;
        Ok(Page { items: items.into_iter().map(|firm| firm.located(self.hosts())).collect(), total })
    }

    pub async fn all_own_firms(&self, who: &Authenticated) -> Result<Vec<FirmName>> {
        all_firms_of(&mut self.read().await?, self.hosts(), who).await
    }

    pub(crate) async fn renew(&self, conn: &mut Conn, session: Session, choice: FirmChoice) -> Result<Renewal> {
        let (mut who, firms) = self.choose_firm(conn, session, choice).await?;
        let firm_id = who.firm_id;
        let expires_at = self.prolong(conn, &mut who, firm_id).await?;
        let refresh_token = random_token()?;
        let insert = sql!(
            "INSERT INTO cba_refresh_tokens (token_hash, session_id, expires_at) VALUES ($1, $2, $3)",
            sha256(&refresh_token),
            session.id,
            expires_at
        );
        insert.run(conn).await.map(|_| Renewal { who, refresh_token, expires_at, firms })
    }

    /// Keeps the session open, notes the firm that it works in if one is given, and says when a new refresh token ends.
    pub(super) async fn prolong(&self, conn: &mut Conn, who: &mut Authenticated, firm_id: Option<i64>) -> Result<Time> {
        let tokens = &self.settings().tokens;
        let refresh_end = self.within_longest_session(who, tokens.refresh_seconds);
        // The session outlasts every token of its own, whichever kind the settings let live longest.
        let session_end =
            refresh_end.max(self.within_longest_session(who, tokens.cluster_seconds.max(tokens.firm_seconds)));
        // It never gets shorter, since tokens from before a change of the settings or of the clock may be about.
        let update = sql!(
            "UPDATE cba_sessions SET renewed_at = $2, last_firid = COALESCE($4, last_firid),
                    expires_at = CASE WHEN expires_at > $3 THEN expires_at ELSE $3 END
             WHERE session_id = $1 AND ended_at IS NULL RETURNING expires_at",
            who.session_id,
            self.now(),
            session_end,
            firm_id
        );
        who.ends_at = update.values(conn).await?.pop().ok_or_else(ended)?;
        Ok(refresh_end)
    }

    pub(crate) async fn issue(&self, Renewal { who, refresh_token, expires_at, firms }: Renewal) -> Result<SignedIn> {
        let (cluster_token, cluster_token_expires_at, access) = self.access_tokens(&who, &firms).await?;
        Ok(SignedIn {
            cluster_token,
            cluster_token_expires_at,
            refresh_token,
            refresh_token_expires_at: expires_at,
            must_change_password: who.must_change_password,
            second_factor_setup_required: who.must_give_factor,
            user: who.person,
            firms,
            access,
        })
    }

    /// The cluster token with its expiry, and the chosen firm's token.
    pub(super) async fn access_tokens(
        &self,
        who: &Authenticated,
        firms: &[FirmName],
    ) -> Result<(String, Time, Option<FirmAccess>)> {
        let expires_at = self.expiry(who, self.settings().tokens.cluster_seconds);
        let hints = vec![("firms", json!(firms.iter().map(|firm| firm.id).collect::<Vec<_>>()))];
        let cluster_token = self.sign_access_token(TokenKind::Cluster, &access_claims(who, None, expires_at), hints)?;
        let principal = match who.firm_id {
            Some(firm_id) => self.entry(who, firm_id).await?,
            None => None,
        };
        let access = principal.map(|principal| self.firm_access(who, &principal)).transpose()?;
        Ok((cluster_token, expires_at, access))
    }

    pub(super) fn firm_access(&self, who: &Authenticated, principal: &Principal) -> Result<FirmAccess> {
        let firm_id = principal.firm.record.id;
        let held = principal.overview(self.now(), None);
        let (korid, profile) = (principal.subject.korid, principal.subject.profile_id);
        let project_roles = held.project_roles();
        let hints = vec![
            ("korid", json!(korid)),
            ("profileId", json!(profile)),
            ("roles", json!(held.roles)),
            ("capabilities", json!(held.capabilities)),
            ("projectRoles", json!(project_roles)),
        ];
        let expires_at = self.expiry(who, self.settings().tokens.firm_seconds);
        Ok(FirmAccess {
            firm_token: self.sign_access_token(
                TokenKind::Firm,
                &access_claims(who, Some(firm_id), expires_at),
                hints,
            )?,
            firm_token_expires_at: expires_at,
            firm: FirmName::from(&principal.firm.record),
            korid,
            profile,
            roles: held.roles,
            capabilities: held.capabilities,
            project_roles,
        })
    }

    /// No token outlives its session: a gateway that has cached the token watches only the token's own expiry.
    fn expiry(&self, who: &Authenticated, seconds: u32) -> Time {
        self.within_longest_session(who, seconds).min(who.ends_at)
    }

    fn within_longest_session(&self, who: &Authenticated, seconds: u32) -> Time {
        let tokens = &self.settings().tokens;
        let longest = match who.way.provider_id {
            Some(_) => tokens.session_seconds.min(tokens.provider_session_seconds),
            None => tokens.session_seconds,
        };
        self.now().plus_seconds(seconds).min(who.signed_in_at.plus_seconds(longest))
    }

    /// The session's holder, in the firm that the choice comes to, and all of their firms.
    pub(super) async fn choose_firm(
        &self,
        conn: &mut Conn,
        session: Session,
        choice: FirmChoice,
    ) -> Result<(Authenticated, Vec<FirmName>)> {
        let mut who = self.holder_of(conn, session, None).await?;
        let firms = all_firms_of(conn, self.hosts(), &who).await?;
        who.firm_id = match (choice, firms.as_slice()) {
            _ if who.require_complete().is_err() => None,
            (FirmChoice::Named(id), _) => firms.iter().any(|firm| firm.id == id).then_some(id),
            (FirmChoice::Only, [only]) => session.last_firid.is_none_or(|last| last == only.id).then_some(only.id),
            (FirmChoice::Only | FirmChoice::Unchanged, _) => None,
        };
        Ok((who, firms))
    }
}

const BY_NAME: &str = "search_text, firid";

fn firms_of(who: &Authenticated) -> Sql {
    let all = sql!("SELECT firid AS id, name, host_name FROM cba_firms WHERE active");
    if who.person.role_type == RoleType::Csa { all } else { who.reach.list(all.then(" AND firid IN "), Own::Firms) }
}

async fn all_firms_of(conn: &mut Conn, hosts: &Hosts, who: &Authenticated) -> Result<Vec<FirmName>> {
    let firms: Vec<StoredName> = firms_of(who).then(" ORDER BY ").then(BY_NAME).all(conn).await?;
    Ok(firms.into_iter().map(|firm| firm.located(hosts)).collect())
}

fn access_claims(who: &Authenticated, firm_id: Option<i64>, expires_at: Time) -> AccessClaims {
    let username = who.person.username.clone();
    AccessClaims { sub: who.person.id, sid: who.session_id, username, firm_id, exp: expires_at.seconds() }
}
