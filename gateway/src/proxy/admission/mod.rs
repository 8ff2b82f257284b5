//! From a request to a verdict: the gateway's own answer, or a permit to forward it.

pub(super) mod credentials;
pub(super) mod own_routes;

use std::sync::Arc;

use axum::{body::Body, response::Response};
use bytes::Bytes;
use cba_directory::{
    Error,
    access::routes::{CanonicalPath, MAX_BODY_BYTES, PathMode, RequestPath, canonical_path},
    identity::{sessions::RefreshPreview, tokens},
};
use cba_gate::{Caller, RequestFacts};
use cba_web::api::Problem;
use http::{
    HeaderMap, Method, StatusCode, Uri,
    header::{CONTENT_ENCODING, CONTENT_TYPE},
    request::Parts,
};
use pingora::protocols::http::ServerSession;

use crate::{
    proxy::{
        Exchange, Proxy,
        admission::credentials::Credential,
        forwarding::{Forward, headers::edit_request, home::Home},
        origins, refusal, streams,
    },
    request::{Arrival, declared_length, read_chunk},
    signin::{self, expected_firm, renewal::Renewal},
};

pub(in crate::proxy) enum Verdict {
    Answer(Box<Response>),
    Forward(Forward),
}

impl Proxy {
    pub(in crate::proxy) async fn admit(
        &self,
        session: &mut ServerSession,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<Verdict, Problem> {
        let (method, uri) = (session.req_header().method.clone(), session.req_header().uri.clone());
        let path = make_canonical(session, &uri)?;
        let request = session.req_header();
        // TRACE would show the client the signed context that is meant for the service.
        if method.as_str().eq_ignore_ascii_case(Method::TRACE.as_str()) {
            return Err(refusal::method_not_allowed());
        }
        if origins::is_preflight(request) {
            return self.preflight(&request.headers, exchange);
        }
        if signin::is_own_path(path.as_str(), arrival.jar.firm_host(), &self.core.app.directory) {
            return Box::pin(self.serve_own(session, arrival, exchange))
                .await
                .map(|answer| Verdict::Answer(answer.into()));
        }

        let gate = &self.core.app.gate;
        let credential = Credential::of(&request.headers, arrival.jar);
        let has_bearer = matches!(credential, Credential::Bearer(_));
        let caller = match credential {
            Credential::Bearer(token) => gate.authenticate(token).await?,
            Credential::Cookie(token) => self.authenticate_browser(token, request, arrival, exchange).await?,
            Credential::Missing => return Err(tokens::missing().into()),
        };
        let caller = &*exchange.tally.caller.insert(caller);
        expected_firm::check_host(arrival.jar.firm_host(), caller.firm_id())?;
        if let Some(url) = &caller.principal.firm.record.url
            && !has_bearer
            && arrival.jar.firm_host().is_none()
        {
            return refusal::to_own_host(url, request, arrival.jar).map(|answer| Verdict::Answer(answer.into()));
        }
        expected_firm::check_header(&request.headers, Some(caller.firm_id()))?;
        let path = RequestPath::read(uri.path(), PathMode::Canonical).map_err(Error::from)?;
        let matched = gate.route(caller, method.as_str(), &path)?;
        exchange.tally.route = Some(matched.route.clone());

        let body = if matched.reads_body() { Some(Box::pin(self.read_body(session)).await?) } else { None };
        let request = session.req_header();
        let permit = gate.authorize(caller, &matched, facts(request, body.as_ref(), arrival.client.address)).await?;
        if declared_length(request).is_some_and(|length| length > self.core.config.http.proxied_body_bytes) {
            return Err(refusal::body_too_large(&self.core.config));
        }
        let slot = self.core.upstreams.service(permit.firm()).await.take_slot().map_err(refusal::firm_busy)?;
        Ok(Verdict::Forward(Forward::new(
            permit,
            slot,
            has_bearer,
            Home::of(arrival.jar),
            body,
            streams::is_asked_for(&request.headers),
        )))
    }

    fn preflight(&self, request: &HeaderMap, exchange: &mut Exchange) -> Result<Verdict, Problem> {
        exchange.tally.label = "preflight";
        self.origins.allowed(request).ok_or_else(refusal::foreign_origin)?;
        let mut response = Response::new(Body::empty());
        *response.status_mut() = StatusCode::NO_CONTENT;
        *response.headers_mut() = origins::preflight_headers(request);
        Ok(Verdict::Answer(response.into()))
    }

    async fn authenticate_browser(
        &self,
        firm_token: Option<&str>,
        request: &Parts,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<Arc<Caller>, Problem> {
        if !self.origins.may_use_cookies(request, arrival) {
            return Err(refusal::foreign_origin());
        }
        let gate = &self.core.app.gate;
        let error = match firm_token {
            Some(token) => match gate.authenticate(token).await {
                Ok(caller) if arrival.jar.firm_host().is_none_or(|firm| firm == caller.firm_id()) => return Ok(caller),
                // The name was another firm's, or a sibling has planted the cookie. The refresh cookie may be right.
                Ok(foreign) => {
                    return Ok(self
                        .renewed_caller(tokens::invalid(), request, arrival, exchange)
                        .await
                        .unwrap_or(foreign));
                }
                Err(error) => error,
            },
            None => tokens::missing(),
        };
        self.renewed_caller(error, request, arrival, exchange).await
    }

    async fn renewed_caller(
        &self,
        error: Error,
        request: &Parts,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<Arc<Caller>, Problem> {
        let renewed = Box::pin(self.renew(error, &request.headers, arrival, exchange)).await?;
        Ok(self.core.app.gate.authenticate(&renewed.firm_token.ok_or_else(refusal::firm_not_selected)?).await?)
    }

    /// Gives `error` back when a refresh cannot cure it.
    pub(in crate::proxy) async fn renew(
        &self,
        error: Error,
        headers: &HeaderMap,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<RefreshPreview, Error> {
        // A token turns invalid, not expired, once its key has been retired.
        if !matches!(error.code, "token_expired" | "invalid_token" | "missing_token") {
            return Err(error);
        }
        let directory = &self.core.app.directory;
        let renewal = Renewal::begin(directory, headers, arrival.jar, arrival.origin(headers)).await.ok_or(error)?;
        let preview = renewal.preview(directory).await?;
        // Otherwise another answer is bringing the new cookies.
        exchange.renewal = (!preview.is_spent).then(|| Box::new(renewal));
        Ok(preview)
    }

    async fn read_body(&self, session: &mut ServerSession) -> Result<Bytes, Problem> {
        if declared_length(session.req_header()).is_some_and(|length| length > MAX_BODY_BYTES as u64) {
            return Err(refusal::read_body_too_large(MAX_BODY_BYTES));
        }
        session.enable_retry_buffering();
        while !session.is_body_done() {
            let chunk = read_chunk(session, self.core.config.http.body_timeout_seconds.get()).await;
            let chunk = chunk.map_err(|_| refusal::unreadable_request())?;
            if session.body_bytes_read() > MAX_BODY_BYTES || session.retry_buffer_truncated() {
                return Err(refusal::read_body_too_large(MAX_BODY_BYTES));
            }
            if chunk.is_none() {
                break;
            }
        }
        // These very bytes are what pingora forwards.
        Ok(session.get_retry_buffer().unwrap_or_default())
    }
}

/// Rewrites the request's target, so that the path that is authorised is the path that is forwarded.
fn make_canonical<'a>(session: &mut ServerSession, uri: &'a Uri) -> Result<CanonicalPath<'a>, Problem> {
    // Otherwise `uri` is not what the client sent.
    if !session.req_header().raw_path().starts_with(b"/") || !session.req_header().raw_path_is_utf8() {
        return Err(refusal::unreadable_request());
    }
    let path = canonical_path(uri.path().as_bytes()).map_err(Error::from)?;
    let rewritten = (path.as_str() != uri.path() || uri.authority().is_some()).then(|| match uri.query() {
        Some(query) => Uri::try_from(format!("{}?{query}", path.as_str())),
        None => Uri::try_from(path.as_str()),
    });
    if let Some(uri) = rewritten.transpose().map_err(|_| refusal::unreadable_request())? {
        edit_request(session.req_header_mut(), |request| request.uri = uri);
    }
    Ok(path)
}

pub(in crate::proxy) fn facts<'a>(
    request: &'a Parts,
    body: Option<&'a Bytes>,
    client: std::net::IpAddr,
) -> RequestFacts<'a> {
    // A second type, or an encoding, would let the service read the body as something else than the rule does.
    let content_type = body.and_then(|_| {
        let mut types = request.headers.get_all(CONTENT_TYPE).iter();
        types
            .next()
            .filter(|_| types.next().is_none() && !request.headers.contains_key(CONTENT_ENCODING))?
            .to_str()
            .ok()
    });
    RequestFacts { query: request.uri.query(), body: body.map(|body| &body[..]), content_type, client: Some(client) }
}
