//! Units that a firm's own administrator changes, and units that are switched off.

use super::{Office, give, reads};
use crate::harness::{Engine, Value, both_engines, json};

both_engines!(they_change_units_inside_their_scope_and_widen_nobody_past_it, an_inactive_unit_stops_its_grants);

async fn they_change_units_inside_their_scope_and_widen_nobody_past_it(engine: Engine) {
    let office = Office::open(engine).await;
    let Office { world, hq, finance, accounting, sales, .. } = &office;
    let boss =
        office.person("boss", &[json!({ "capabilities": ["admin:units_manage"], "scopeUnitId": finance })]).await;
    let create = |parents: Value, related: Value| {
        let unit = json!({ "firmId": 101, "kind": "team", "key": "tax", "parentIds": parents, "relatedIds": related });
        boss.admin.post("/v1/units", unit)
    };
    for (parents, related) in
        [(json!([]), json!([])), (json!([finance, sales]), json!([])), (json!([finance]), json!([sales]))]
    {
        create(parents, related).await.refused(403, "exceeds_own_rights");
    }
    let tax = create(json!([finance]), json!([])).await.expect(201).string("/id");
    let change = |id: &str, fields| boss.admin.patch(&format!("/v1/units/{id}"), fields);
    change(&tax, json!({ "name": "Porezi", "parentIds": [accounting] })).await.expect(200);
    for (id, fields) in [
        (sales, json!({ "parentIds": [finance] })),
        (finance, json!({ "parentIds": [] })),
        (finance, json!({ "active": false })),
        (&tax, json!({ "parentIds": [hq] })),
        (&tax, json!({ "parentIds": [] })),
        (&tax, json!({ "relatedIds": [sales] })),
        (&tax, json!({ "key": "another" })),
    ] {
        change(id, fields).await.refused(403, "exceeds_own_rights");
    }
    change(&tax, json!({ "active": false })).await.expect(200);
    office.person("chief", &[json!({ "roles": ["approver"], "scopeUnitId": tax })]).await;
    change(&tax, json!({ "active": true })).await.refused(403, "exceeds_own_rights");

    // With every unit theirs to move, they still cannot pull one under a grant of their own.
    world.grant(101, &boss.id, json!({ "capabilities": ["admin:units_manage"] })).await;
    change(sales, json!({ "parentIds": [finance] })).await.refused(403, "exceeds_own_rights");
    change(sales, json!({ "parentIds": [] })).await.expect(200);

    let crew = world.unit(101, "team", "crew", &[sales]).await;
    change(&crew, json!({ "key": "day" })).await.expect(200);
    world.join(&crew, &boss.id).await;
    change(&crew, json!({ "key": "night" })).await.refused(403, "exceeds_own_rights");
}

async fn an_inactive_unit_stops_its_grants(engine: Engine) {
    let office = Office::open(engine).await;
    let Office { world, hq, finance, accounting, .. } = &office;
    let (scoped, deputy) = (office.person("scoped", &[]).await, office.person("deputy", &[]).await);
    let source = world.grant(101, &scoped.id, json!({ "roles": ["approver"], "scopeUnitId": accounting })).await;
    let lent = json!({ "delegatedFrom": source, "roles": ["approver"], "scopeUnitId": accounting, "expiryDate": "2030-02-01" });
    give(&scoped.admin, &deputy.id, lent).await.expect(201);
    let (member, team) = (office.person("member", &[]).await, world.unit(101, "team", "tax", &[finance]).await);
    world.join(&team, &member.id).await;
    let to_team = json!({ "firmId": 101, "assignedTo": { "unitId": team }, "roles": ["approver"] });
    world.admin.post("/v1/grant-assignments", to_team).await.expect(201);
    let above = office.person("above", &[json!({ "roles": ["approver"], "scopeUnitId": hq })]).await;

    for active in [true, false, true] {
        world.admin.patch(&format!("/v1/units/{finance}"), json!({ "active": active })).await.expect(200);
        let renamed =
            json!({ "firmId": 101, "units": [{ "kind": "department", "key": "finance", "name": "Finansije" }] });
        world.admin.post("/v1/units/bulk", renamed).await.expect(200);
        for person in [&scoped, &deputy, &member] {
            assert_eq!(reads(person, "accounting").await, active, "{}", person.username);
        }
        assert_eq!(member.api.get("/api/auth/me").await["teams"] == json!(["tax"]), active);
        assert!(reads(&above, "accounting").await);
    }
}
