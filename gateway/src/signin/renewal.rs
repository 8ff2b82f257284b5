//! Renews a browser's tokens from its refresh cookie.
//!
//! A request goes on with a token of its own, and the refresh token is spent only as its answer leaves. Spent
//! earlier, a slow or abandoned answer would leave the browser with a spent token, which ends the session as a theft.

use std::time::Duration;

use cba_directory::{
    Directory, Origin, Result, Time,
    identity::sessions::{CookieHome, CookieTokens, FirmCookie, RefreshPreview},
};
use http::{HeaderMap, HeaderValue};

use crate::cookies::{Jar, TokenCookie};

/// A later answer sets no cookies, and the next request tries again. By then other answers may have brought new ones.
const ANSWERED_WITHIN_SECONDS: u32 = 1;

pub(crate) struct Renewal {
    refresh_token: String,
    home: CookieHome,
    jar: Jar,
    origin: Origin,
    began: Time,
}

pub(crate) struct Renewed {
    pub cluster_token: Option<String>,
    pub cookies: Vec<HeaderValue>,
}

impl Renewal {
    /// `None` when there is no refresh cookie.
    pub async fn begin(directory: &Directory, headers: &HeaderMap, jar: Jar, origin: Origin) -> Option<Self> {
        let refresh_token = jar.get(headers, TokenCookie::Refresh)?.to_owned();
        let home = match (jar.firm_host(), jar.get(headers, TokenCookie::Firm)) {
            (Some(firm), _) => CookieHome::FirmHost(firm),
            (None, Some(expired)) => CookieHome::SignInHost { firm: directory.firm_of_token(expired).await },
            (None, None) => CookieHome::SignInHost { firm: None },
        };
        Some(Self { refresh_token, home, jar, origin, began: directory.now() })
    }

    pub(crate) async fn preview(&self, directory: &Directory) -> Result<RefreshPreview> {
        directory.preview_renewal(&self.refresh_token, self.home, &self.origin).await
    }

    pub async fn complete(&self, directory: &Directory, patience: Duration) -> Result<Renewed> {
        let tokens = directory.renew_cookies(patience, &self.refresh_token, self.home, &self.origin).await?;
        Ok(Renewed { cookies: token_cookies(self.jar, &tokens), cluster_token: tokens.cluster_token })
    }

    pub(crate) async fn cookies_for_answer(self: Box<Self>, directory: &Directory) -> Vec<HeaderValue> {
        if directory.now() > self.began.plus_seconds(ANSWERED_WITHIN_SECONDS) {
            return Vec::new();
        }
        self.complete(directory, Duration::from_secs(ANSWERED_WITHIN_SECONDS.into()))
            .await
            .map(|renewed| renewed.cookies)
            .unwrap_or_default()
    }
}

pub(crate) fn token_cookies(jar: Jar, tokens: &CookieTokens) -> Vec<HeaderValue> {
    let refresh = jar.set(TokenCookie::Refresh, &tokens.refresh_token);
    let cluster = tokens.cluster_token.as_ref().map(|token| jar.set(TokenCookie::Cluster, token));
    let firm = match &tokens.firm {
        FirmCookie::Set(token) => Some(jar.set(TokenCookie::Firm, token)),
        FirmCookie::Clear => Some(jar.clear(TokenCookie::Firm)),
        FirmCookie::Keep => None,
    };
    [Some(refresh), cluster, firm].into_iter().flatten().collect()
}
