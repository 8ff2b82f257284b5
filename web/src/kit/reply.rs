//! What a screen answers, and the addresses that it leads to.

use std::sync::{Arc, PoisonError};

use axum::response::{IntoResponse, Redirect, Response};
use cba_directory::{Error, Kind, Result, identity::sessions::SETUP_REQUIRED};
use http::{HeaderValue, StatusCode, header};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::{Page, SignedInVisit, Visit, guard, html};
use crate::api::Problem;

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

pub type Outcome = Result<Reply>;

pub enum Reply {
    Page(Box<Page>),
    Redirect(String),
    File(Box<Response>),
}

/// A path with those of the parameters that have a value.
pub fn address(path: &str, parameters: &[(&str, &str)]) -> String {
    parameters.iter().filter(|(_, value)| !value.is_empty()).fold(path.to_owned(), |address, (name, value)| {
        let [name, value] = [name, value].map(|text| utf8_percent_encode(text, RESERVED));
        format!("{address}{}{name}={value}", if address.contains('?') { '&' } else { '?' })
    })
}

impl Reply {
    pub fn go(path: impl Into<String>) -> Outcome {
        Ok(Self::Redirect(path.into()))
    }

    /// The page at `path` then shows the message `done--{what}`.
    pub fn done(path: impl AsRef<str>, what: &str) -> Outcome {
        Self::go(address(path.as_ref(), &[("done", what)]))
    }

    pub fn file(content_type: &'static str, name: &str, content: Vec<u8>) -> Outcome {
        Ok(Self::File(Box::new(crate::api::download(content_type, name, content))))
    }
}

impl Visit {
    /// The address of one of this place's own pages, which keeps the way back.
    pub fn own(&self, path: &str) -> String {
        address(&format!("{}{path}", self.place.root()), &[("next", self.next())])
    }

    /// `path` with this page's query, in which `name` is replaced.
    pub fn requery(&self, path: &str, name: &str, value: &str) -> String {
        let pairs = self.query.pairs.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        let kept = pairs.filter(|(key, _)| ![name, "done", "language"].contains(key));
        address(path, &kept.chain([(name, value)]).collect::<Vec<_>>())
    }

    pub fn respond(self: Arc<Self>, outcome: Outcome) -> Response {
        let problem = outcome.as_ref().err().or(self.refusal.get()).cloned().map(Problem::from);
        let mut response = match outcome.or_else(|error| self.recover(&error)) {
            Ok(Reply::Page(page)) => {
                let status = match problem.as_ref().map_or(page.status, |problem| problem.status) {
                    // A 401 would have to name an HTTP authentication scheme, and a form is none.
                    StatusCode::UNAUTHORIZED => StatusCode::FORBIDDEN,
                    status => status,
                };
                let menu =
                    SignedInVisit::of(self.clone()).map(|signed_in| self.place.menu(&signed_in)).unwrap_or_default();
                (status, axum::response::Html(page.render(&self, menu).to_string())).into_response()
            }
            Ok(Reply::Redirect(path)) => Redirect::to(&path).into_response(),
            Ok(Reply::File(response)) => *response,
            Err(error) => Problem::from(error).into_response(),
        };
        let headers = response.headers_mut();
        for (name, value) in guard::HEADERS {
            headers.insert(name, HeaderValue::from_static(value));
        }
        if let Some(seconds) = problem.and_then(|problem| problem.error.retry_after_seconds) {
            headers.insert(header::RETRY_AFTER, seconds.into());
        }
        headers.insert(header::CONTENT_SECURITY_POLICY, self.content_policy());
        for (name, value) in &*self.headers.lock().unwrap_or_else(PoisonError::into_inner) {
            headers.append(name, value.clone());
        }
        response
    }

    fn recover(&self, error: &Error) -> Outcome {
        let root = self.place.root();
        let here = self.requery(self.path(), "", "");
        let detour = |page: &str| {
            let next = if self.next().is_empty() { here.as_str() } else { self.next() };
            Reply::go(address(&format!("{root}{page}"), &[("next", if next == "/" { "" } else { next })]))
        };
        let (icon, title) = match error.kind {
            Kind::Unauthenticated => return detour("/login"),
            _ if error.code == "password_change_required" => return detour("/password"),
            _ if error.code == SETUP_REQUIRED => return detour("/step-up"),
            Kind::Forbidden if error.code != "forged_form" => ("lock", "error-forbidden"),
            Kind::NotFound => ("search", "error-not-found"),
            Kind::Internal | Kind::Unavailable => ("alert", "error-unavailable"),
            _ => ("alert", "error-refused"),
        };
        let again = self.is_posted() || matches!(error.kind, Kind::Internal | Kind::Unavailable);
        let ways = [again.then(|| self.link("error-again", here).primary()), Some(self.link("error-home", "/"))];
        let ways = html::several(ways.into_iter().flatten().map(Into::into));
        self.message(icon, title, self.reworded(&error.detail), ways).show()
    }
}
