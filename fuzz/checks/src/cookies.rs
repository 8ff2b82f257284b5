//! Whatever a service sets or a browser sends, no cookie crosses between firms or touches the gateway's own.

use http::{HeaderMap, HeaderValue, header::COOKIE};

use crate::parsers::cookies::{Jar, TokenCookie, for_browser, for_service};

const TOKENS: [TokenCookie; 3] = [TokenCookie::Firm, TokenCookie::Cluster, TokenCookie::Refresh];

pub fn check(input: &[u8]) -> bool {
    let Ok(header) = HeaderValue::from_bytes(input) else { return false };
    as_a_request(&header);
    as_an_answer(&header)
}

fn as_a_request(cookies: &HeaderValue) {
    let request = HeaderMap::from_iter([(COOKIE, cookies.clone())]);
    let forwarded = HeaderMap::from_iter(for_service(&request, 1).map(|cookies| (COOKIE, cookies)));
    assert!(!holds_a_token(&forwarded), "a token would reach the service");
    let expired = Jar::new(false, 1).leave_firm(&request);
    let named = expired.iter().map(|expiry| [stored(expiry), b"set"].concat());
    assert!(!holds_a_token(&request_with(named)), "a switch of firm would expire a token");
}

fn as_an_answer(set_cookie: &HeaderValue) -> bool {
    let set = for_browser(set_cookie, 1, "/a/b");
    let request = request_with(set.iter().map(|cookie| stored(cookie).to_vec()));
    assert!(!holds_a_token(&request), "a service would set a token");
    assert_eq!(for_service(&request, 10), None, "another firm would get the cookie");
    assert_eq!(for_service(&request, 1).is_some(), !set.is_empty(), "its own firm would not get it back");
    !set.is_empty()
}

/// What a browser sends back of a `Set-Cookie`.
fn stored(set_cookie: &HeaderValue) -> &[u8] {
    set_cookie.as_bytes().split(|byte| *byte == b';').next().unwrap()
}

fn request_with(cookies: impl Iterator<Item = Vec<u8>>) -> HeaderMap {
    cookies.map(|cookie| (COOKIE, HeaderValue::try_from(cookie).unwrap())).collect()
}

fn holds_a_token(request: &HeaderMap) -> bool {
    [false, true].iter().any(|secure| TOKENS.iter().any(|token| Jar::new(*secure, 1).get(request, *token).is_some()))
}
