//! "Why?" names the real cause, as it was logged.

use super::{Depot, approve, says};
use crate::{harness::*, policies::modules};

both_engines!(why_names_the_cause_that_was_logged, a_shadows_refusal_is_worded_too);

const NEEDS: &str = "ne daje dozvolu";

async fn why_names_the_cause_that_was_logged(engine: Engine) {
    let depot = Depot::open(engine).await;
    let (world, admin) = (&depot.world, depot.console("admin").await);
    let why = async |call| admin.clone().open(&format!("/requests/{}", depot.refused(call).await)).await.expect(200);
    let limit = json!({"max": "5000", "currency": "EUR"});
    let grant =
        depot.give(&depot.worker, json!({"roles": ["approver"], "scopeUnitId": depot.north, "limit": limit})).await;

    let over = "Ovlašćenje sa ulogom „Odobravalac“ važi za iznose do 5 000 EUR, a traženo je 9 000 EUR.";
    says(&why(approve(&depot.worker, "ns", 9000)).await, &[over, "Ne, sada bi bio odbijen"], &[NEEDS, "nedostaje"]);
    let entry = format!("/decisions/{}", world.admin.get("/v1/decisions").await["items"][0]["id"]);
    let raised = json!({"limit": {"max": "9000", "currency": "EUR"}});
    world.admin.patch(&format!("/v1/grant-assignments/{grant}"), raised).await.expect(200);
    says(&admin.clone().open(&entry).await, &[over, "Da, sada bi prošao", "radnik ima ulogu „Odobravalac“"], &[NEEDS]);

    let elsewhere = "važi u jedinici „Novi Sad“, a zahtev se odnosi na jedinicu „Niš“";
    says(&why(approve(&depot.worker, "ni", 1)).await, &[elsewhere], &[NEEDS]);
    says(&why(approve(&depot.worker, "bg", 1)).await, &["jedinicu „bg“, koje nema"], &[NEEDS]);
    says(&why(depot.worker.api.get("/nowhere")).await, &["nema pravila", "Otvori tabelu ruta"], &[NEEDS, "Najuže"]);
    for (name, date, cause) in [
        ("bivsi", json!({"expiryDate": "2020-01-31"}), "je isteklo. Poslednji dan je bio 31.01.2020."),
        ("buduci", json!({"effectiveDate": "2100-03-01"}), "još ne važi. Počinje 01.03.2100."),
    ] {
        let mut grant = date;
        grant["roles"] = json!(["reader"]);
        says(&why(depot.person(name, grant).await.api.get("/orders")).await, &[cause], &[NEEDS]);
    }

    world.admin.request("POST", "/v1/policies/hours/versions").body(modules::refusing("/orders")).await.expect(201);
    world.admin.put("/v1/policies/hours", json!({"activeVersion": 1})).await.expect(200);
    let other_policy = ["Ne dozvoljava ga politika „hours“", "Nijedno ovlašćenje koje vi možete", "Otvori politiku"];
    says(&why(depot.worker.api.get("/orders")).await, &other_policy, &[NEEDS, "Najuže"]);

    says(&admin.clone().open("/decisions").await, &[over, elsewhere], &["grant ", "orders:"]);
    let check = [("userId", depot.worker.id.as_str()), ("method", "GET"), ("path", "/orders")];
    says(&admin.clone().submit("/firms/101/explain", &check).await, &["politika „hours“"], &[NEEDS, "orders:"]);
}

async fn a_shadows_refusal_is_worded_too(engine: Engine) {
    let depot = Depot::open(engine).await;
    let world = &depot.world;
    depot.give(&depot.worker, json!({"roles": ["reader"]})).await;
    let refusal = r#"{"allow":false,"reason":"nothing gives it","cause":{"code":"no_grant","values":{"capability":"orders:read"}}}"#;
    let module = modules::answering("/orders", refusal);
    world.admin.request("POST", "/v1/policies/strict/versions").body(module).await.expect(201);
    world.admin.put("/v1/policies/strict", json!({"shadowVersion": 1})).await.expect(200);
    eventually("the shadow disagrees", async || {
        depot.worker.api.get("/orders").await.expect(200);
        world.admin.get("/v1/decisions?kind=shadow").await["total"] != 0
    })
    .await;
    let page = depot.console("admin").await.open("/policies/strict/shadow").await.expect(200);
    says(&page, &["ne daje dozvolu „Pregled porudžbina“"], &["nothing gives it"]);
}
