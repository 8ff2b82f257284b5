//! The grant's form never widens a choice, and a list tells a grant that gives nothing from one that does.

use super::{Depot, says};
use crate::{harness::*, pages::draft::Draft};

both_engines!(a_chosen_unit_stays_chosen, a_grant_that_gives_nothing_says_so);

const FORM: &str = "/firms/101/grants/new";

async fn a_chosen_unit_stays_chosen(engine: Engine) {
    let depot = Depot::open(engine).await;
    let (world, mut admin) = (&depot.world, depot.console("admin").await);
    world.admin.post("/v1/roles", json!({"key": "foreman", "name": "Predradnik", "level": "team"})).await.expect(201);
    let blank = admin.open(&format!("{FORM}?userId={}", depot.worker.id)).await;
    let cases: [(&[&str], &str); 3] = [
        (&["director"], "Uloga „Direktor“ važi samo za celu firmu, pa ne može da se ograniči na jedinicu „Niš“."),
        (&["foreman"], "Uloga „Predradnik“ se dodeljuje za jedinicu vrste „Tim“, a „Niš“ to nije."),
        (&["director", "approver"], "Uloge „Direktor“ i „Odobravalac“ se ne dodeljuju za isti opseg."),
    ];
    for (roles, why) in cases {
        let draft = roles
            .iter()
            .fold(Draft::of(&blank).set("scopeUnitId", &depot.south), |draft, role| draft.tick("roles", role));
        let refreshed = draft.tick("_refresh", "on").send(&mut admin, FORM).await.expect(200);
        says(&refreshed, &[why], &["dobija"]);
        let refused = Draft::of(&refreshed).send(&mut admin, FORM).await.expect(422);
        assert_eq!(refused.text().matches(why).count(), 1);
        let mended = Draft::of(&refused).set("roles", "boss").tick("_refresh", "on").send(&mut admin, FORM).await;
        says(&mended, &["radnik dobija ulogu „Gazda“ samo u jedinici „Niš“"], &[]);
    }

    let draft = Draft::of(&blank).set("scopeUnitId", &depot.south).tick("roles", "boss");
    world.admin.delete(&format!("/v1/units/{}", depot.south)).await.expect(204);
    let refused = draft.send(&mut admin, FORM).await.expect(422).shows("više ne postoji");
    Draft::of(&refused).send(&mut admin, FORM).await.expect(422);
    assert_eq!(world.admin.get("/v1/grant-assignments").await["total"], 0);
}

async fn a_grant_that_gives_nothing_says_so(engine: Engine) {
    let depot = Depot::open(engine).await;
    let (world, mut admin) = (&depot.world, depot.console("admin").await);
    let blank = admin.open(&format!("{FORM}?userId={}", depot.worker.id)).await;
    let until = |day: &str| Draft::of(&blank).tick("roles", "reader").set("expiryDate", day).tick("_refresh", "on");
    says(&until("2020-01-31").send(&mut admin, FORM).await, &["Poslednji dan je već prošao"], &[]);
    says(&until("2100-01-31").send(&mut admin, FORM).await, &["radnik dobija"], &["već prošao"]);

    let grant = depot.give(&depot.worker, json!({"roles": ["reader"], "capabilities": ["pay:read"]})).await;
    let deputy = world.user("zamena", &[depot.firm.group]).await;
    world
        .grant(101, &deputy.id, json!({"roles": ["reader"], "delegatedFrom": grant, "expiryDate": "2100-01-01"}))
        .await;
    let page = format!("/firms/101/grants/{grant}");
    let sentence = "radnik ima ulogu „Čitalac“ i dozvolu „Pregled plata“ u celoj firmi „Sever“, bez roka.";
    says(&admin.open(&page).await, &[sentence], &[]);
    says(&admin.open(&format!("{page}/revoke")).await, &["radnik odmah gubi ulogu „Čitalac“"], &[]);
    says(&admin.open("/firms/101/grants").await, &["Bez roka"], &["Ne važi"]);

    world.admin.patch(&format!("/v1/users/{}", depot.worker.id), json!({"status": "inactive"})).await.expect(200);
    let why = ["Nosilac više nema pristup firmi", "Onaj ko ga je delegirao više ga nema"];
    says(&admin.open("/firms/101/grants").await, &why, &["Bez roka"]);
    says(&admin.open(&page).await, &["sada ništa ne daje"], &["radnik ima"]);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn another_catalogues_roles_are_listed_only_when_asked_for() {
    let depot = Depot::open(Engine::Sqlite).await;
    for catalog in ["warehouse", "construction"] {
        depot.world.apply_catalog(catalog).await;
    }
    depot.world.change_firm(101, json!({"routeTable": "warehouse"})).await;
    let mut admin = depot.console("admin").await;
    let all = Draft::of(&admin.open(FORM).await).tick("_refresh", "roles");
    says(&all.send(&mut admin, FORM).await, &["Magacioner", "Čitalac"], &["(construction)"]);
    says(&all.tick("otherRoles", "on").send(&mut admin, FORM).await, &["Magacioner", "(construction)"], &[]);
}
