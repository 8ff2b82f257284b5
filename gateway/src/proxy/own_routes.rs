//! The gateway's own routes on the public listener, and the few that a browser may call by cookie.

use axum::response::Response;
use cba_admin_api::http::Problem;
use cba_directory::{Error, tokens, tokens::TokenKind};
use http::{HeaderValue, header::AUTHORIZATION, request::Parts};
use pingora::protocols::http::ServerSession;

use super::{Arrival, Exchange, Proxy, credentials::Credential, headers::set_cookies, refusal};
use crate::cookies::TokenCookie;

const LOGOUT: &str = "/api/auth/logout";

impl Proxy {
    pub(super) async fn serve_own(
        &self,
        session: &mut ServerSession,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<Response, Problem> {
        exchange.tally.label = "sign-in";
        let mut request = arrival.local_request(session.req_header());
        let by_cookie = takes_cookies(request.uri.path())
            && matches!(Credential::of(&request.headers, arrival.jar), Credential::Cookie(_));
        let signs_out = by_cookie && request.uri.path() == LOGOUT;
        if by_cookie {
            if !self.origins.may_use_cookies(&request, &arrival.client) {
                return Err(refusal::foreign_origin());
            }
            let token = self.token_from_cookies(&request, arrival, exchange).await?;
            let bearer = HeaderValue::try_from(format!("Bearer {token}")).map_err(|_| tokens::invalid())?;
            request.headers.insert(AUTHORIZATION, bearer);
        }
        let mut response = self.own.call(session, request).await;
        if signs_out && response.status().is_success() {
            exchange.renewal = None;
            set_cookies(response.headers_mut(), &arrival.jar.sign_out(&session.req_header().headers));
        }
        Ok(response)
    }

    async fn token_from_cookies(
        &self,
        request: &Parts,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<String, Error> {
        let cookie = |which| arrival.jar.get(&request.headers, which);
        let error = match cookie(TokenCookie::Firm).or(cookie(TokenCookie::Cluster)) {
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

/// None of these answers with a token. `select-firm` and `refresh` do, and would let a script switch firm.
fn takes_cookies(path: &str) -> bool {
    matches!(path, "/api/auth/me" | "/api/auth/firms" | "/api/auth/sessions" | "/api/auth/change-password" | LOGOUT)
        || path.starts_with("/api/auth/sessions/")
}
