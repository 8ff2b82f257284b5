//! The OpenAPI document is committed, so that a change to the API shows in review.

use super::project_path;
use crate::harness::{Engine, Value, World};

async fn served() -> Value {
    World::start(Engine::Sqlite).await.node.admin.get("/openapi.json").await.expect(200).json
}

#[tokio::test]
async fn the_committed_document_is_the_served_one() {
    let (served, path) = (format!("{:#}\n", served().await), project_path("docs/openapi.json"));
    if std::env::var_os("CBA_UPDATE_OPENAPI").is_some() {
        std::fs::write(&path, &served).unwrap();
    }
    let is_current = std::fs::read_to_string(path).unwrap() == served;
    assert!(is_current, "the API has changed: run this test with CBA_UPDATE_OPENAPI=1, and review the difference");
}

#[tokio::test]
async fn every_reference_in_it_resolves() {
    let document = served().await;
    let text = document.to_string();
    let references: Vec<_> = text.split(r##""$ref":"#"##).skip(1).filter_map(|rest| rest.split('"').next()).collect();
    assert!(references.len() > 100);
    for reference in references {
        assert!(document.pointer(reference).is_some(), "{reference}");
    }
}
