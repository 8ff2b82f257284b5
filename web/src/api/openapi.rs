//! Completes the OpenAPI document with what holds for every route, and serves it.

use axum::{Router, http::header, routing::get};
use bytes::Bytes;
use utoipa::{
    OpenApi,
    openapi::{
        self, ContentBuilder, Ref, RefOr, ResponseBuilder, Schema,
        path::Operation,
        security::{Http, HttpAuthScheme, SecurityScheme},
    },
};
use utoipa_axum::router::OpenApiRouter;

use super::problem::Document;
use crate::App;

#[derive(OpenApi)]
#[openapi(
    info(title = "CBA Gateway", description = "Sign-in, administration and AuthZEN. Errors are RFC 9457 problem documents."),
    components(schemas(Document)),
    security(("bearer" = []))
)]
struct Common;

pub fn route(routes: openapi::OpenApi) -> Router<App> {
    let mut document = Common::openapi().merge_from(routes);
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    document.components.get_or_insert_default().add_security_scheme("bearer", bearer);

    let problem = ContentBuilder::new().schema(Some(Ref::from_schema_name("Problem"))).build();
    let refusal = ResponseBuilder::new().description("A refusal").content("application/problem+json", problem).build();
    for operation in operations(&mut document) {
        for response in operation.responses.responses.values_mut() {
            if let RefOr::T(response) = response {
                "Success".clone_into(&mut response.description);
            }
        }
        operation.responses.responses.insert("default".to_owned(), refusal.clone().into());
    }
    // These are flattened into larger records, whose other fields they must not rule out.
    for name in ["CapabilityDefinition", "RoleDefinition"] {
        if let Some(RefOr::T(Schema::Object(part))) =
            document.components.as_mut().and_then(|all| all.schemas.get_mut(name))
        {
            part.additional_properties = None;
        }
    }
    let json = Bytes::from(document.to_json().unwrap_or_default());
    Router::new().route("/openapi.json", get(|| async { ([(header::CONTENT_TYPE, "application/json")], json) }))
}

/// Lists the routes under one heading.
pub fn tagged(tag: &str, mut routes: OpenApiRouter<App>) -> OpenApiRouter<App> {
    operations(routes.get_openapi_mut()).for_each(|operation| operation.tags = Some(vec![tag.to_owned()]));
    routes
}

fn operations(document: &mut openapi::OpenApi) -> impl Iterator<Item = &mut Operation> {
    let items = document.paths.paths.values_mut();
    items.flat_map(|item| [&mut item.get, &mut item.post, &mut item.put, &mut item.patch, &mut item.delete]).flatten()
}
