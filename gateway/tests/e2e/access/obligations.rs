//! What the firm's service is told to check.

use super::{Office, up_to};
use crate::harness::{Engine, Member, Value, both_engines, json};

both_engines!(
    a_partial_grant_becomes_obligations_and_is_denied_where_none_apply,
    a_list_too_large_for_a_header_is_fetched_whole,
);

async fn obligations(member: &Member, method: &str, path: &str) -> Value {
    member.api.request(method, path).await.expect(200).context()["obligations"].clone()
}

async fn a_partial_grant_becomes_obligations_and_is_denied_where_none_apply(engine: Engine) {
    let office = Office::open(engine).await;
    let world = &office.world;
    let seller = office
        .person("seller", &[json!({ "roles": ["approver"], "scopeUnitId": office.sales, "limit": up_to("5000") })])
        .await;
    let units = json!({ "department": ["sales", "vendor"] });
    assert_eq!(obligations(&seller, "GET", "/orders").await, json!({ "anyOf": [{ "units": units }] }));
    assert_eq!(
        obligations(&seller, "POST", "/orders/1/approve").await,
        json!({ "anyOf": [{ "units": units, "limit": up_to("5000") }] })
    );
    assert_eq!(obligations(&seller, "GET", "/units/sales/orders").await, json!(null));
    seller.api.get("/totals").await.expect(403);

    let lead = office.person("lead", &[json!({ "roles": ["lead"] })]).await;
    lead.api.get("/orders").await.expect(403);
    world.map(101, &lead.id, json!({ "korid": 17 })).await;
    world.join(&world.unit(101, "team", "a1", &[]).await, &lead.id).await;
    assert_eq!(obligations(&lead, "GET", "/orders").await, json!({ "anyOf": [{ "owner": 17 }, { "teams": ["a1"] }] }));
    world.grant(101, &lead.id, json!({ "capabilities": ["orders:read"] })).await;
    assert_eq!(obligations(&lead, "GET", "/orders").await, json!(null));
}

async fn a_list_too_large_for_a_header_is_fetched_whole(engine: Engine) {
    let office = Office::open(engine).await;
    let beneath = |n| json!({ "kind": "location", "key": format!("polica-{n}"), "parents": [{ "kind": "department", "key": "accounting" }] });
    let units: Vec<_> = (0..500).map(beneath).collect();
    office.world.admin.post("/v1/units/bulk", json!({ "firmId": 101, "units": units })).await.expect(200);
    let scoped = |scope: &str| [json!({ "roles": ["approver"], "scopeUnitId": scope })];
    let context_of = async |name, scope| {
        let received = office.person(name, &scoped(scope)).await.api.get("/orders").await.expect(200);
        (received.string("/headers/x-cba-context"), received.context()["obligations"].clone())
    };
    let ((context, reference), (other_context, _)) =
        (context_of("keeper", &office.accounting).await, context_of("chief", &office.hq).await);
    assert!(context.len() < 1024);
    assert_eq!(reference.as_object().unwrap().len(), 1);

    let (path, second) = (reference["ref"].as_str().unwrap(), office.world.second_gateway().await);
    let fetched = second.public.bearer(&context).get(path).await.expect(200);
    assert_eq!(fetched["anyOf"][0]["units"]["location"].as_array().unwrap().len(), 500);
    office.world.public.bearer(&other_context).get(path).await.expect(404);
    office.world.advance(300);
    office.world.public.bearer(&context).get(path).await.refused(401, "token_expired");
}
