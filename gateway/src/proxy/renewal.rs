//! Renews a browser's tokens from its refresh cookie.
//!
//! A request goes on with a token of its own, and the refresh token is spent only as its answer leaves. Spent
//! earlier, a slow or abandoned answer would leave the browser with a spent token, which ends the session as a theft.

use std::time::Duration;

use cba_directory::{Directory, Origin, Result, Time, sessions::RefreshPreview};
use http::{HeaderMap, HeaderValue};

use crate::cookies::{Jar, TokenCookie};

/// A later answer sets no cookies, and the next request tries again. By then another tab may have switched firm
/// or signed someone else in, and these cookies would undo that.
const ANSWERED_WITHIN_SECONDS: u32 = 1;

pub(crate) struct Renewal {
    refresh_token: String,
    /// The expired cookie's.
    firm: Option<i64>,
    jar: Jar,
    origin: Origin,
    began: Time,
}

pub(crate) struct Renewed {
    pub cluster_token: String,
    pub cookies: Vec<HeaderValue>,
}

impl Renewal {
    /// `None` when there is no refresh cookie.
    pub async fn begin(directory: &Directory, headers: &HeaderMap, jar: Jar, origin: Origin) -> Option<Self> {
        let refresh_token = jar.get(headers, TokenCookie::Refresh)?.to_owned();
        let firm = match jar.get(headers, TokenCookie::Firm) {
            Some(expired) => directory.firm_of_token(expired).await,
            None => None,
        };
        Some(Self { refresh_token, firm, jar, origin, began: directory.now() })
    }

    pub(super) async fn preview(&self, directory: &Directory) -> Result<RefreshPreview> {
        directory.preview_refresh(&self.refresh_token, self.firm, &self.origin).await
    }

    pub async fn complete(&self, directory: &Directory, patience: Duration) -> Result<Renewed> {
        let (jar, tokens) =
            (self.jar, directory.refresh_within(patience, &self.refresh_token, self.firm, &self.origin).await?);
        let cookies = vec![
            jar.set(TokenCookie::Refresh, &tokens.refresh_token),
            jar.set(TokenCookie::Cluster, &tokens.cluster_token),
            tokens.access.map_or(jar.clear(TokenCookie::Firm), |access| jar.set(TokenCookie::Firm, &access.firm_token)),
        ];
        Ok(Renewed { cluster_token: tokens.cluster_token, cookies })
    }

    pub(super) async fn cookies_for_answer(self: Box<Self>, directory: &Directory) -> Vec<HeaderValue> {
        if directory.now() > self.began.plus_seconds(ANSWERED_WITHIN_SECONDS) {
            return Vec::new();
        }
        self.complete(directory, Duration::from_secs(ANSWERED_WITHIN_SECONDS.into()))
            .await
            .map(|renewed| renewed.cookies)
            .unwrap_or_default()
    }
}
