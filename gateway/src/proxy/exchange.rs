//! The steps of one request, from its headers to the end of its answer.

use axum::response::Response;
use cba_web::api::Problem;
use futures_util::FutureExt;
use http::{HeaderMap, response};
use pingora::{Error, ErrorSource, ErrorType};

use super::{
    Proxy,
    admission::Verdict,
    forwarding::{Forward, headers},
    refusal,
    relay::BODY_TOO_LARGE,
    streams::{self, Watch},
};
use crate::{
    listen::{Line, REQUEST_ID, Session, Site},
    metrics::NONE,
    request::{Arrival, Tally, respond},
    signin::renewal::Renewal,
};

/// What the steps of one request gather.
pub(super) struct Exchange {
    pub tally: Tally,
    pub renewal: Option<Box<Renewal>>,
}

impl Site for Proxy {
    async fn serve(&self, session: &mut Session) {
        let (Some(line), config) = (Line::current(), &self.core.config) else { return };
        let arrival = Arrival::of(session.head(), &line.peer, config).locate(&self.core.app.directory);
        let mut exchange = Exchange { tally: Tally::new(self.recorder.clone(), NONE), renewal: None };
        if config.log.access {
            exchange.tally.log(session.head(), &arrival);
        }
        let problem = match self.admit(session, &arrival, &mut exchange).await {
            Ok(Verdict::Forward(mut forward)) => {
                let Err(error) = self.relay(session, &mut forward, &arrival, &mut exchange).await else { return };
                let Some(problem) = self.explain(&error, &forward).filter(|_| !session.has_begun_answer()) else {
                    return;
                };
                session.close_afterwards();
                problem
            }
            Ok(Verdict::Answer(response)) => {
                return Box::pin(self.answer(session, *response, &arrival, &mut exchange)).await;
            }
            Err(problem) => problem,
        };
        exchange.tally.refusal = Some(problem.error.code);
        let refused = exchange.tally.caller.as_ref().map(|caller| &*caller.principal);
        let response = refusal::answer(problem, refused, session.head(), &arrival, &self.core.app);
        Box::pin(self.answer(session, response, &arrival, &mut exchange)).await;
    }
}

impl Proxy {
    /// Makes the head of a service's final answer ready for the client, and starts whatever must watch its body.
    pub(super) async fn pass_on(
        &self,
        session: &mut Session,
        response: &mut response::Parts,
        forward: &mut Forward,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) {
        if streams::has_begun(response)
            && let Some(line) = Line::current()
        {
            let watch = Watch {
                app: self.core.app.clone(),
                access: forward.access.clone(),
                request: session.head().clone(),
                body: forward.body.clone(),
                client: arrival.client.address,
            };
            forward.watch = Some(watch.start(line));
            exchange.tally.becomes_stream();
        }
        exchange.tally.status = response.status.as_u16();
        self.finish_headers(session, &mut response.headers, arrival, exchange).await;
    }

    /// What to tell the client of a relay that failed; nothing if it has left.
    fn explain(&self, error: &Error, forward: &Forward) -> Option<Problem> {
        match (error.etype(), error.esource()) {
            (&BODY_TOO_LARGE, _) => Some(refusal::body_too_large(&self.core.config)),
            (
                ErrorType::InvalidHTTPHeader | ErrorType::ReadTimedout | ErrorType::Custom(_),
                ErrorSource::Downstream,
            ) => Some(refusal::unreadable_request()),
            (_, ErrorSource::Downstream) => None,
            _ => Some(forward.explain(error)),
        }
    }

    async fn answer(&self, session: &mut Session, mut response: Response, arrival: &Arrival, exchange: &mut Exchange) {
        exchange.tally.status = response.status().as_u16();
        self.finish_headers(session, response.headers_mut(), arrival, exchange).await;
        let _ = respond(session, response).await;
    }

    /// What every answer gets, whoever made it.
    async fn finish_headers(
        &self,
        session: &mut Session,
        response: &mut HeaderMap,
        arrival: &Arrival,
        exchange: &mut Exchange,
    ) {
        self.origins.mark(&session.head().headers, response);
        response.insert(REQUEST_ID, arrival.trace.request_id.clone());
        // A client that has left would never get its new refresh token.
        if let Some(renewal) = exchange.renewal.take().filter(|_| session.departure().now_or_never().is_none()) {
            headers::set_cookies(response, &Box::pin(renewal.cookies_for_answer(&self.core.app.directory)).await);
        }
    }
}
