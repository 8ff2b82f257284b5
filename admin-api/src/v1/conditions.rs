//! `ETag` on reading a record, and `If-Match` on changing it.

use std::sync::Arc;

use axum::{
    body::{Body, to_bytes},
    extract::{MatchedPath, RawPathParams, Request, rejection::RawPathParamsRejection},
    middleware::{self, Next},
    response::{IntoResponse, Response},
};
use cba_directory::{Actor, Directory, Error};
use cba_web::{
    App,
    api::{Condition, Problem, RECORD_CHANGED},
};
use http::{
    HeaderMap, HeaderValue, StatusCode,
    header::{ETAG, IF_MATCH},
};
use serde_json::Value;
use utoipa::{
    IntoParams,
    openapi::{RefOr, header::Header},
};
use utoipa_axum::router::OpenApiRouter;

use crate::versions::{self, Expected, Record};

/// Names a record by the route's parameters, unless they are not well formed.
type Naming = fn(&[&str]) -> Option<Record>;

#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
#[expect(dead_code, reason = "it only describes a header")]
struct IfMatch {
    /// The record's `ETag`. If the record has changed since, the answer is 412 and nothing is saved.
    #[param(rename = "If-Match", nullable = false)]
    if_match: Option<String>,
}

/// The record that a route reads, changes or takes a step on.
fn naming(route: &str) -> Option<Naming> {
    let naming: Naming = match route {
        "/v1/users/{id}" | "/v1/users/{id}/unlock" | "/v1/users/{id}/reset-password" => {
            |at| first(at).map(Record::Account)
        }
        "/v1/groups/{id}" => |at| first(at).map(Record::Group),
        "/v1/identity-providers/{id}" => |at| first(at).map(Record::Provider),
        "/v1/firms/{id}" => |at| first(at).map(Record::Firm),
        "/v1/firms/{id}/mappings/{user_id}" => |at| Some(Record::Mapping(first(at)?, first(at.get(1..)?)?)),
        "/v1/firms/{id}/profiles" => |at| first(at).map(Record::Profiles),
        "/v1/capabilities/{key}" => |at| first(at).map(Record::Capability),
        "/v1/roles/{id}" => |at| first(at).map(Record::Role),
        "/v1/units/{id}" => |at| first(at).map(Record::Unit),
        "/v1/grant-assignments/{id}" => |at| first(at).map(Record::Grant),
        "/v1/route-tables/{name}" => |at| first(at).map(Record::RouteTable),
        "/v1/policies/{name}" | "/v1/policies/{name}/rollback" => |at| first(at).map(Record::Policy),
        "/v1/service-keys/{id}" => |at| first(at).map(Record::ServiceKey),
        _ => return None,
    };
    Some(naming)
}

fn first<T: std::str::FromStr>(parameters: &[&str]) -> Option<T> {
    parameters.first()?.parse().ok()
}

pub fn apply(mut routes: OpenApiRouter<App>) -> OpenApiRouter<App> {
    let paths = routes.get_openapi_mut().paths.paths.iter_mut();
    for (_, item) in paths.filter(|(route, _)| naming(route).is_some()) {
        if let Some(RefOr::T(found)) = item.get.as_mut().and_then(|get| get.responses.responses.get_mut("200")) {
            found.headers.insert("ETag".to_owned(), RefOr::T(Header::default()));
        }
        for change in [&mut item.post, &mut item.put, &mut item.patch, &mut item.delete].into_iter().flatten() {
            change.parameters.get_or_insert_default().extend(IfMatch::into_params(|| None).into_iter().map(RefOr::T));
        }
    }
    routes.route_layer(middleware::from_fn(serve))
}

async fn serve(
    route: MatchedPath,
    parameters: Result<RawPathParams, RawPathParamsRejection>,
    mut request: Request,
    next: Next,
) -> Response {
    let values: Vec<_> = parameters.iter().flatten().map(|(_, value)| value).collect();
    let record = naming(route.as_str()).and_then(|name| name(&values));
    if request.method().is_safe() {
        let response = next.run(request).await;
        return if record.is_some() && response.status() == StatusCode::OK { tagged(response).await } else { response };
    }
    if let Some(expected) = expected(request.headers()) {
        request.extensions_mut().insert(condition(record, expected));
    }
    let response = next.run(request).await;
    match response.extensions().get::<Problem>().filter(|problem| problem.error.code == RECORD_CHANGED) {
        Some(problem) => problem.clone().with_status(StatusCode::PRECONDITION_FAILED).into_response(),
        None => response,
    }
}

/// A tag that is weak or not well formed matches no version.
fn expected(headers: &HeaderMap) -> Option<Expected> {
    headers.get(IF_MATCH)?;
    let lines = headers.get_all(IF_MATCH).iter().filter_map(|line| line.to_str().ok());
    let tags: Vec<_> = lines.flat_map(|line| line.split(',')).map(str::trim).collect();
    if tags == ["*"] {
        return Some(Expected::Present);
    }
    let versions = tags.iter().filter_map(|tag| tag.strip_prefix('"')?.strip_suffix('"'));
    Some(Expected::OneOf(versions.map(str::to_owned).collect()))
}

fn condition(record: Option<Record>, expected: Expected) -> Condition {
    Condition(Arc::new(move |directory: &Directory, actor: &Actor| match (record.clone(), expected.clone()) {
        (Some(record), expected) => record.guard(directory, actor, expected, versions::record_changed()),
        (None, Expected::Present) => actor.clone(),
        // The address has no version, and going ahead would pretend that one was checked.
        (None, _) => actor.provided(|| async { Err(versions::record_changed()) }),
    }))
}

/// From the very body that is sent, since a second reading could find a later record.
async fn tagged(response: Response) -> Response {
    let (mut parts, body) = response.into_parts();
    let body = match to_bytes(body, usize::MAX).await {
        Ok(body) => body,
        Err(cause) => return Problem::from(Error::internal(cause)).into_response(),
    };
    let tag = serde_json::from_slice::<Value>(&body).ok().map(|record| format!("\"{}\"", versions::of(&record)));
    if let Some(tag) = tag.and_then(|tag| HeaderValue::try_from(tag).ok()) {
        parts.headers.insert(ETAG, tag);
    }
    Response::from_parts(parts, Body::from(body))
}
