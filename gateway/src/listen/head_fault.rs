//! Requests that cannot be handed to a site, and their problem documents.

use cba_directory::{Error, Kind, text};
use cba_web::api::Problem;
use http::{HeaderValue, Response, StatusCode, header::CONTENT_LENGTH, request::Parts};

use super::Rules;

#[derive(Clone, Copy)]
pub(super) enum HeadFault {
    TooLarge,
    Malformed,
}

impl HeadFault {
    pub fn answer(self, rules: &Rules) -> Response<Vec<u8>> {
        let problem = match self {
            Self::TooLarge => {
                let detail = text!("headers-too-large", max = rules.header_bytes);
                Problem::from(Error::new(Kind::TooLarge, "headers_too_large", detail))
                    .with_status(StatusCode::REQUEST_HEADER_FIELDS_TOO_LARGE)
            }
            Self::Malformed => Error::new(Kind::Malformed, "unreadable_request", text!("bad-request-head")).into(),
        };
        let request_id = format!("{:032x}", fastrand::u128(..));
        tracing::debug!(request_id, refusal = problem.error.code, "refused a request's head");
        let mut response = problem.render(rules.language);
        let length = response.body().len();
        response.headers_mut().insert(CONTENT_LENGTH, length.into());
        response.headers_mut().extend(HeaderValue::try_from(request_id).map(|id| (super::REQUEST_ID, id)));
        response
    }
}

/// Whether the request names a host, in characters that a host can have.
pub(super) fn names_a_host(request: &Parts) -> bool {
    let in_header = || request.headers.get(http::header::HOST).map(HeaderValue::as_bytes);
    let host = request.uri.authority().map(|authority| authority.as_str().as_bytes()).or_else(in_header);
    host.is_some_and(|host| {
        !host.is_empty() && host.iter().all(|byte| byte.is_ascii_alphanumeric() || b".-_:[]%".contains(byte))
    })
}
