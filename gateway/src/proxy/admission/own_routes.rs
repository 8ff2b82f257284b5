//! The gateway's own routes on the public listener, and the few that a browser may call by cookie.

use axum::response::Response;
use cba_directory::{
    Error,
    identity::tokens::{self, TokenKind},
};
use cba_web::api::{Problem, bearer_token};
use http::{HeaderValue, Method, Uri, header::AUTHORIZATION, request::Parts};

use crate::{
    cookies::TokenCookie,
    listen::Session,
    proxy::{Core, Exchange, Proxy, admission::credentials::Credential, refusal},
    request::{Arrival, Routes},
    signin::{self, expected_firm, pages::firm_host::SIGN_OUT_PATH, storage},
};

const LOGOUT: &str = "/api/auth/logout";
const STEP_UP: &str = "/api/auth/step-up";

/// Only paths for which [`signin::is_own_path`] holds reach them.
#[derive(Clone)]
pub(crate) struct OwnRoutes {
    sign_in_host: Routes,
    firm_host: Routes,
}

impl OwnRoutes {
    pub fn new(Core { app, .. }: &Core) -> Self {
        Self {
            sign_in_host: Routes::new(signin::on_sign_in_host(app)),
            firm_host: Routes::new(signin::on_firm_host(app)),
        }
    }
}

impl Proxy {
    pub(in crate::proxy) async fn serve_own(
        &self,
        session: &mut Session,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<Response, Problem> {
        exchange.tally.label = "sign-in";
        let request = arrival.local_request(session.head());
        match arrival.jar.firm_host() {
            Some(firm) => self.serve_on_firm_host(firm, session, request, arrival, exchange).await,
            None => self.serve_on_sign_in_host(session, request, arrival, exchange).await,
        }
    }

    async fn serve_on_sign_in_host(
        &self,
        session: &mut Session,
        mut request: Parts,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<Response, Problem> {
        let by_cookie = takes_cookies(request.uri.path()) && has_only_cookies(&request, arrival);
        let signs_out = by_cookie && request.uri.path() == LOGOUT;
        if by_cookie {
            self.turn_cookies_into_bearer(&mut request, arrival, exchange).await?;
        }
        let mut response = self.own.sign_in_host.call(session, request).await;
        if signs_out && response.status().is_success() {
            exchange.renewal = None;
            let sent = &session.head().headers;
            response.headers_mut().extend(storage::sign_out(&self.core.app.directory, arrival.jar, sent));
        }
        Ok(response)
    }

    async fn serve_on_firm_host(
        &self,
        firm: i64,
        session: &mut Session,
        mut request: Parts,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<Response, Problem> {
        let path = request.uri.path();
        if request.method == Method::POST && matches!(path, LOGOUT | SIGN_OUT_PATH | "/auth/logout") {
            let has_bearer = Credential::of(&request.headers, arrival.jar).is_bearer();
            if !has_bearer && !self.origins.may_use_cookies(&request, arrival) {
                return Err(refusal::foreign_origin());
            }
            request.uri = Uri::from_static(if has_bearer { LOGOUT } else { SIGN_OUT_PATH });
        } else if matches!(path, "/.cba/me" | "/api/auth/me" | "/api/auth/firms" | STEP_UP)
            && !Credential::of(&request.headers, arrival.jar).is_bearer()
        {
            self.turn_cookies_into_bearer(&mut request, arrival, exchange).await?;
        }
        if let Ok(token) = bearer_token(&request.headers)
            && let Some(tokens_firm) = self.core.app.directory.firm_of_token(token).await
        {
            expected_firm::check_host(Some(firm), tokens_firm)?;
        }
        Ok(self.own.firm_host.call(session, request).await)
    }

    async fn turn_cookies_into_bearer(
        &self,
        request: &mut Parts,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<(), Problem> {
        if !self.origins.may_use_cookies(request, arrival) {
            return Err(refusal::foreign_origin());
        }
        let token = self.token_from_cookies(request, arrival, exchange).await?;
        let bearer = HeaderValue::try_from(format!("Bearer {token}")).map_err(|_| tokens::invalid())?;
        request.headers.insert(AUTHORIZATION, bearer);
        Ok(())
    }

    async fn token_from_cookies(
        &self,
        request: &Parts,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<String, Error> {
        let cookie = |which| arrival.jar.get(&request.headers, which);
        let cluster_token = cookie(TokenCookie::Cluster).filter(|_| arrival.jar.firm_host().is_none());
        let error = match cookie(TokenCookie::Firm).or(cluster_token) {
            Some(token) => {
                match self.core.app.directory.authenticate(token, &[TokenKind::Firm, TokenKind::Cluster]).await {
                    Ok(_) => return Ok(token.to_owned()),
                    Err(error) => error,
                }
            }
            None => tokens::missing(),
        };
        let renewed = self.renew(error, &request.headers, arrival, exchange).await?;
        renewed.firm_token.or(renewed.cluster_token).ok_or_else(tokens::missing)
    }
}

fn has_only_cookies(request: &Parts, arrival: &Arrival) -> bool {
    matches!(Credential::of(&request.headers, arrival.jar), Credential::Cookie(_))
}

/// None of these answers with a token. `select-firm` and `refresh` do, and would let a script switch firm.
fn takes_cookies(path: &str) -> bool {
    matches!(path, "/api/auth/me" | "/api/auth/firms" | "/api/auth/sessions" | "/api/auth/change-password" | LOGOUT)
        || matches!(path, "/api/auth/factors" | STEP_UP)
        || path.starts_with("/api/auth/sessions/")
}
