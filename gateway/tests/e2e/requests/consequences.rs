//! A change to anybody's access is not saved before its form has said whose.

use super::{Depot, approve, says};
use crate::{harness::*, pages::draft::Draft, policies::modules};

both_engines!(
    a_role_says_who_gains_and_loses,
    a_route_table_says_who_gains_and_loses,
    a_policy_is_activated_for_chosen_firms
);

const UNSEEN: &str = "Još ništa nije sačuvano";

async fn a_role_says_who_gains_and_loses(engine: Engine) {
    let depot = Depot::open(engine).await;
    let (world, reader) = (&depot.world, json!({"roles": ["reader"]}));
    depot.give(&depot.worker, reader.clone()).await;
    let covered = depot.person("pokriven", json!({"roles": ["reader", "director"]})).await;
    let (leaver, in_unit) = (depot.person("bivsi", reader).await, world.member(&depot.firm, "clan").await);
    world.join(&depot.north, &in_unit.id).await;
    let to_unit = json!({"firmId": 101, "assignedTo": {"unitId": depot.north}, "roles": ["reader"]});
    world.admin.post("/v1/grant-assignments", to_unit).await.expect(201);
    for member in [&depot.worker, &covered, &leaver, &in_unit] {
        member.api.get("/orders").await.expect(200);
    }
    depot.worker.api.get("/pay").await.expect(403);
    depot.logged(5).await;
    world.admin.patch(&format!("/v1/users/{}", leaver.id), json!({"status": "inactive"})).await.expect(200);

    let (mut admin, form) = (depot.console("admin").await, "/roles/reader");
    let draft = Draft::of(&admin.open(form).await).set("capabilities", "pay:read");
    let warned = draft.send(&mut admin, form).await.expect(409);
    let shifts = ["Pregled porudžbina, u firmi „Sever“: clan, radnik", "Pregled plata, u firmi „Sever“: radnik"];
    says(&warned, &[UNSEEN, "Ko gubi pristup", "Ko dobija pristup", shifts[0], shifts[1]], &["pokriven", "bivsi"]);
    depot.worker.api.get("/orders").await.expect(200);

    // Having seen one change's consequences is no consent to another's.
    Draft::of(&warned).set("active", "").send(&mut admin, form).await.expect(409);
    let own = "/firms/101/roles/new?from=reader";
    let adapted = Draft::of(&admin.open(own).await).set("visibility.orders:read", "public").send(&mut admin, own).await;
    says(&adapted.expect(409), &["Ko bi video druge zapise", shifts[0]], &["Ko gubi"]);

    Draft::of(&warned).set("description", "Typed later").send(&mut admin, form).await.expect(303);
    depot.worker.api.get("/orders").await.expect(403);
    depot.worker.api.get("/pay").await.expect(200);
}

async fn a_route_table_says_who_gains_and_loses(engine: Engine) {
    let depot = Depot::open(engine).await;
    let (worker, limit) = (&depot.worker, json!({"max": "5000", "currency": "EUR"}));
    depot.give(worker, json!({"roles": ["approver"], "scopeUnitId": depot.north, "limit": limit})).await;
    worker.api.get("/orders").await.expect(200);
    worker.api.get("/stock").await.expect(403);
    approve(worker, "ns", 9000).await.expect(403);
    depot.logged(3).await;
    let mut admin = depot.console("admin").await;
    let mut tries = async |form: &str, changes: &[(&str, &str)]| {
        let draft = Draft::of(&admin.open(form).await);
        changes.iter().fold(draft, |draft, (name, value)| draft.set(name, value)).send(&mut admin, form).await
    };

    let (orders, approving) = (
        "/route-tables/depot/rule?rule=GET%20/orders",
        "/route-tables/depot/rule?rule=POST%20/places/%7Bplace%7D/orders",
    );
    let loses = ["Ko gubi pristup", "Pregled porudžbina, u firmi „Sever“: radnik"];
    says(&tries(orders, &[("capability", "pay:read")]).await.expect(409), &loses, &["Ko dobija pristup"]);
    says(&tries(orders, &[("obligations", "")]).await.expect(409), &loses, &[]);
    let new = [("path", "/stock"), ("capability", "firm:access")];
    says(&tries("/route-tables/depot/rule", &new).await.expect(409), &["Ko dobija pristup", "radnik"], &["Ko gubi"]);
    let unlimited = [("amount.from", ""), ("amount.currency", ""), ("obligations", "on")];
    says(&tries(approving, &unlimited).await.expect(409), &["Odobravanje porudžbina, u firmi „Sever“: radnik"], &[]);
    let unlogged = [("amount.from", "body:/net"), ("_refresh", "on")];
    says(&tries(approving, &unlogged).await, &["ne može da se proceni"], &["Ko gubi", "Ko dobija pristup"]);
    says(&tries("/firms/101/edit", &[("routeTable", "")]).await.expect(409), &loses, &[]);
    tries("/route-tables/depot/rule", &[("path", "/unused"), ("capability", "pay:read")]).await.expect(303);
    says(&admin.open("/route-tables/depot/rule/delete?rule=GET%20/orders").await, &loses, &[]);
    worker.api.get("/orders").await.expect(200);
}

async fn a_policy_is_activated_for_chosen_firms(engine: Engine) {
    let depot = Depot::open(engine).await;
    let world = &depot.world;
    depot.give(&depot.worker, json!({"roles": ["reader"]})).await;
    let neighbour = world.member(&world.firm_with(102, json!({"name": "Jug"})).await, "sused").await;
    for member in [&depot.worker, &neighbour] {
        member.api.get("/orders").await.expect(200);
    }
    depot.logged(2).await;
    world.admin.request("POST", "/v1/policies/strict/versions").body(modules::refusing("/orders")).await.expect(201);

    let (mut admin, form) = (depot.console("admin").await, "/policies/strict/versions/1/activate");
    let page = admin.open(form).await;
    says(&page, &["isprobanih zahteva: 2, postalo bi odbijeno: 2", "„Sever“: radnik", "„Jug“: sused"], &[]);
    let narrowed = Draft::of(&page).set("reach", "chosen");
    narrowed.send(&mut admin, form).await.expect(422);
    let warned = narrowed.tick("firmIds", "102").send(&mut admin, form).await.expect(409);
    says(&warned, &[UNSEEN, "„Jug“: sused"], &["radnik"]);
    Draft::of(&warned).send(&mut admin, form).await.expect(303);
    assert_eq!(world.admin.get("/v1/policies/strict").await["firmIds"], json!([102]));
    depot.worker.api.get("/orders").await.expect(200);
    neighbour.api.get("/orders").await.expect(403);

    // The form that was opened for every firm is outdated by now.
    Draft::of(&page).send(&mut admin, form).await.expect(409);
    says(&admin.open("/policies/strict/rollback").await, &["Ko dobija pristup", "sused"], &["radnik"]);
}
