//! The OpenID AuthZEN Authorization API.

use super::{Office, up_to};
use crate::harness::{Api, Engine, Value, both_engines, json, pluck};

both_engines!(
    a_true_leaves_nothing_unchecked,
    a_key_learns_nothing_about_another_firm,
    a_batch_takes_defaults_and_stops_as_asked,
    searches_list_the_nearest_first_and_page,
    a_faulty_request_is_a_400_and_discovery_names_the_endpoints,
);

async fn service(office: &Office) -> Api {
    office.world.node.admin.bearer(&office.world.service_key(101).await.1)
}

fn question(username: &str, action: &str, unit: &str, properties: Value) -> Value {
    json!({
        "subject": { "type": "user", "id": username, "properties": { "ignored": true } },
        "action": { "name": action },
        "resource": { "type": "department", "id": unit, "properties": properties },
        "context": { "time": "1985-10-26T01:22-07:00" },
    })
}

async fn a_true_leaves_nothing_unchecked(engine: Engine) {
    let office = Office::open(engine).await;
    let service = service(&office).await;
    office
        .person("manager", &[json!({ "roles": ["approver"], "scopeUnitId": office.finance, "limit": up_to("5000") })])
        .await;
    let lead = office.person("lead", &[json!({ "roles": ["lead"] })]).await;
    office.world.map(101, &lead.id, json!({ "korid": 17 })).await;
    office.world.join(&office.world.unit(101, "team", "a1", &[]).await, &lead.id).await;
    for (username, action, unit, properties, decision) in [
        ("Manager", "orders:approve", "accounting", json!({ "amount": 5000, "currency": "EUR" }), true),
        ("manager", "orders:approve", "accounting", json!({ "amount": "5000.01", "currency": "EUR" }), false),
        ("manager", "orders:approve", "accounting", json!({ "amount": 1 }), false),
        ("manager", "orders:approve", "accounting", json!({}), false),
        ("manager", "orders:read", "sales", json!({}), false),
        ("manager", "orders:unknown", "accounting", json!({}), false),
        ("lead", "orders:read", "sales", json!({}), false),
        ("lead", "orders:read", "sales", json!({ "owner": 17 }), true),
        ("lead", "orders:read", "sales", json!({ "owner": "18", "team": "a1" }), true),
        ("lead", "orders:read", "sales", json!({ "owner": 18, "team": "b1" }), false),
    ] {
        let asked = question(username, action, unit, properties);
        assert_eq!(
            service.post("/access/v1/evaluation", asked.clone()).await.expect(200)["decision"],
            decision,
            "{asked}"
        );
    }
}

async fn a_key_learns_nothing_about_another_firm(engine: Engine) {
    let office = Office::open(engine).await;
    let (service, other) = (service(&office).await, office.world.firm(102).await);
    let both = office.world.user("both", &[office.firm.group, other.group]).await;
    let stranger = office.world.user("stranger", &[other.group]).await;
    for user in [&both, &stranger] {
        office.world.grant(102, &user.id, json!({ "roles": ["approver"] })).await;
    }
    let ask = async |username: &str, action: &str, firm: &str| {
        let mut asked = question(username, action, "", json!({}));
        asked["resource"] = json!({ "type": "firm", "id": firm });
        service.post("/access/v1/evaluation", asked).await.expect(200).json
    };
    assert_eq!(ask("both", "firm:access", "101").await, json!({ "decision": true }));
    assert_eq!(ask("both", "firm:access", "102").await["decision"], false);
    assert_eq!(ask("both", "orders:read", "101").await["decision"], false);
    assert_eq!(ask("stranger", "firm:access", "101").await, ask("nobody", "firm:access", "101").await);
    let members = service.post("/access/v1/search/subject", question("", "firm:access", "hq", json!({}))).await;
    assert_eq!(members["results"], json!([{ "type": "user", "id": "both" }]));
}

async fn a_batch_takes_defaults_and_stops_as_asked(engine: Engine) {
    let office = Office::open(engine).await;
    let service = service(&office).await;
    office.person("manager", &[json!({ "roles": ["approver"], "scopeUnitId": office.finance })]).await;
    let mut batch = question("manager", "orders:read", "finance", json!({}));
    assert_eq!(service.post("/access/v1/evaluations", batch.clone()).await.json, json!({ "decision": true }));
    let at = |id: Value| json!({ "resource": { "type": "department", "id": id } });
    batch["evaluations"] = json!([{}, at(json!("sales")), at(json!(null)), at(json!("accounting"))]);
    let all = service.post("/access/v1/evaluations", batch.clone()).await.expect(200);
    assert_eq!(pluck(&all["evaluations"], "decision"), json!([true, false, false, true]));
    assert_eq!(all["evaluations"][2]["context"]["error"]["status"], 400);
    for (semantic, decisions) in
        [("deny_on_first_deny", json!([true, false])), ("permit_on_first_permit", json!([true]))]
    {
        batch["options"] = json!({ "evaluations_semantic": semantic });
        assert_eq!(
            pluck(&service.post("/access/v1/evaluations", batch.clone()).await["evaluations"], "decision"),
            decisions
        );
    }
}

async fn searches_list_the_nearest_first_and_page(engine: Engine) {
    let office = Office::open(engine).await;
    let service = service(&office).await;
    let scopes = [
        ("anywhere", None),
        ("chief", Some(&office.hq)),
        ("manager", Some(&office.finance)),
        ("near", Some(&office.accounting)),
        ("seller", Some(&office.sales)),
    ];
    for (name, scope) in scopes {
        office.person(name, &[json!({ "roles": ["approver"], "scopeUnitId": scope })]).await;
    }
    for (what, field, expected) in [
        ("subject", "id", json!([["near", "manager"], ["chief", "anywhere"]])),
        ("resource", "id", json!([["accounting", "finance"], ["hq", "sales"], ["vendor"]])),
        ("action", "name", json!([["orders:approve", "orders:read"]])),
    ] {
        let (path, mut pages) = (format!("/access/v1/search/{what}"), Vec::new());
        let mut search = question("chief", "orders:read", "accounting", json!({}));
        search["page"] = json!({ "limit": 2 });
        while search["page"]["token"] != "" {
            let page = service.post(&path, search.clone()).await.expect(200);
            pages.push(pluck(&page["results"], field));
            search["page"]["token"] = page["page"]["next_token"].clone();
            let mut other = search.clone();
            other["resource"]["type"] = json!("team");
            service.post(&path, other).await.expect(if search["page"]["token"] == "" { 200 } else { 400 });
        }
        assert_eq!(json!(pages), expected, "{what}");
    }
}

async fn a_faulty_request_is_a_400_and_discovery_names_the_endpoints(engine: Engine) {
    let office = Office::open(engine).await;
    let service = service(&office).await.header("x-request-id", "abc-123");
    let discovered = office.world.node.admin.get("/.well-known/authzen-configuration").await.expect(200);
    assert_eq!(discovered["policy_decision_point"], service.url);
    for endpoint in ["access_evaluation", "access_evaluations", "search_subject", "search_resource", "search_action"] {
        let path = discovered.string(&format!("/{endpoint}_endpoint")).replace(&service.url, "");
        let mut asked = question("nobody", "orders:read", "hq", json!({}));
        assert_eq!(service.post(&path, asked.clone()).await.expect(200).header("x-request-id"), "abc-123");
        asked["subject"] = json!({ "id": "no type" });
        service.post(&path, asked).await.expect(400);
        service.post(&path, json!({})).await.expect(400);
    }
}
