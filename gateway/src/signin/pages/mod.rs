//! The pages under `/auth/`, and those that stand in for a firm's page that cannot be shown.

pub(crate) mod account;
pub(crate) mod asking;
mod company;
mod enrol;
mod factors;
pub(crate) mod firm_host;
mod firms;
mod forgotten;
mod homecoming;
mod refusal;
mod session_script;
mod sign_in;
mod step_up;
mod trip;

use axum::{Router, response::Redirect, routing::get};
use cba_directory::{
    Kind, Result,
    identity::{
        sessions::{Authenticated, SignedIn},
        tokens::{self, TokenKind},
    },
};
use cba_web::{
    App,
    kit::{self, MenuSection, Outcome, Place, SignedInVisit, Visit},
};
use futures_util::future::BoxFuture;

use crate::{
    cookies::{Jar, TokenCookie},
    signin::renewal::Renewal,
    signin::storage,
};

pub(crate) use self::refusal::{Interrupted, refusal, to_sign_in};
pub(crate) use self::step_up::prompt_path;

struct Public;

pub(crate) fn routes() -> Router<App> {
    let screens =
        [account::screens(), asking::screens(), firms::screens(), forgotten::screens(), homecoming::on_sign_in_host()];
    kit::router(&Public, screens.concat())
        .route("/auth/session.js", get(session_script::on_shared_origin))
        .route("/auth", get(async || Redirect::to("/auth/login")))
        .route("/auth/", get(async || Redirect::to("/auth/login")))
}

/// The listener puts one in every request. Without it, the stricter cookies are the safe guess.
fn jar(visit: &Visit) -> Jar {
    visit.request.extensions.get().copied().unwrap_or(Jar::new(true, 0))
}

async fn identify(visit: &Visit) -> Result<Authenticated> {
    let (directory, headers, jar) = (&visit.directory, &visit.request.headers, jar(visit));
    let token = jar.get(headers, TokenCookie::Cluster).ok_or_else(tokens::missing);
    let refusal = match async { directory.authenticate(token?, &[TokenKind::Cluster]).await }.await {
        Err(error) if error.kind == Kind::Unauthenticated => error,
        outcome => return outcome,
    };
    let renewal = Renewal::begin(directory, headers, jar, visit.origin.clone()).await.ok_or(refusal)?;
    let renewed = renewal.complete(directory, std::time::Duration::MAX).await?;
    visit.send_cookies(renewed.cookies);
    directory.authenticate(&renewed.cluster_token.ok_or_else(tokens::missing)?, &[TokenKind::Cluster]).await
}

impl Place for Public {
    fn root(&self) -> &'static str {
        "/auth"
    }

    fn cookie_prefix(&self) -> &'static str {
        "cba_pages_"
    }

    fn shares_origin(&self) -> bool {
        true
    }

    fn identify<'a>(&self, visit: &'a Visit) -> BoxFuture<'a, Result<Authenticated>> {
        Box::pin(identify(visit))
    }

    fn remember(&self, visit: &Visit, tokens: &SignedIn) {
        let jar = jar(visit);
        visit.send_cookies(jar.sign_out(&visit.request.headers));
        visit.send_cookies([
            jar.set(TokenCookie::Cluster, &tokens.cluster_token),
            jar.set(TokenCookie::Refresh, &tokens.refresh_token),
        ]);
    }

    fn forget(&self, visit: &Visit) {
        visit.send_headers(storage::sign_out(&visit.directory, jar(visit), &visit.request.headers));
    }

    fn onward<'a>(&self, visit: &'a Visit, who: &'a Authenticated) -> BoxFuture<'a, Outcome> {
        Box::pin(firms::after_sign_in(visit, who))
    }

    fn resume<'a>(&'a self, visit: &'a Visit, who: &'a Authenticated) -> BoxFuture<'a, Outcome> {
        Box::pin(firms::resume(visit, who))
    }

    fn forms_lead_away(&self, visit: &Visit) -> bool {
        visit.directory.has_firm_hosts()
    }

    fn menu(&self, _: &SignedInVisit) -> Vec<MenuSection> {
        Vec::new()
    }
}
