//! The audit trail.

use crate::harness::{Engine, PASSWORD, World, both_engines, json};

both_engines!(
    a_change_is_recorded_with_who_what_where_and_when_and_no_secret,
    a_change_whose_row_cannot_be_written_does_not_happen,
    the_trail_is_filtered_and_exported_as_text,
    rows_are_kept_for_a_year_or_more,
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
    for (days, kept) in [(365, 1), (2, 0)] {
        world.advance(days * 86_400);
        world.node.gateway().directory().run_due_jobs().await.unwrap();
        world.renew_admin().await;
        assert_eq!(world.admin.get("/v1/audit?action=GROUP_CREATED").await.expect(200)["total"], kept);
    }
    world.site.configure("audit.retention_days = 365");
    crate::harness::run(&mut world.site.cba(&["check"])).await.failed("audit.retention_days must be at least 366");
}
