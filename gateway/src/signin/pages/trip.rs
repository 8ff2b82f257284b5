//! One sign-in for every firm's host. A browser without a session makes a trip of three redirects:
//!
//! 1. [`begin`], on the firm's host, leaves a secret in a cookie and sends its digest to the sign-in host.
//! 2. [`hand_over`], there, sends back a code, once the person is signed in.
//! 3. [`arrive`], on the firm's host again, trades the code and the secret for that firm's cookies.
//!
//! The browser itself carries the fragment across redirects.

use cba_directory::{Error, Kind, Result, random_token, sha256_hex, text};
use cba_web::kit::{Desk, Html, Outcome, Reply, Visit, address, html, is_local};
use http::StatusCode;

use super::{firms, jar};
use crate::{
    cookies::Owner,
    signin::{renewal::token_cookies, storage},
};

pub const HAND_OVER_PATH: &str = "/auth/enter";
/// A browser that keeps no cookies would otherwise go round for ever.
const MAX_ATTEMPTS: u8 = 3;

/// Names the trip's cookie.
fn id_of(challenge: &str) -> String {
    challenge.chars().take(12).collect()
}

/// The local address where the trip began.
fn destination(v: &Visit) -> &str {
    Some(v.query.raw("to")).filter(|to| is_local(to)).unwrap_or("/")
}

fn attempt(v: &Visit) -> u8 {
    v.query.raw("attempt").parse().unwrap_or(1)
}

pub fn firm_of_host(v: &Visit) -> Result<i64> {
    jar(v).firm_host().ok_or_else(Error::not_found)
}

pub fn begin(v: &Visit, to: &str) -> Outcome {
    set_out(v, to, 1)
}

fn set_out(v: &Visit, to: &str, attempt: u8) -> Outcome {
    let secret = random_token()?;
    let challenge = sha256_hex(&secret);
    v.send_cookies(jar(v).begin_trip(&v.request.headers, &id_of(&challenge), &secret));
    let (firm, attempt) = (firm_of_host(v)?.to_string(), attempt.to_string());
    let there = format!("{}{HAND_OVER_PATH}", v.directory.hosts().sign_in_url());
    Reply::go(address(&there, &[("firm", &firm), ("challenge", &challenge), ("attempt", &attempt), ("to", to)]))
}

pub async fn hand_over(d: &Desk) -> Outcome {
    let firm = d.query.parse("firm").ok().flatten().ok_or_else(Error::not_found)?;
    let url = match d.directory.own_firm_url(&d.who, firm).await {
        Ok(Some(url)) => url,
        // It has lost its host since the trip began.
        Ok(None) => return Reply::go(address("/auth/firms", &[("next", destination(d))])),
        Err(error) => return firms::not_a_member(d, error),
    };
    let challenge = d.query.raw("challenge");
    let code = d.directory.begin_hand_over(&d.who, firm, challenge).await?;
    let (trip, attempt) = (id_of(challenge), attempt(d).to_string());
    let parameters = [("code", code.as_str()), ("trip", &trip), ("attempt", &attempt), ("to", destination(d))];
    Reply::go(address(&format!("{url}/.cba/enter"), &parameters))
}

pub async fn arrive(v: &Visit) -> Outcome {
    let (firm, jar, request) = (firm_of_host(v)?, jar(v), &v.request.headers);
    let Some(trip) = jar.trip(request, v.query.raw("trip")) else { return try_again(v) };
    v.send_cookies([jar.end_trip(&trip)]);
    let handed = match v.directory.complete_hand_over(v.query.raw("code"), firm, &trip.secret).await {
        Err(error) if error.kind == Kind::Unauthenticated => return try_again(v),
        outcome => outcome?,
    };
    let owner = Owner { person: handed.person.to_string(), firm };
    if jar.owner(request).as_ref() != Some(&owner) {
        v.send_cookies(jar.expire_seen(&trip, destination(v)));
    }
    v.send_headers(storage::pass_to(&owner, &v.directory, jar, request));
    v.send_cookies(token_cookies(jar, &handed.tokens));
    Reply::go(destination(v))
}

fn try_again(v: &Visit) -> Outcome {
    if attempt(v) < MAX_ATTEMPTS {
        return set_out(v, destination(v), attempt(v) + 1);
    }
    let again = html::several([Html::from(v.link("error-again", destination(v)).primary())]);
    let cause = text!("hand-over-failed").render(v.language);
    v.message("alert", "error-refused", cause, again).status(StatusCode::FORBIDDEN).show()
}
