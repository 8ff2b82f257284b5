//! One sign-in for every firm's host. A browser without a session makes a trip of three redirects:
//!
//! 1. [`begin`], on the firm's host, leaves a secret in a cookie and sends its digest to the sign-in host.
//! 2. [`hand_over`], there, sends back a code, once the person is signed in.
//! 3. [`arrive`], on the firm's host again, trades the code and the secret for that firm's cookies.
//!
//! The browser itself carries the fragment across redirects.

use cba_directory::{Error, Kind, Result, random_token, sha256_hex, text};
use cba_web::kit::{Html, Outcome, Reply, SignedInVisit, Visit, address, html, is_local};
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
fn destination(visit: &Visit) -> &str {
    Some(visit.query.raw("to")).filter(|to| is_local(to)).unwrap_or("/")
}

fn attempt(visit: &Visit) -> u8 {
    visit.query.raw("attempt").parse().unwrap_or(1)
}

pub fn firm_of_host(visit: &Visit) -> Result<i64> {
    jar(visit).firm_host().ok_or_else(Error::not_found)
}

pub fn begin(visit: &Visit, to: &str) -> Outcome {
    set_out(visit, to, 1)
}

fn set_out(visit: &Visit, to: &str, attempt: u8) -> Outcome {
    Reply::go(format!("{}{}", visit.directory.hosts().sign_in_url(), prepare(visit, to, attempt)?))
}

/// Leaves the secret in the browser, and gives the path to go to on the sign-in host.
pub fn prepare(visit: &Visit, to: &str, attempt: u8) -> Result<String> {
    let secret = random_token()?;
    let challenge = sha256_hex(&secret);
    visit.send_cookies(jar(visit).begin_trip(&visit.request.headers, &id_of(&challenge), &secret));
    let (firm, attempt) = (firm_of_host(visit)?.to_string(), attempt.to_string());
    Ok(address(HAND_OVER_PATH, &[("firm", &firm), ("challenge", &challenge), ("attempt", &attempt), ("to", to)]))
}

pub async fn hand_over(visit: &SignedInVisit) -> Outcome {
    let firm = visit.query.parse("firm").ok().flatten().ok_or_else(Error::not_found)?;
    let url = match visit.directory.own_firm_url(&visit.who, firm).await {
        Ok(Some(url)) => url,
        // It has lost its host since the trip began.
        Ok(None) => return Reply::go(address("/auth/firms", &[("next", destination(visit))])),
        Err(error) => return firms::not_a_member(visit, error),
    };
    let challenge = visit.query.raw("challenge");
    let code = visit.directory.begin_hand_over(&visit.who, firm, challenge).await?;
    let (trip, attempt) = (id_of(challenge), attempt(visit).to_string());
    let parameters = [("code", code.as_str()), ("trip", &trip), ("attempt", &attempt), ("to", destination(visit))];
    Reply::go(address(&format!("{url}/.cba/enter"), &parameters))
}

pub async fn arrive(visit: &Visit) -> Outcome {
    let (firm, jar, request) = (firm_of_host(visit)?, jar(visit), &visit.request.headers);
    let Some(trip) = jar.trip(request, visit.query.raw("trip")) else { return try_again(visit) };
    visit.send_cookies([jar.end_trip(&trip)]);
    let handed = match visit.directory.complete_hand_over(visit.query.raw("code"), firm, &trip.secret).await {
        Err(error) if error.kind == Kind::Unauthenticated => return try_again(visit),
        outcome => outcome?,
    };
    let owner = Owner { person: handed.person.to_string(), firm };
    if jar.owner(request).as_ref() != Some(&owner) {
        visit.send_cookies(jar.expire_seen(&trip, destination(visit)));
    }
    visit.send_headers(storage::pass_to(&owner, &visit.directory, jar, request));
    visit.send_cookies(token_cookies(jar, &handed.tokens));
    Reply::go(destination(visit))
}

fn try_again(visit: &Visit) -> Outcome {
    if attempt(visit) < MAX_ATTEMPTS {
        return set_out(visit, destination(visit), attempt(visit) + 1);
    }
    let again = html::several([Html::from(visit.link("error-again", destination(visit)).primary())]);
    let cause = text!("hand-over-failed").render(visit.language);
    visit.message("alert", "error-refused", cause, again).status(StatusCode::FORBIDDEN).show()
}
