//! AuthZEN to the letter, and its questions in the decision log.

use super::Office;
use crate::{
    harness::{Answer, Api, Engine, Value, both_engines, eventually, json, pluck},
    policies::modules::{answering, reacting, refusing},
};

both_engines!(
    an_evaluation_is_logged_shadowed_and_replayed,
    policies_see_free_form_properties_and_the_context,
    a_request_is_read_as_strictly_as_the_standard_asks,
    paging_ends_and_membership_is_of_the_firm,
);

const EVALUATION: &str = "/access/v1/evaluation";

async fn open(engine: Engine) -> (Office, Api) {
    let office = Office::open(engine).await;
    office.person("chief", &[json!({ "roles": ["approver"] })]).await;
    let service = office.world.node.admin.bearer(&office.world.service_key(101).await.1);
    (office, service)
}

/// A question that is allowed, with some of its parts replaced.
fn question(changes: Value) -> Value {
    let mut question = json!({
        "subject": { "type": "user", "id": "chief" },
        "action": { "name": "orders:read" },
        "resource": { "type": "department", "id": "sales" },
    });
    question.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    question
}

async fn install(office: &Office, module: Vec<u8>, role: &str) {
    let admin = &office.world.admin;
    let version = admin.request("POST", "/v1/policies/guard/versions").body(module).await.expect(201);
    admin.put("/v1/policies/guard", json!({ role: version["version"] })).await.expect(200);
}

async fn logged(office: &Office, kind: &str, count: u64) -> Answer {
    let read = || office.world.admin.get(&format!("/v1/decisions?kind={kind}"));
    eventually(&format!("{count} of {kind} are logged"), async || read().await["total"].as_u64() >= Some(count)).await;
    let log = read().await;
    assert_eq!(log["total"], count, "{}", log.text());
    log
}

async fn an_evaluation_is_logged_shadowed_and_replayed(engine: Engine) {
    let (office, service) = open(engine).await;
    office.person("nobody", &[]).await;
    install(&office, refusing("from-a-phone"), "shadowVersion").await;
    let on_a_phone = question(json!({ "context": { "device": "from-a-phone" } }));
    // A search asks about everybody, and none of it is anybody's request.
    service.post("/access/v1/search/subject", on_a_phone.clone()).await.expect(200);
    for asked in [on_a_phone.clone(), question(json!({}))] {
        assert_eq!(service.post(EVALUATION, asked).await["decision"], true);
    }
    service.post(EVALUATION, question(json!({ "subject": { "type": "user", "id": "nobody" } }))).await.expect(200);
    assert_eq!(logged(&office, "denial", 1).await.column("username"), ["nobody"]);
    let first = logged(&office, "first", 1).await;
    assert_eq!(
        (&first["items"][0]["rule"], &first["items"][0]["input"]["context"]),
        (&json!("AuthZEN orders:read"), &on_a_phone["context"])
    );
    logged(&office, "shadow", 1).await;
    let replay = office.world.admin.request("POST", "/v1/policies/guard/versions/1/replay").await.expect(200);
    assert_eq!(pluck(&replay["cases"], "username"), json!(["chief"]));

    install(&office, reacting("from-a-phone", "unreachable", ""), "activeVersion").await;
    service.post(EVALUATION, on_a_phone).await.refused(503, "policy_failed");
    assert!(logged(&office, "denial", 2).await.string("/items/0/policies/1/failure").contains("trapped"));
}

async fn policies_see_free_form_properties_and_the_context(engine: Engine) {
    let (office, service) = open(engine).await;
    install(&office, answering(r#""team":["a","b"]"#, r#"{"allow":false,"message":{"sr":"Ne."}}"#), "activeVersion")
        .await;
    let told = json!({ "team": ["a", "b"], "public": "perhaps" });
    for (number, part) in (1..).zip(["subject", "action", "resource", "context"]) {
        let mut asked = question(json!({}));
        assert_eq!(service.post(EVALUATION, asked.clone()).await["decision"], true);
        *if part == "context" { &mut asked[part] } else { &mut asked[part]["properties"] } = told.clone();
        let answer = service.post(EVALUATION, asked).await.expect(200);
        assert_eq!(answer["context"]["message"], json!({ "sr": "Ne.", "en": "Ne." }), "{part}");
        let input = &logged(&office, "denial", number).await["items"][0]["input"][part];
        assert_eq!(if part == "context" { input } else { &input["properties"] }, &told, "{part}");
    }
    let batch = question(json!({ "context": told, "evaluations": [{}, { "context": {} }] }));
    assert_eq!(
        pluck(&service.post("/access/v1/evaluations", batch).await["evaluations"], "decision"),
        json!([false, true])
    );
}

async fn a_request_is_read_as_strictly_as_the_standard_asks(engine: Engine) {
    let (_office, service) = open(engine).await;
    let deep = (0..20).fold(json!(1), |inner, _| json!({ "a": inner }));
    for path in ["evaluation", "evaluations", "search/subject", "search/resource", "search/action"] {
        let path = format!("/access/v1/{path}");
        let send = || service.request("POST", &path).body(question(json!({})).to_string());
        send().await.expect(200);
        for (content_type, status) in
            [("text/plain", 400), ("application/x-www-form-urlencoded", 200), ("Application/JSON; charset=utf-8", 200)]
        {
            send().header("content-type", content_type).await.expect(status);
        }
        for faulty in [
            json!({ "subject": ["user", "chief", null] }),
            json!({ "action": ["orders:read", null] }),
            json!({ "resource": { "type": "firm", "id": "101", "properties": [] } }),
            json!({ "context": "now" }),
            json!({ "context": { "note": "x".repeat(17 << 10) } }),
            json!({ "context": deep }),
        ] {
            service.post(&path, question(faulty)).await.expect(400);
        }
    }
    let items =
        json!([{ "resource": { "id": "sales" } }, {}, { "action": {} }, { "subject": ["user", "chief", null] }, 7]);
    let batch = service.post("/access/v1/evaluations", question(json!({ "evaluations": items }))).await.expect(200);
    assert_eq!(pluck(&batch["evaluations"], "decision"), json!([false, true, false, false, false]));
    for (index, field) in [(0, "resource.type"), (2, "action.name"), (3, "subject")] {
        assert_eq!(batch["evaluations"][index]["context"]["error"]["status"], 400);
        assert!(
            batch.string(&format!("/evaluations/{index}/context/error/message")).starts_with(field),
            "{}",
            batch.text()
        );
    }
}

async fn paging_ends_and_membership_is_of_the_firm(engine: Engine) {
    let (_office, service) = open(engine).await;
    let search = |changes| service.post("/access/v1/search/action", question(changes));
    let none = search(json!({ "page": { "limit": 0 } })).await.expect(200);
    assert_eq!(none.json, json!({ "page": { "next_token": "", "count": 0 }, "results": [] }));
    let page = json!({ "token": search(json!({ "page": { "limit": 1 }, "context": { "a": 1 } })).await["page"]["next_token"] });
    search(json!({ "page": page, "context": { "a": 1 } })).await.expect(200);
    search(json!({ "page": page, "context": { "a": 2 } })).await.expect(400);

    let on_the_firm = search(json!({ "resource": { "type": "firm", "id": "101" } })).await;
    assert_eq!(
        pluck(&on_the_firm["results"], "name"),
        json!(["auth:me", "firm:access", "orders:approve", "orders:read"])
    );
    assert_eq!(pluck(&search(json!({})).await["results"], "name"), json!(["orders:approve", "orders:read"]));
}
