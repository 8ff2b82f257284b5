//! `cba policy new` and `test`, which need no gateway. scripts/check-policies also builds the new project.

use std::fs;

use tempfile::TempDir;

use super::modules::{reacting, refusing};
use crate::harness::{Finished, Value, cba, json, run};

async fn policy(folder: &TempDir, arguments: &[&str]) -> Finished {
    run(cba(&["policy"]).args(arguments).current_dir(folder)).await
}

#[tokio::test]
async fn a_new_project_carries_the_whole_sdk_and_overwrites_nothing() {
    let folder = TempDir::new().unwrap();
    policy(&folder, &["new", "month-end"]).await.succeeded();
    let project = folder.path().join("month-end");
    let manifest: toml::Table = fs::read_to_string(project.join("Cargo.toml")).unwrap().parse().unwrap();
    assert_eq!(manifest["package"]["name"].as_str(), Some("month-end"));
    for source in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../policies/sdk/src")).unwrap() {
        let source = source.unwrap();
        assert_eq!(fs::read(project.join("sdk/src").join(source.file_name())).ok(), fs::read(source.path()).ok());
    }

    fs::write(project.join("src/lib.rs"), "edited").unwrap();
    policy(&folder, &["new", "month-end"]).await.failed("cannot create the folder month-end");
    assert_eq!(fs::read_to_string(project.join("src/lib.rs")).unwrap(), "edited");
    policy(&folder, &["new", "Month \"End\""]).await.failed("cannot name a policy");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[tokio::test]
async fn test_fails_when_a_case_does() {
    let folder = TempDir::new().unwrap();
    let cases = json!([
        { "name": "reading passes", "input": { "request": { "method": "GET" } }, "expect": { "allow": true } },
        { "name": "deleting does not", "input": { "request": { "method": "DELETE" } }, "expect": { "allow": false } },
    ]);
    for (file, content) in [
        ("cases.json", cases.to_string().into_bytes()),
        ("typo.json", cases.to_string().replace("method", "verb").into_bytes()),
        ("right.wasm", refusing("DELETE")),
        ("wrong.wasm", refusing("PUT")),
        ("trapping.wasm", reacting("DELETE", "unreachable", "")),
    ] {
        fs::write(folder.path().join(file), content).unwrap();
    }
    let output = policy(&folder, &["test", "right.wasm", "cases.json"]).await.succeeded();
    assert_eq!(output, "ok      reading passes\nok      deleting does not\n\n2 passed, 0 failed\n");

    let wrong = policy(&folder, &["test", "wrong.wasm", "cases.json"]).await.failed("1 of 2 cases failed");
    assert!(wrong.stdout.contains("FAILED  deleting does not\n        expected a denial, got {\"allow\":true}"));
    // A trap must not pass for a denial.
    let trapped = policy(&folder, &["test", "trapping.wasm", "cases.json", "--json"]).await.failed("1 of 2");
    let report: Value = serde_json::from_str(&trapped.stdout).unwrap();
    assert!(report["cases"][1]["fault"].as_str().unwrap().contains("trapped"));

    policy(&folder, &["test", "right.wasm", "typo.json"]).await.failed("no field input.request.verb");
    policy(&folder, &["test", "cases.json", "cases.json"]).await.failed("not a binary WebAssembly module");
}
