//! Reads bodies, queries and paths, with refusals that name the field.

use axum::{
    body::Body,
    extract::{FromRequest, FromRequestParts, Request},
    http::request::Parts,
    response::{IntoResponse, Response},
};
use cba_directory::{Error, Kind, text};
use futures_util::StreamExt;
use serde::{Serialize, de::DeserializeOwned};

use super::Problem;
use crate::App;

pub struct Json<T>(pub T);
pub struct Query<T>(pub T);
pub struct Path<T>(pub T);

/// `limit` names the setting in the refusal.
pub async fn read_body(body: Body, limit: &str, max_bytes: usize) -> Result<Vec<u8>, Error> {
    let (mut bytes, mut chunks) = (Vec::new(), body.into_data_stream());
    while let Some(chunk) = chunks.next().await {
        let chunk = chunk.map_err(|_| Error::new(Kind::Malformed, "unreadable_body", text!("unreadable-body")))?;
        if bytes.len() + chunk.len() > max_bytes {
            return Err(Error::too_large(limit, max_bytes));
        }
        bytes.extend_from_slice(&chunk);
    }
    Ok(bytes)
}

impl App {
    pub async fn json_body(&self, body: Body) -> Result<Vec<u8>, Error> {
        read_body(body, "limits.json_body_bytes", self.directory.settings().limits.json_body_bytes as usize).await
    }
}

impl<T: DeserializeOwned> Json<T> {
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        // The syntax is checked first, so that whatever fails afterwards is some field's fault.
        if let Err(cause) = serde_json::from_slice::<serde::de::IgnoredAny>(bytes) {
            return Err(Error::new(Kind::Malformed, "malformed_json", text!("malformed-json", cause = cause)));
        }
        // serde would also fill a record's fields from an array, by position.
        if !bytes.trim_ascii_start().starts_with(b"{") {
            return Err(field_fault("", "expected an object"));
        }
        let value = serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_slice(bytes));
        value.map(Self).map_err(|error| field_fault(&error.path().to_string(), &error.inner().to_string()))
    }
}

impl<T: DeserializeOwned> FromRequest<App> for Json<T> {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Result<Self, Problem> {
        Ok(Self::parse(&app.json_body(request.into_body()).await?)?)
    }
}

impl<T: Serialize> IntoResponse for Json<T> {
    fn into_response(self) -> Response {
        axum::Json(self.0).into_response()
    }
}

impl<T: DeserializeOwned> FromRequestParts<App> for Query<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &App) -> Result<Self, Problem> {
        // A parameter with no value counts as absent, as an empty form field does.
        let pairs = parts.uri.query().unwrap_or_default().split('&');
        let query = pairs
            .filter(|pair| pair.split_once('=').is_none_or(|(_, value)| !value.is_empty()))
            .collect::<Vec<_>>()
            .join("&");
        let value = serde_path_to_error::deserialize(serde_html_form::Deserializer::from_bytes(query.as_bytes()));
        value.map(Self).map_err(|error| field_fault(&error.path().to_string(), &error.inner().to_string()).into())
    }
}

impl<T: DeserializeOwned + Send> FromRequestParts<App> for Path<T> {
    type Rejection = Problem;

    /// An id that is not well formed names no record.
    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Problem> {
        let path = axum::extract::Path::from_request_parts(parts, app).await;
        path.map(|path| Self(path.0)).map_err(|_| Error::not_found().into())
    }
}

fn field_fault(path: &str, message: &str) -> Error {
    let path = path.trim_start_matches('.');
    if let Some((field, _)) = message.strip_prefix("missing field `").and_then(|rest| rest.split_once('`')) {
        return Error::invalid(
            if path.is_empty() { field.to_owned() } else { format!("{path}.{field}") },
            text!("required"),
        );
    }
    let message = message.rsplit_once(" at line ").map_or(message, |(message, _)| message);
    // serde quotes the value that it found, which may be a password.
    let cause = match message.rsplit_once(", expected ") {
        Some((found, expected)) if found.starts_with("invalid ") => format!("expected {expected}"),
        _ => message.to_owned(),
    };
    Error::invalid(if path.is_empty() { "body" } else { path }, text!("unreadable-value", cause = cause))
}
