//! The gateway's routes on a firm's own host. The firm's scripts can reach them all, so none takes a password or gives
//! a token; whatever does is a link to the sign-in host.

use axum::{
    Router,
    body::Body,
    extract::{Request, State},
    response::{IntoResponse, Redirect, Response},
    routing::{any, get},
};
use cba_directory::{
    Error, Kind, Result,
    identity::{
        sessions::{Authenticated, SignedIn},
        tokens::{self, TokenKind},
    },
    text,
};
use cba_web::{
    App,
    api::Problem,
    kit::{self, MenuSection, Outcome, Place, Reply, SignedInVisit, Visit, address},
    screens,
};
use futures_util::future::BoxFuture;
use http::{StatusCode, Uri, header::ACCEPT};

use super::{jar, session_script, step_up, trip};
use crate::{cookies::TokenCookie, signin::storage};

pub const ROOT: &str = "/.cba";
pub const SIGN_OUT_PATH: &str = "/.cba/logout";

pub(super) struct FirmHost;

pub(crate) fn routes() -> Router<App> {
    let screens = screens!(Visit:
        "/enter" => trip::arrive;
        "/login" => sign_in;
        "/step-up" => step_up::from_firm_host;
        "/logout" => sign_out_form;
        "/firms" => chooser;
        "/account" => account;
    );
    let pages = kit::router(&FirmHost, screens).route(SIGN_OUT_PATH, axum::routing::post(sign_out));
    // The addresses that a front end made for the shared origin links to.
    let linked = ["login", "logout", "firms", "account"].into_iter().fold(pages, |pages, page| {
        let moved = async move |uri: Uri| Redirect::to(&with_query(format!("{ROOT}/{page}"), &uri));
        pages.route(&format!("/auth/{page}"), get(moved).post(moved))
    });
    linked
        .route("/.cba/session.js", get(session_script::on_firm_host))
        .route("/auth/session.js", get(session_script::on_firm_host))
        .route("/auth", get(async || Redirect::to("/")))
        .route("/auth/", get(async || Redirect::to("/")))
        .route("/auth/{*page}", get(on_sign_in_host))
        .route("/api/auth/{*route}", any(not_here))
}

fn with_query(path: String, uri: &Uri) -> String {
    uri.query().map_or_else(|| path.clone(), |query| format!("{path}?{query}"))
}

async fn on_sign_in_host(State(app): State<App>, uri: Uri) -> Redirect {
    Redirect::to(&with_query(format!("{}{}", app.directory.hosts().sign_in_url(), uri.path()), &uri))
}

async fn not_here(State(app): State<App>) -> Problem {
    let url = app.directory.hosts().sign_in_url();
    Error::new(Kind::Forbidden, "sign_in_host_only", text!("sign-in-host-only", url = url)).into()
}

async fn sign_in(visit: &Visit) -> Outcome {
    trip::begin(visit, &visit.next_or_home())
}

async fn chooser(visit: &Visit) -> Outcome {
    Reply::go(address(&format!("{}/auth/firms", visit.directory.hosts().sign_in_url()), &[("next", visit.next())]))
}

async fn account(visit: &Visit) -> Outcome {
    let back = address(&format!("/auth/firms/{}", trip::firm_of_host(visit)?), &[("next", visit.next())]);
    Reply::go(address(&format!("{}/auth/account", visit.directory.hosts().sign_in_url()), &[("next", &back)]))
}

async fn sign_out_form(visit: &Visit) -> Outcome {
    visit
        .ask("account-sign-out", visit.say("account-sign-out-everywhere"))
        .page("account-sign-out-title", visit.next_or_home())
}

/// For the form and for a script alike. The proxy has checked its origin.
async fn sign_out(State(app): State<App>, request: Request) -> Result<Response, Problem> {
    let visit = Visit::new(app, request.into_parts().0, &FirmHost);
    end_session(&visit).await?;
    let wants_page =
        visit.request.headers.get(ACCEPT).is_some_and(|accept| accept.as_bytes().starts_with(b"text/html"));
    let mut response = if wants_page {
        Redirect::to(&format!("{}/auth/login?done=signed-out", visit.directory.hosts().sign_in_url())).into_response()
    } else {
        (StatusCode::NO_CONTENT, Body::empty()).into_response()
    };
    response.headers_mut().extend(storage::sign_out(&visit.directory, jar(&visit), &visit.request.headers));
    Ok(response)
}

/// Either cookie may be the only one that still works. A session that has ended already is no fault.
async fn end_session(visit: &Visit) -> Result<()> {
    let cookie = |which| jar(visit).get(&visit.request.headers, which).ok_or_else(tokens::missing);
    let by_refresh_token = async {
        visit
            .directory
            .logout_by_refresh_token(cookie(TokenCookie::Refresh)?, jar(visit).firm_host(), &visit.origin)
            .await
    };
    let by_firm_token = async {
        let who = visit.directory.authenticate(cookie(TokenCookie::Firm)?, &[TokenKind::Firm]).await?;
        visit.directory.logout(&who, &visit.origin).await
    };
    let failures = [by_refresh_token.await, by_firm_token.await].into_iter().filter_map(Result::err);
    failures.into_iter().find(|error| error.kind != Kind::Unauthenticated).map_or(Ok(()), Err)
}

/// Its pages know nobody, and nobody signs in through them.
impl Place for FirmHost {
    fn root(&self) -> &'static str {
        ROOT
    }

    fn cookie_prefix(&self) -> &'static str {
        "cba_pages_"
    }

    fn shares_origin(&self) -> bool {
        true
    }

    fn identify<'a>(&self, _: &'a Visit) -> BoxFuture<'a, Result<Authenticated>> {
        Box::pin(async { Err(tokens::missing()) })
    }

    fn remember(&self, _: &Visit, _: &SignedIn) {}

    fn forget(&self, _: &Visit) {}

    fn onward<'a>(&self, visit: &'a Visit, _: &'a Authenticated) -> BoxFuture<'a, Outcome> {
        Box::pin(sign_in(visit))
    }

    fn resume<'a>(&'a self, visit: &'a Visit, who: &'a Authenticated) -> BoxFuture<'a, Outcome> {
        self.onward(visit, who)
    }

    fn forms_lead_away(&self, _: &Visit) -> bool {
        true
    }

    fn menu(&self, _: &SignedInVisit) -> Vec<MenuSection> {
        Vec::new()
    }
}
