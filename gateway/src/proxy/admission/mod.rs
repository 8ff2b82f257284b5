//! From a request to a verdict: the gateway's own answer, or a permit to forward it.

mod browser;
pub(super) mod credentials;
pub(super) mod own_routes;

use axum::{body::Body, response::Response};
use bytes::Bytes;
use cba_directory::{
    Error,
    access::routes::{MAX_BODY_BYTES, PathFault, PathMode, RequestPath},
    identity::tokens,
};
use cba_gate::{Caller, RequestFacts};
use cba_web::api::Problem;
use http::{
    HeaderMap, Method, StatusCode, Uri,
    header::{CONTENT_ENCODING, CONTENT_TYPE},
    request::Parts,
};

use self::credentials::Credential;
use crate::{
    cookies::TokenCookie,
    listen::{Session, declared_length},
    proxy::{
        Exchange, Proxy,
        forwarding::{Access, Forward},
        origins, refusal,
    },
    request::Arrival,
    signin::{self, expected_firm},
};

pub(in crate::proxy) enum Verdict {
    Answer(Box<Response>),
    Forward(Forward),
}

/// The request as it was sent, and its path as any firm but one with `rawPaths` reads it.
struct Asked<'a> {
    method: &'a str,
    uri: &'a Uri,
    canonical: Result<RequestPath<'a>, PathFault>,
}

impl<'a> Asked<'a> {
    fn path(&self, mode: PathMode) -> Result<RequestPath<'a>, PathFault> {
        if mode == PathMode::Canonical { self.canonical.clone() } else { RequestPath::read(self.uri.path(), mode) }
    }
}

impl Proxy {
    pub(in crate::proxy) async fn admit(
        &self,
        session: &mut Session,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<Verdict, Problem> {
        let (method, uri) = (session.head().method.clone(), session.head().uri.clone());
        // TRACE would show the client the signed context that is meant for the service.
        if [Method::TRACE, Method::CONNECT].iter().any(|barred| method.as_str().eq_ignore_ascii_case(barred.as_str())) {
            return Err(refusal::method_not_allowed());
        }
        let asked =
            Asked { method: method.as_str(), uri: &uri, canonical: RequestPath::read(uri.path(), PathMode::Canonical) };
        let directory = &self.core.app.directory;
        let is_own =
            |path: &RequestPath| signin::is_own_path(path.plain().as_str(), arrival.jar.firm_host(), directory);
        let is_own = asked.canonical.as_ref().is_ok_and(is_own);
        // Until its firm is known, an odd path may yet be one that goes as it was sent.
        let is_odd = !asked.canonical.as_ref().is_ok_and(|path| path.forwarded() == uri.path());
        if is_odd && (is_own || !directory.cluster().any_takes_raw_paths) {
            set_path(session, &asked.path(PathMode::Canonical).map_err(Error::from)?)?;
        }
        if origins::is_preflight(session.head()) {
            return self.preflight(&session.head().headers, exchange);
        }
        if is_own {
            return Box::pin(self.serve_own(session, arrival, exchange))
                .await
                .map(|answer| Verdict::Answer(answer.into()));
        }
        match self.public_access(session, &asked, arrival)? {
            Some(access) => Box::pin(self.admit_public(access, session, arrival, exchange)).await,
            None => self.admit_member(session, &asked, arrival, exchange).await,
        }
    }

    async fn admit_member(
        &self,
        session: &mut Session,
        asked: &Asked<'_>,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<Verdict, Problem> {
        let (gate, request) = (&self.core.app.gate, session.head());
        let credential = Credential::of(&request.headers, arrival.jar);
        let has_bearer = credential.is_bearer();
        let caller = match credential {
            Credential::Bearer(token) => gate.authenticate(&token).await?,
            Credential::Cookie(token) => self.authenticate_browser(token, request, arrival, exchange).await?,
            Credential::Missing => return Err(tokens::missing().into()),
        };
        exchange.tally.caller = Some(caller.clone());
        expected_firm::check_host(arrival.jar.firm_host(), caller.firm_id())?;
        if let Some(url) = &caller.principal.firm.record.url
            && !has_bearer
            && arrival.jar.firm_host().is_none()
        {
            return refusal::to_own_host(url, request, arrival.jar).map(|answer| Verdict::Answer(answer.into()));
        }
        expected_firm::check_header(&request.headers, Some(caller.firm_id()))?;

        let path = asked.path(caller.principal.firm.path_mode()).map_err(Error::from)?;
        set_path(session, &path)?;
        let matched = gate.route(&caller, asked.method, &path)?;
        exchange.tally.route = Some(matched.route.clone());
        let caller = if matched.asks_for_step_up() {
            Box::pin(gate.with_latest_factor(caller, &matched)).await?
        } else {
            caller
        };
        let body = if matched.reads_body() { Some(Box::pin(read_body(session)).await?) } else { None };
        let permit =
            gate.authorize(&caller, &matched, facts(session.head(), body.as_ref(), arrival.client.address)).await?;

        let affinity = affinity_of(&caller);
        let mut forward = self.forward(Access::Member(caller, permit), session.head(), arrival).await?;
        (forward.has_own_authorization, forward.affinity, forward.body) = (has_bearer, affinity, body);
        Ok(Verdict::Forward(forward))
    }

    /// Only a firm's own host has public paths.
    fn public_access(
        &self,
        session: &mut Session,
        asked: &Asked<'_>,
        arrival: &Arrival,
    ) -> Result<Option<Access>, Problem> {
        let Some(firm_id) = arrival.jar.firm_host() else { return Ok(None) };
        let cluster = self.core.app.directory.cluster();
        let Some(firm) = cluster.firms.get(&firm_id).filter(|firm| !firm.record.public_paths.is_empty()) else {
            return Ok(None);
        };
        let path = asked.path(firm.path_mode()).map_err(Error::from)?;
        let Some(permit) = self.core.app.gate.permit_public(firm, asked.method, &path)? else { return Ok(None) };
        set_path(session, &path).map(|()| Some(Access::Public(permit)))
    }

    async fn admit_public(
        &self,
        access: Access,
        session: &mut Session,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) -> Result<Verdict, Problem> {
        (exchange.tally.label, exchange.tally.firm) = ("public", Some(access.firm().record.id));
        let request = session.head();
        let mut forward = self.forward(access, request, arrival).await?;
        // On another upstream, the service would replace the session cookie of someone who is at work.
        if let Some(token) = arrival.jar.get(&request.headers, TokenCookie::Firm)
            && let Ok(caller) = self.core.app.gate.authenticate(token).await
        {
            forward.affinity = affinity_of(&caller);
        }
        Ok(Verdict::Forward(forward))
    }

    async fn forward(&self, access: Access, request: &Parts, arrival: &Arrival) -> Result<Forward, Problem> {
        if declared_length(&request.headers).is_some_and(|length| length > self.core.config.http.proxied_body_bytes) {
            return Err(refusal::body_too_large(&self.core.config));
        }
        let (service, lane) = (self.core.upstreams.service(access.firm()).await, access.lane());
        let slot = service.take_slot(lane).map_err(|limit| refusal::firm_busy(lane, limit))?;
        Ok(Forward::new(access, slot, request, arrival))
    }

    fn preflight(&self, request: &HeaderMap, exchange: &mut Exchange) -> Result<Verdict, Problem> {
        exchange.tally.label = "preflight";
        self.origins.allowed(request).ok_or_else(refusal::foreign_origin)?;
        let mut response = Response::new(Body::empty());
        *response.status_mut() = StatusCode::NO_CONTENT;
        *response.headers_mut() = origins::preflight_headers(request);
        Ok(Verdict::Answer(response.into()))
    }
}

fn affinity_of(caller: &Caller) -> Option<u128> {
    caller.bearer.session_id.map(|session| session.as_u128())
}

async fn read_body(session: &mut Session) -> Result<Bytes, Problem> {
    if declared_length(&session.head().headers).is_some_and(|length| length > MAX_BODY_BYTES as u64) {
        return Err(refusal::read_body_too_large(MAX_BODY_BYTES));
    }
    session.invite_body().await.map_err(|_| refusal::unreadable_request())?;
    let mut body = Vec::new();
    while !session.is_body_done()
        && let Some(chunk) = session.read_chunk().await.map_err(|_| refusal::unreadable_request())?
    {
        body.extend_from_slice(&chunk);
        if body.len() > MAX_BODY_BYTES {
            return Err(refusal::read_body_too_large(MAX_BODY_BYTES));
        }
    }
    Ok(body.into())
}

/// Rewrites the request's target, so that the path that is authorised is the path that is forwarded.
fn set_path(session: &mut Session, path: &RequestPath<'_>) -> Result<(), Problem> {
    let uri = &session.head().uri;
    if path.forwarded() != uri.path() {
        let query = uri.query().map(|query| format!("?{query}")).unwrap_or_default();
        let target = Uri::builder().path_and_query(format!("{}{query}", path.forwarded())).build();
        session.set_uri(target.map_err(|_| refusal::unreadable_request())?);
    }
    Ok(())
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
