//! Units, their links and their members.

use super::{Office, reads};
use crate::harness::{Engine, both_engines, json};

both_engines!(
    a_scope_covers_what_is_beneath_it_and_only_the_target_of_a_relation,
    a_cycle_or_another_firms_unit_is_refused_by_name,
    an_upsert_goes_by_kind_and_key_and_is_all_or_nothing,
    a_grant_to_a_unit_follows_its_members,
);

async fn a_scope_covers_what_is_beneath_it_and_only_the_target_of_a_relation(engine: Engine) {
    let office = Office::open(engine).await;
    let scoped = |scope: &str| [json!({ "roles": ["approver"], "scopeUnitId": scope })];
    let (chief, seller) =
        (office.person("chief", &scoped(&office.hq)).await, office.person("seller", &scoped(&office.sales)).await);
    let everywhere = office.person("everywhere", &[json!({ "roles": ["approver"] })]).await;
    for (unit, for_chief, for_seller) in [
        ("hq", true, false),
        ("accounting", true, false),
        ("sales", true, true),
        ("vendor", true, true),
        ("shop", false, false),
        ("SALES", false, false),
        ("unmirrored", false, false),
    ] {
        let answers = (reads(&chief, unit).await, reads(&seller, unit).await, reads(&everywhere, unit).await);
        assert_eq!(answers, (for_chief, for_seller, true), "{unit}");
    }
    let second_parent = json!({ "parentIds": [office.finance, office.sales] });
    office.world.admin.patch(&format!("/v1/units/{}", office.accounting), second_parent).await.expect(200);
    office.world.admin.patch(&format!("/v1/units/{}", office.sales), json!({ "relatedIds": [] })).await.expect(200);
    assert_eq!((reads(&seller, "accounting").await, reads(&seller, "vendor").await), (true, false));
}

async fn a_cycle_or_another_firms_unit_is_refused_by_name(engine: Engine) {
    let office = Office::open(engine).await;
    let (admin, hq) = (&office.world.admin, format!("/v1/units/{}", office.hq));
    office.world.firm(102).await;
    let foreign = office.world.unit(102, "department", "hq", &[]).await;
    for parent in [&office.hq, &office.accounting, &foreign] {
        admin.patch(&hq, json!({ "name": "moved", "parentIds": [parent] })).await.invalid(&["parentIds"]);
    }
    admin.patch(&hq, json!({ "relatedIds": [foreign] })).await.invalid(&["relatedIds"]);
    let unchanged = admin.get(&hq).await;
    assert_eq!((&unchanged["name"], &unchanged["parentIds"]), (&json!("hq"), &json!([])));

    admin.post("/v1/units", json!({ "firmId": 101, "kind": "planet", "key": " " })).await.invalid(&["kind", "key"]);
    admin
        .post("/v1/units", json!({ "firmId": 101, "kind": "department", "key": "hq" }))
        .await
        .refused(409, "duplicate");
    admin.delete(&hq).await.refused(409, "in_use");
    admin.delete(&format!("/v1/units/{}", office.accounting)).await.expect(204);
    assert_eq!(admin.get("/v1/units?firmId=101&root=true").await.column("key"), ["hq", "vendor"]);
    assert_eq!(admin.get(&format!("/v1/units?parentId={}", office.hq)).await.column("key"), ["finance", "sales"]);
}

async fn an_upsert_goes_by_kind_and_key_and_is_all_or_nothing(engine: Engine) {
    let office = Office::open(engine).await;
    let worker = office.person("worker", &[json!({ "roles": ["approver"], "scopeUnitId": office.finance })]).await;
    let unit = |key: &str, parent: &str| json!({ "kind": "department", "key": key, "parents": [{ "kind": "department", "key": parent }] });
    let upsert = |units| office.world.admin.post("/v1/units/bulk", json!({ "firmId": 101, "units": units }));
    upsert(json!([unit("payroll", "finance"), unit("desk", "nowhere")])).await.invalid(&["units[1].parents"]);
    upsert(json!([unit("payroll", "finance"), unit("payroll", "hq")])).await.invalid(&["units[1].key"]);
    upsert(json!([unit("payroll", "finance"), unit("hq", "payroll")])).await.invalid(&["units"]);
    assert!(!reads(&worker, "payroll").await);

    let renamed = json!({ "kind": "department", "key": "accounting", "name": "Računovodstvo" });
    let report = upsert(json!([unit("desk", "payroll"), unit("payroll", "finance"), renamed, unit("finance", "hq")]))
        .await
        .expect(200);
    assert_eq!([&report["created"], &report["updated"], &report["unchanged"]], [2, 1, 1]);
    assert_eq!(report["ids"][2], office.accounting);
    assert!(reads(&worker, "desk").await && reads(&worker, "accounting").await);
}

async fn a_grant_to_a_unit_follows_its_members(engine: Engine) {
    let office = Office::open(engine).await;
    let (world, position) = (&office.world, office.world.unit(101, "position", "treasurer", &[]).await);
    let (leaving, coming) = (office.person("leaving", &[]).await, office.person("coming", &[]).await);
    world.join(&position, &leaving.id).await;
    assert!(!reads(&leaving, "hq").await);
    let grant = json!({ "firmId": 101, "assignedTo": { "unitId": position }, "roles": ["approver"] });
    world.admin.post("/v1/grant-assignments", grant).await.expect(201);
    assert_eq!((reads(&leaving, "hq").await, reads(&coming, "hq").await), (true, false));

    let members = format!("/v1/units/{position}/members");
    world.admin.delete(&format!("{members}/{}", leaving.id)).await.expect(204);
    world.join(&position, &coming.id).await;
    assert_eq!((reads(&leaving, "hq").await, reads(&coming, "hq").await), (false, true));
    world
        .admin
        .post(&members, json!({ "userIds": [leaving.id, world.user("outsider", &[]).await.id] }))
        .await
        .invalid(&["userIds"]);
    assert_eq!(world.admin.get(&members).await.column("username"), ["coming"]);
}
