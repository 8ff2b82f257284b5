//! Finds the gateway's token in a request, and renews a browser's when it has run out.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError, Weak},
};

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use cba_directory::{Directory, Error, Origin, Result, service_keys};
use http::{HeaderMap, HeaderValue, header::AUTHORIZATION};
use tokio::sync::OnceCell;

use crate::cookies::{Jar, TokenCookie};

pub(super) enum Credential<'a> {
    Bearer(&'a str),
    /// The firm cookie, which may be gone while the refresh cookie is still there.
    Cookie(Option<&'a str>),
    Missing,
}

impl<'a> Credential<'a> {
    /// A bearer that is not the gateway's, beside the gateway's cookies, belongs to the firm's service.
    pub fn of(headers: &'a HeaderMap, jar: Jar) -> Self {
        let bearer = headers.get(AUTHORIZATION).and_then(bearer);
        let firm_cookie = jar.get(headers, TokenCookie::Firm);
        let has_cookies = firm_cookie.is_some() || jar.get(headers, TokenCookie::Refresh).is_some();
        match bearer {
            Some(token) if !has_cookies || is_ours(token) => Self::Bearer(token),
            _ if has_cookies => Self::Cookie(firm_cookie),
            _ => Self::Missing,
        }
    }
}

fn bearer(authorization: &HeaderValue) -> Option<&str> {
    // Quicker than `to_str`, which goes byte by byte.
    let (scheme, token) = str::from_utf8(authorization.as_bytes()).ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim_ascii())
}

/// By its looks alone: an expired token of one firm must be refused, not passed over for another firm's cookie.
fn is_ours(token: &str) -> bool {
    let header =
        || serde_json::from_slice::<serde_json::Value>(&URL_SAFE_NO_PAD.decode(token.split('.').next()?).ok()?).ok();
    service_keys::is_service_key(token)
        || header().is_some_and(|header| {
            header.get("typ").and_then(|typ| typ.as_str()).is_some_and(|typ| typ.starts_with("cba-"))
        })
}

pub(crate) struct Renewed {
    /// Absent when the person must choose a firm.
    pub firm_token: Option<String>,
    pub cluster_token: String,
    pub cookies: Vec<HeaderValue>,
}

/// Whoever holds this has yet to give the browser its new cookies.
pub(crate) type Renewal = Arc<OnceCell<Result<Renewed>>>;

/// The renewals whose answers are still on their way.
///
/// Until such an answer arrives, which takes as long as the service takes, the browser goes on sending the
/// spent refresh token. Those requests share the renewal, or they would end the session as a theft.
#[derive(Default)]
pub(crate) struct Renewals(Mutex<HashMap<(String, Option<i64>), WeakRenewal>>);

type WeakRenewal = Weak<OnceCell<Result<Renewed>>>;

impl Renewals {
    /// `None` when there is no refresh cookie.
    pub(crate) async fn renew(
        &self,
        directory: &Directory,
        headers: &HeaderMap,
        jar: Jar,
        origin: &Origin,
    ) -> Option<Renewal> {
        let refresh_token = jar.get(headers, TokenCookie::Refresh)?;
        let firm = match jar.get(headers, TokenCookie::Firm) {
            Some(expired) => directory.firm_of_token(expired).await,
            None => None,
        };
        let renewal = self.join((refresh_token.to_owned(), firm));
        let refresh = async || {
            let tokens = directory.refresh(refresh_token, firm, origin).await?;
            let firm_token = tokens.access.map(|access| access.firm_token);
            let cookies = vec![
                jar.set(TokenCookie::Refresh, &tokens.refresh_token),
                jar.set(TokenCookie::Cluster, &tokens.cluster_token),
                firm_token.as_ref().map_or(jar.clear(TokenCookie::Firm), |token| jar.set(TokenCookie::Firm, token)),
            ];
            Ok::<_, Error>(Renewed { firm_token, cluster_token: tokens.cluster_token, cookies })
        };
        renewal.get_or_init(refresh).await;
        Some(renewal)
    }

    fn join(&self, key: (String, Option<i64>)) -> Renewal {
        let mut running = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        running.retain(|_, renewal| renewal.strong_count() > 0);
        running.get(&key).and_then(Weak::upgrade).unwrap_or_else(|| {
            let renewal = Renewal::default();
            running.insert(key, Arc::downgrade(&renewal));
            renewal
        })
    }
}
