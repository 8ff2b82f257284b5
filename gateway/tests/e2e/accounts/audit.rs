//! The audit trail.

use crate::harness::{Engine, PASSWORD, World, both_engines, json};

both_engines!(
    a_change_is_recorded_with_who_what_where_and_when_and_no_secret,
    a_change_whose_row_cannot_be_written_does_not_happen,
    the_trail_is_filtered_and_exported_as_text,
    rows_are_kept_for_a_year_or_more,
    deleting_a_unit_or_a_group_records_what_goes_with_it,
    a_firms_own_changes_are_found_by_its_number,
    a_new_group_never_reads_a_deleted_groups_rows,
);

async fn a_change_is_recorded_with_who_what_where_and_when_and_no_secret(engine: Engine) {
    let world = World::start(engine).await;
    let firm = world.firm(101).await;
    let user = world.user("worker", &[firm.group]).await;
    let path = format!("/v1/users/{}", user.id);
    for kind in ["team", "location"] {
        world.join(&world.unit(101, kind, "a1", &[]).await, &user.id).await;
    }
    let hash = bcrypt::hash(PASSWORD, 4).unwrap();
    world.admin.patch(&path, json!({ "passwordHash": hash })).await.expect(200);
    let temporary = world.admin.request("POST", &format!("{path}/reset-password")).await.string("/temporaryPassword");
    world.admin.patch(&path, json!({ "email": "nije adresa" })).await.expect(422);
    world.admin.patch(&path, json!({ "roleType": "CGA" })).await.expect(200);
    world.admin.delete(&path).await.expect(204);

    let trail = world.admin.get(&format!("/v1/audit?userId={}", user.id)).await.expect(200);
    let actions = "USER_DEACTIVATED USER_ROLE_CHANGED PASSWORD_RESET PASSWORD_RESET LOCATION_ASSIGNED TEAM_ASSIGNED GROUP_USER_ADDED USER_CREATED";
    assert_eq!(trail.column("action"), actions.split(' ').collect::<Vec<_>>());
    let row = &trail["items"][1];
    assert_eq!((&row["oldValue"], &row["newValue"]), (&json!({ "roleType": "USER" }), &json!({ "roleType": "CGA" })));
    assert_eq!([&row["actor"], &row["target"], &row["address"]], ["admin", "worker", "127.0.0.1"]);
    assert_eq!(row["at"], json!(world.clock.now()));
    let everything = world.admin.get("/v1/audit?pageSize=1000").await.text();
    for secret in [PASSWORD, &temporary, &hash, "argon2"] {
        assert!(!everything.contains(secret), "{secret}");
    }
}

async fn a_change_whose_row_cannot_be_written_does_not_happen(engine: Engine) {
    let world = World::start(engine).await;
    world.execute("ALTER TABLE cba_audit RENAME TO cba_audit_away").await;
    world.admin.post("/v1/groups", json!({ "name": "unrecorded" })).await.refused(500, "internal_error");
    world.execute("ALTER TABLE cba_audit_away RENAME TO cba_audit").await;
    assert_eq!(world.admin.get("/v1/groups?q=unrecorded").await.expect(200)["total"], 0);
}

async fn the_trail_is_filtered_and_exported_as_text(engine: Engine) {
    let world = World::start(engine).await;
    world.group("early", &[]).await;
    world.advance(60);
    let (from, formula) = (world.clock.now(), r#"=HYPERLINK("x");@y"#);
    world.group(formula, &[]).await;
    world.advance(60);
    world.group("late", &[]).await;
    let filter = format!("action=GROUP_CREATED&actor=admin&from={from}&to={}", world.clock.now());
    assert_eq!(world.admin.get(&format!("/v1/audit?{filter}")).await.expect(200).column("target"), [formula]);

    let export = world.admin.get(&format!("/v1/audit/export?{filter}")).await.expect(200);
    assert_eq!(export.header("content-type"), "text/csv; charset=utf-8");
    assert_eq!(export.text().lines().count(), 2);
    assert!(export.text().starts_with("\u{feff}\"Time\",\"Actor\""));
    assert!(export.text().contains(r#","'=HYPERLINK(""x"");'@y","#), "{}", export.text());
}

async fn rows_are_kept_for_a_year_or_more(engine: Engine) {
    let mut world = World::with(engine, "audit.retention_days = 366").await;
    world.group("old", &[]).await;
    for (days, kept) in [(365, 1), (3, 0)] {
        world.execute(&format!("UPDATE cba_audit SET at = at - {}", days * 86_400_000_i64)).await;
        world.advance(3600);
        world.node.gateway().directory().run_due_jobs().await.unwrap();
        world.renew_admin().await;
        assert_eq!(world.admin.get("/v1/audit?action=GROUP_CREATED").await.expect(200)["total"], kept);
    }
    world.site.configure("audit.retention_days = 365");
    crate::harness::run(&mut world.site.cba(&["check"])).await.failed("audit.retention_days must be at least 366");
}

async fn deleting_a_unit_or_a_group_records_what_goes_with_it(engine: Engine) {
    let world = World::start(engine).await;
    let (firm, sharing) = (world.firm(101).await, world.group("sharing", &[101]).await);
    let (_, cga) = world.cga("manager", &[firm.group]).await;
    let (team, source) = (world.unit(101, "team", "a1", &[]).await, world.unit(101, "vendor", "v1", &[]).await);
    cga.patch(&format!("/v1/units/{source}"), json!({ "relatedIds": [team] })).await.expect(200);
    for (name, group) in [("own", firm.group), ("stranger", sharing)] {
        world.join(&team, &world.user(name, &[group]).await.id).await;
    }
    cga.delete(&format!("/v1/units/{team}")).await.expect(204);

    let trail = world.admin.get("/v1/audit?firmId=101&pageSize=4").await.expect(200);
    assert_eq!(trail.column("action"), ["UNIT_DELETED", "UNIT_UPDATED", "UNIT_MEMBER_REMOVED", "UNIT_MEMBER_REMOVED"]);
    assert_eq!(trail.column("target"), ["a1", "v1", "stranger", "own"]);
    assert_eq!(trail["items"][1]["oldValue"], json!({ "relatedIds": [team] }));
    assert_eq!(cga.get("/v1/audit?pageSize=3").await.column("target"), ["a1", "v1", "own"]);

    let empty = world.group("empty", &[101]).await;
    world.admin.delete(&format!("/v1/groups/{empty}")).await.expect(204);
    assert_eq!(world.admin.get("/v1/audit?firmId=101&action=GROUP_FIRM_REMOVED").await.column("groupId"), [empty]);
}

async fn a_firms_own_changes_are_found_by_its_number(engine: Engine) {
    let world = World::start(engine).await;
    let (firm, _other) = (world.firm_with(101, json!({ "database": "tajna" })).await, world.firm(102).await);
    world.change_firm(101, json!({ "name": "Morava" })).await;
    // As release 0.1.0 stored them, so its rows are found too.
    assert_eq!(world.count("cba_audit", "at", "action LIKE 'FIRM%' AND firid IS NULL").await, 3);
    let (_, cga) = world.cga("manager", &[firm.group]).await;
    for (api, sees_where_it_runs) in [(&world.admin, true), (&cga, false)] {
        let trail = api.get("/v1/audit?firmId=101").await.expect(200);
        assert_eq!(trail.column("action"), ["FIRM_UPDATED", "GROUP_FIRM_ADDED", "FIRM_CREATED"]);
        assert_eq!(trail.column("firmId"), [101; 3]);
        for text in [trail.text(), api.get("/v1/audit/export?firmId=101").await.expect(200).text()] {
            assert_eq!([text.contains(&firm.echo.url), text.contains("tajna")], [sees_where_it_runs; 2], "{text}");
        }
    }
    assert_eq!(cga.get("/v1/audit?firmId=102").await.expect(200)["total"], 0);
}

async fn a_new_group_never_reads_a_deleted_groups_rows(engine: Engine) {
    let world = World::start(engine).await;
    let create = |id: i64, name: &str| world.admin.post("/v1/groups", json!({ "id": id, "name": name }));
    create(50, "former").await.expect(201);
    world.admin.delete("/v1/groups/50").await.expect(204);
    create(50, "present").await.invalid(&["id"]);
    create(40, "never used").await.expect(201);

    // Release 0.1.0 let the number be used again. This is how the migration finds that.
    world.execute("DELETE FROM cba_deleted_groups").await;
    create(50, "present").await.expect(201);
    let migration = include_str!("../../../../migrations/sqlite/0004_authority.sql");
    world.execute(migration.split(';').find(|statement| statement.contains("INSERT INTO")).unwrap()).await;
    let (_, cga) = world.cga("manager", &[50]).await;
    assert_eq!(cga.get("/v1/audit?targetType=group").await.expect(200).column("target"), ["present"]);
}
