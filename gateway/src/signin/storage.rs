//! Empties a host's storage in the browser when it passes to another person or another firm.

use cba_directory::Directory;
use http::{HeaderMap, HeaderName, HeaderValue, header::SET_COOKIE};

use crate::cookies::{Jar, Owner, TokenCookie};

/// Not `"cookies"`: that would empty the whole domain, with the sign-in host and the other firms.
const CLEAR: (HeaderName, HeaderValue) =
    (HeaderName::from_static("clear-site-data"), HeaderValue::from_static(r#""cache", "storage""#));

pub type Headers = Vec<(HeaderName, HeaderValue)>;

fn keeps_storage(directory: &Directory, firm: i64) -> bool {
    directory.cluster().firms.get(&firm).is_some_and(|firm| firm.record.keep_browser_storage)
}

/// Clears what someone else, or someone unknown, has left. Between two firms, it stays only if both opt out.
pub fn pass_to(owner: &Owner, directory: &Directory, jar: Jar, request: &HeaderMap) -> Headers {
    let mut headers = vec![(SET_COOKIE, jar.set_owner(owner))];
    let former = jar.owner(request);
    if former.as_ref() != Some(owner) {
        headers.extend(jar.leave_firm(request).into_iter().map(|cookie| (SET_COOKIE, cookie)));
        let is_kept = former.iter().chain([owner]).all(|owner| keeps_storage(directory, owner.firm));
        headers.extend((!is_kept).then_some(CLEAR));
    }
    headers
}

/// Leaves nothing of the person on this host: no token, no cookie of a service, and no storage.
pub fn sign_out(directory: &Directory, jar: Jar, request: &HeaderMap) -> Headers {
    let firm = jar.firm_host().or(jar.owner(request).map(|owner| owner.firm));
    let is_cleared = match firm {
        Some(firm) => !keeps_storage(directory, firm),
        None => jar.get(request, TokenCookie::Firm).is_some(),
    };
    let cookies = jar.sign_out(request).into_iter().chain([jar.clear_owner()]);
    cookies.map(|cookie| (SET_COOKIE, cookie)).chain(is_cleared.then_some(CLEAR)).collect()
}
