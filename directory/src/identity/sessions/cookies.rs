//! Renews the tokens that a browser keeps in cookies, on the sign-in host or on a firm's own.

use std::time::Duration;

use super::{Authenticated, FirmChoice, refresh::Shown};
use crate::{
    Directory, Origin, Result,
    base::secrets::{random_token, sha256},
    model::session::Session,
    store::Conn,
};

/// Where a browser's cookies live.
#[derive(Clone, Copy, Debug)]
pub enum CookieHome {
    /// The sign-in host, which is also the origin that firms without a host share. `firm` is its firm cookie's.
    SignInHost { firm: Option<i64> },
    /// Each has a chain of refresh tokens of its own, so many can renew at once.
    FirmHost(i64),
}

/// The access tokens that a renewal would give.
pub struct RefreshPreview {
    /// Never on a firm's host.
    pub cluster_token: Option<String>,
    /// Absent when the person must choose a firm.
    pub firm_token: Option<String>,
    /// The refresh token was spent a moment ago, and is still within its grace.
    pub is_spent: bool,
}

pub struct CookieTokens {
    pub refresh_token: String,
    /// Never on a firm's host.
    pub cluster_token: Option<String>,
    pub firm: FirmCookie,
}

pub enum FirmCookie {
    Set(String),
    /// Its firm is lost.
    Clear,
    /// Another tab may have chosen a firm meanwhile, and its cookie stands.
    Keep,
}

impl CookieHome {
    fn shown(self, refresh_token: &str) -> Shown {
        match self {
            Self::SignInHost { .. } => Shown::new(refresh_token, None),
            Self::FirmHost(firm) => Shown::new(refresh_token, Some(firm)),
        }
    }
}

impl Directory {
    /// Leaves the refresh token unspent.
    pub async fn preview_renewal(
        &self,
        refresh_token: &str,
        home: CookieHome,
        origin: &Origin,
    ) -> Result<RefreshPreview> {
        let (session, spent_at) = self.judge(&home.shown(refresh_token), origin).await?;
        let (cluster_token, firm_token) = match home {
            CookieHome::SignInHost { firm } => {
                let (who, firms) = self.choose_firm(&mut self.read().await?, session, firm.into()).await?;
                let (cluster_token, _, access) = self.access_tokens(&who, &firms).await?;
                (Some(cluster_token), access.map(|access| access.firm_token))
            }
            CookieHome::FirmHost(firm) => {
                let who = self.holder_of(&mut self.read().await?, session, Some(firm)).await?;
                (None, Some(self.token_for_host(&who, firm).await?))
            }
        };
        Ok(RefreshPreview { cluster_token, firm_token, is_spent: spent_at.is_some() })
    }

    /// Leaves the refresh token unspent if the database's writer is not free within `patience`.
    pub async fn renew_cookies(
        &self,
        patience: Duration,
        refresh_token: &str,
        home: CookieHome,
        origin: &Origin,
    ) -> Result<CookieTokens> {
        let (conn, session) = self.spend(patience, &home.shown(refresh_token), origin).await?;
        match home {
            CookieHome::SignInHost { firm } => self.issue_on_sign_in_host(conn, session, firm).await,
            CookieHome::FirmHost(firm) => Ok(self.issue_on_firm_host(conn, session, firm).await?.1),
        }
    }

    async fn issue_on_sign_in_host(&self, mut conn: Conn, session: Session, firm: Option<i64>) -> Result<CookieTokens> {
        let has_left = firm.zip(session.last_firid).is_some_and(|(cookies, current)| cookies != current);
        let choice = if has_left { FirmChoice::Unchanged } else { firm.into() };
        let renewal = self.renew(&mut conn, session, choice).await?;
        conn.commit().await?;
        let tokens = self.issue(renewal).await?;
        let firm = match (tokens.access, choice) {
            (Some(access), _) => FirmCookie::Set(access.firm_token),
            (None, FirmChoice::Named(_)) => FirmCookie::Clear,
            (None, _) => FirmCookie::Keep,
        };
        Ok(CookieTokens { refresh_token: tokens.refresh_token, cluster_token: Some(tokens.cluster_token), firm })
    }

    /// Commits `conn`. The firm that the session has on the shared origin stays as it is.
    pub(super) async fn issue_on_firm_host(
        &self,
        mut conn: Conn,
        session: Session,
        firm: i64,
    ) -> Result<(Authenticated, CookieTokens)> {
        let mut who = self.holder_of(&mut conn, session, Some(firm)).await?;
        let (refresh_token, expires_at) = (random_token()?, self.prolong(&mut conn, &mut who, None).await?);
        let insert = sql!(
            "INSERT INTO cba_host_tokens (token_hash, session_id, firid, expires_at) VALUES ($1, $2, $3, $4)",
            sha256(&refresh_token),
            session.id,
            firm,
            expires_at
        );
        insert.run(&mut conn).await?;
        // The sign-in host must know the session for as long as it lasts: to open another firm without a password,
        // and to end it when somebody else signs in at that browser.
        let keep_known = sql!(
            "UPDATE cba_refresh_tokens SET expires_at = $2 WHERE session_id = $1 AND spent_at IS NULL",
            session.id,
            expires_at
        );
        keep_known.run(&mut conn).await?;
        conn.commit().await?;
        // The old token is spent by now, so the new one goes out even if the firm was lost a moment ago.
        let firm = self.token_for_host(&who, firm).await.map_or(FirmCookie::Clear, FirmCookie::Set);
        Ok((who, CookieTokens { refresh_token, cluster_token: None, firm }))
    }

    async fn token_for_host(&self, who: &Authenticated, firm: i64) -> Result<String> {
        let principal = self.require_entry(who, firm).await?;
        Ok(self.firm_access(who, &principal)?.firm_token)
    }
}
