//! What the refused person is given, and may do.

use super::{Depot, approve, ask, says};
use crate::{harness::*, pages::visitor::Visitor};

both_engines!(a_refusal_carries_a_code_and_tells_nothing_else, asking_is_bounded_on_every_gateway);

async fn a_refusal_carries_a_code_and_tells_nothing_else(engine: Engine) {
    let depot = Depot::open(engine).await;
    let (world, worker) = (&depot.world, &depot.worker);
    let mut documents = Vec::new();
    for path in ["/pay", "/pay", "/no-rule", "/favicon.ico"] {
        let mut document = worker.api.get(path).await.refused(403, "forbidden").json;
        let [code, url] = ["refusalCode", "requestAccessUrl"].map(|name| document[name].take());
        assert_eq!(url, format!("{}/auth/access/{}", world.public.url, code.as_str().unwrap()));
        documents.push((code, document));
    }
    assert_ne!(documents[0].0, documents[1].0, "a cached refusal has a code of its own");
    assert_eq!(documents[0].1, documents[2].1, "a missing rule looks like a missing grant");
    let program = world.public.bearer(&world.service_key(101).await.1).get("/pay").await;
    assert!(program["refusalCode"].is_string() && program["requestAccessUrl"].is_null());

    // As it was heard, and without waiting for the log.
    let code = approve(worker, "ns", 9000).await.string("/refusalCode");
    let heard = code.to_lowercase().replace('-', " ").replace('0', "o");
    let asked = ask(worker, &heard, "Za mesečni obračun").await.expect(201);
    assert_eq!((asked.string("/refusalCode"), asked.string("/status")), (code.clone(), "open".to_owned()));
    let decline = format!("/v1/access-requests/{}/decline", asked.string("/id"));
    world.admin.post(&decline, json!({"reply": "Ne sada"})).await.expect(200);
    let own = worker.api.get("/api/auth/access-requests").await.expect(200).lacks("orders:").lacks("admin");
    assert_eq!((own.column("status"), own.column("reply")), (vec![json!("declined")], vec![json!("Ne sada")]));

    let mut pages = Visitor::new(&world.public).with(&[("accept-language", "sr")]);
    pages.submit("/auth/login", &[("username", "radnik"), ("password", PASSWORD)]).await.expect(303);
    let secrets = ["orders:", "Odobravanje", "Odobravalac", "admin", "rbac", "favicon"];
    says(&pages.open(&format!("/auth/access/{code}")).await, &["Molba je odbijena", "Ne sada"], &secrets);
    says(&pages.open("/auth/access").await, &["/no-rule", "/places/ns/orders", "Odbijena"], &secrets);
    pages.with(&[("sec-fetch-mode", "cors")]).open("/auth/access").await.expect(403).lacks("/no-rule");
    depot.console("radnik").await.open(&format!("/requests/{code}")).await.expect(404);

    let colleague = world.member(&depot.firm, "kolega").await;
    ask(&colleague, &code, "").await.refused(404, "unknown_refusal");
    ask(worker, "what?", "").await.invalid(&["refusalCode"]);
    ask(worker, documents[0].0.as_str().unwrap(), &"x".repeat(501)).await.invalid(&["note"]);

    let other = world.firm(102).await;
    world.admin.post(&format!("/v1/groups/{}/users", other.group), json!({"userIds": [worker.id]})).await.expect(200);
    let elsewhere = world.sign_in(&User { id: worker.id.clone(), username: "radnik".into() }, 102).await;
    assert_eq!(elsewhere.api.get("/api/auth/access-requests").await["total"], 0);
}

async fn asking_is_bounded_on_every_gateway(engine: Engine) {
    let depot = Depot::with(engine, "limits.access_requests_per_day = 2\ntokens.firm_seconds = 999999").await;
    let (world, worker) = (&depot.world, &depot.worker);
    let first = depot.asks(worker.api.get("/pay")).await;
    assert_eq!(depot.asks(worker.api.get("/pay")).await, first, "the same thing is asked for once");
    world.advance(3600);

    let (second, mut codes) = (world.second_gateway().await, Vec::new());
    for total in [1, 2] {
        codes.push(depot.refused(approve(worker, "ns", total)).await);
    }
    let there = worker.api.at(&second.public).post("/api/auth/access-requests", json!({"refusalCode": codes[1]}));
    let (here, there) = tokio::join!(ask(worker, &codes[0], "").into_future(), there.into_future());
    let (accepted, late, code) = if here.status == 201 { (here, there, &codes[1]) } else { (there, here, &codes[0]) };
    accepted.expect(201);
    assert_eq!(late.refused(429, "too_many_access_requests").header("retry-after"), (23 * 3600 + 1).to_string());
    assert_eq!(world.admin.get("/v1/audit?action=ACCESS_REQUESTED").await["total"], 2);

    world.advance(23 * 3600 + 1);
    ask(worker, code, "").await.expect(201);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn asking_can_be_switched_off() {
    let depot = Depot::with(Engine::Sqlite, "limits.access_requests_per_day = 0").await;
    let refusal = depot.worker.api.get("/pay").await.lacks("requestAccessUrl");
    ask(&depot.worker, &refusal.string("/refusalCode"), "").await.refused(403, "access_requests_off");
}
