//! Errors as RFC 9457 problem documents.

use axum::{
    body::Body,
    http::{HeaderMap, HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use cba_directory::{
    Error, Kind, Language, RefusalCode,
    identity::{sessions::STEP_UP_REQUIRED, tokens},
};
use serde::Serialize;
use serde_json::{Map, Value};
use utoipa::ToSchema;

#[derive(Clone, Debug)]
pub struct Problem {
    pub error: Box<Error>,
    pub status: StatusCode,
    members: Map<String, Value>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Problem)]
pub(crate) struct Document {
    /// `urn:cba:problem:` and the code.
    r#type: String,
    /// In English.
    title: String,
    status: u16,
    /// Stable: match on this.
    code: &'static str,
    /// In Serbian or English, by `Accept-Language`.
    detail: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    errors: Vec<FieldFault>,
    /// For a refusal that was logged. A person reads it out, or asks for access with it.
    #[serde(rename = "refusalCode", skip_serializing_if = "Option::is_none")]
    refusal_code: Option<RefusalCode>,
    #[serde(flatten)]
    #[schema(ignore)]
    members: Map<String, Value>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct FieldFault {
    field: String,
    message: String,
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        let status = match error.kind {
            Kind::Malformed => StatusCode::BAD_REQUEST,
            Kind::Unauthenticated => StatusCode::UNAUTHORIZED,
            Kind::Forbidden => StatusCode::FORBIDDEN,
            Kind::NotFound => StatusCode::NOT_FOUND,
            Kind::Conflict => StatusCode::CONFLICT,
            Kind::TooLarge => StatusCode::PAYLOAD_TOO_LARGE,
            Kind::Invalid => StatusCode::UNPROCESSABLE_ENTITY,
            Kind::TooMany => StatusCode::TOO_MANY_REQUESTS,
            Kind::Internal => StatusCode::INTERNAL_SERVER_ERROR,
            Kind::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
        };
        Self { error: Box::new(error), status, members: Map::new() }
    }
}

impl Problem {
    pub fn with_status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }

    /// Adds the fields of a record to the document.
    pub fn with_members(mut self, record: impl Serialize) -> Self {
        if let Ok(Value::Object(members)) = serde_json::to_value(record) {
            self.members.extend(members);
        }
        self
    }

    pub fn render(self, language: Language) -> Response<Vec<u8>> {
        let Self { error, status, members } = self;
        let faults =
            error.fields.iter().map(|e| FieldFault { field: e.field.clone(), message: e.message.render(language) });
        let mut title = error.code.replace('_', " ");
        title.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
        let document = Document {
            r#type: format!("urn:cba:problem:{}", error.code),
            title,
            status: status.as_u16(),
            code: error.code,
            detail: error.detail.render(language),
            errors: faults.collect(),
            refusal_code: error.refusal_code,
            members,
        };
        let mut response = Response::new(serde_json::to_vec(&document).unwrap_or_default());
        *response.status_mut() = status;
        let headers = response.headers_mut();
        headers.insert(header::CONTENT_TYPE, HeaderValue::from_static("application/problem+json"));
        headers.insert(header::CONTENT_LANGUAGE, HeaderValue::from_static(language.tag()));
        headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
        if let Some(seconds) = error.retry_after_seconds {
            headers.insert(header::RETRY_AFTER, seconds.into());
        }
        if status == StatusCode::UNAUTHORIZED {
            let challenge = match error.code {
                tokens::MISSING | "invalid_credentials" | "second_factor_required" | "invalid_code" => {
                    r#"Bearer realm="cba""#
                }
                // RFC 9470.
                STEP_UP_REQUIRED => r#"Bearer realm="cba", error="insufficient_user_authentication""#,
                _ => r#"Bearer realm="cba", error="invalid_token""#,
            };
            headers.insert(header::WWW_AUTHENTICATE, HeaderValue::from_static(challenge));
        }
        response
    }
}

/// A handler does not know the client's language, so the problem travels up to `render_deferred`.
impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        (self.status, axum::Extension(self)).into_response()
    }
}

pub(super) fn render_deferred(mut response: Response, language: Language) -> Response {
    let Some(problem) = response.extensions_mut().remove::<Problem>() else { return response };
    let (rendered, body) = problem.render(language).into_parts();
    response.headers_mut().insert(header::CONTENT_LENGTH, body.len().into());
    response.headers_mut().extend(rendered.headers);
    response.map(|_| Body::from(body))
}

pub fn language(headers: &HeaderMap, default: Language) -> Language {
    headers.get(header::ACCEPT_LANGUAGE).and_then(|value| Language::negotiate(value.to_str().ok()?)).unwrap_or(default)
}
