//! Mapping accounts to the users in real per-firm PostgreSQL databases.

use crate::harness::{Engine, Firm, Postgres, Value, World, both_engines, json, pluck};

both_engines!(
    automatic_mapping_previews_and_never_guesses_or_overwrites,
    a_korid_belongs_to_one_account_and_a_batch_is_all_or_nothing,
    a_profile_gives_a_role_and_differs_per_firm,
    the_firms_database_is_only_read_and_its_faults_stay_private,
);

const USERS_QUERY: &str = "SELECT id AS korid, ime AS username, posta AS email, profil AS profile_id FROM korisnici;";

pub async fn world_with_tenants(engine: Engine, query: &str) -> World {
    World::with(
        engine,
        &format!("tenants = {{ database_url = {:?}, users_query = {query:?} }}", Postgres::shared().url("{database}")),
    )
    .await
}

/// A firm whose database holds `rows`, in the narrow and padded types of an old schema.
pub async fn firm_with_users(world: &World, id: i64, rows: &str) -> Firm {
    let database = Postgres::shared().create_database().await;
    let table = "CREATE TABLE korisnici (id integer, ime char(30), posta varchar(80), profil smallint)";
    Postgres::shared().execute(&database, &format!("{table}; INSERT INTO korisnici {rows}")).await;
    world.firm_with(id, json!({ "database": database })).await
}

pub async fn tenant_world(engine: Engine) -> World {
    world_with_tenants(engine, USERS_QUERY).await
}

async fn automatic_mapping_previews_and_never_guesses_or_overwrites(engine: Engine) {
    let world = tenant_world(engine).await;
    let rows = "VALUES (1, 'x', 'Email@Example.com', 3), (2, 'email', NULL, 3), (3, 'NAME', NULL, 4), (4, 'y', 'twice@example.com', 3),
        (5, 'twice', 'twice@example.com', 3), (6, 'fixed', NULL, 3), (7, 'late', NULL, 3), (8, 'rivals', NULL, 3)";
    let firm = firm_with_users(&world, 101, rows).await;
    world.admin.patch(&format!("/v1/groups/{}", firm.group), json!({ "usernamePrefix": "bjn" })).await.expect(200);
    for name in ["email", "late", "nomatch", "rivals", "twice"] {
        world.user(name, &[firm.group]).await;
    }
    world.user_with("name", json!({ "groupIds": [firm.group], "profilePerFirm": { "101": 9 } })).await;
    world.map(101, &world.user("fixed", &[firm.group]).await.id, json!({ "korid": 7 })).await;
    world
        .user_with("rivals", json!({ "email": "other@example.com", "groupIds": [world.group("other", &[101]).await] }))
        .await;
    let (_, cga) = world.cga("manager", &[firm.group]).await;

    let preview = cga.request("POST", "/v1/firms/101/mappings/auto?dryRun=true").await.expect(200);
    let summary =
        |row: &Value| json!([row["username"], row["status"], row["matchedBy"], row["korid"], row["profileId"]]);
    let expected = json!([
        ["bjn.email", "matched", "email", 1, 3],
        ["bjn.late", "taken", "username", null, null],
        ["bjn.name", "matched", "username", 3, 9],
        ["bjn.nomatch", "unmatched", null, null, null],
        ["bjn.rivals", "ambiguous", "username", null, null],
        ["bjn.twice", "ambiguous", "email", null, null],
    ]);
    assert_eq!(preview["rows"].as_array().unwrap().iter().map(summary).collect::<Value>(), expected);
    assert_eq!(pluck(&preview["rows"][5]["candidates"], "korid"), json!([4, 5]));
    assert_eq!(cga.get("/v1/firms/101/users?mapped=true").await["total"], 1);
    cga.request("POST", "/v1/firms/101/mappings/auto?dryrun=true").await.invalid(&["dryrun"]);

    assert_eq!(cga.request("POST", "/v1/firms/101/mappings/auto").await.expect(200)["rows"], preview["rows"]);
    let mapped = cga.get("/v1/firms/101/mappings").await;
    assert_eq!(
        (mapped.column("korid"), mapped.column("profileId")),
        (vec![json!(1), json!(7), json!(3)], vec![json!(3), json!(null), json!(9)])
    );
    let unmapped = cga.get("/v1/firms/101/unmapped").await.expect(200);
    assert_eq!(pluck(&unmapped["firmUsers"]["items"], "korid"), json!([2, 4, 5, 6, 8]));
    assert_eq!(
        pluck(&unmapped["accounts"]["items"], "username"),
        json!(["bjn.late", "bjn.manager", "bjn.nomatch", "bjn.rivals", "bjn.twice"])
    );
}

async fn a_korid_belongs_to_one_account_and_a_batch_is_all_or_nothing(engine: Engine) {
    let world = tenant_world(engine).await;
    let firm = firm_with_users(&world, 101, "VALUES (1, 'a', NULL, NULL), (2, 'b', NULL, NULL)").await;
    let (first, second) = (world.member(&firm, "first").await, world.member(&firm, "second").await);
    let outsider = world.user("outsider", &[]).await;
    let received = first.api.get("/x").await;
    assert!(received["headers"]["x-cba-korid"].is_null() && received.context()["korid"].is_null());
    let map = |pairs: [(&str, i64); 2]| {
        world.admin.post(
            "/v1/firms/101/mappings",
            json!({ "mappings": pairs.map(|(id, korid)| json!({ "userId": id, "korid": korid })) }),
        )
    };
    map([(&first.id, 1), (&second.id, 1)]).await.refused(409, "duplicate");
    map([(&first.id, 1), (&second.id, 3)]).await.invalid(&["mappings[1].korid"]);
    map([(&first.id, 1), (&outsider.id, 2)]).await.invalid(&["mappings[1].userId"]);
    assert_eq!(world.admin.get("/v1/firms/101/mappings").await["total"], 0);

    for korids in [[1, 2], [2, 1]] {
        map([(&first.id, korids[0]), (&second.id, korids[1])]).await.expect(200);
        assert_eq!(first.api.get("/x").await["headers"]["x-cba-korid"], korids[0].to_string());
    }
    world
        .admin
        .put(&format!("/v1/firms/101/mappings/{}", first.id), json!({ "korid": 1 }))
        .await
        .refused(409, "duplicate");
    world.admin.delete(&format!("/v1/firms/101/mappings/{}", second.id)).await.expect(204);
    world.map(101, &first.id, json!({ "korid": 1 })).await;
}

async fn a_profile_gives_a_role_and_differs_per_firm(engine: Engine) {
    let world = World::start(engine).await;
    world.apply_catalog("warehouse").await;
    let table = json!({ "routeTable": "warehouse" });
    let (first, second) = (world.firm_with(101, table.clone()).await, world.firm_with(102, table).await);
    let fields = json!({ "groupIds": [first.group, second.group], "profilePerFirm": { "101": 3, "102": 5 } });
    let user = world.user_with("worker", fields).await;
    let (in_first, in_second) = (world.sign_in(&user, 101).await, world.sign_in(&user, 102).await);
    in_second.api.get("/api/users").await.expect(403);

    world.admin.put("/v1/firms/101/profiles", json!({ "3": "sef", "4": "nobody" })).await.invalid(&["3", "4"]);
    let profiles = json!({ "3": "magacioner", "5": "menadzer" });
    for firm in [101, 102] {
        world.admin.put(&format!("/v1/firms/{firm}/profiles"), profiles.clone()).await.expect(200);
    }
    assert_eq!(world.admin.get("/v1/firms/101/profiles").await.json, profiles);
    in_first.api.get("/api/users").await.expect(403);
    assert_eq!(in_second.api.get("/api/users").await.expect(200)["headers"]["x-cba-profile"], "5");
    in_first.api.get("/api/zaduznice").await.expect(403);
    world.map(101, &user.id, json!({ "korid": 17 })).await;
    assert_eq!(
        in_first.api.get("/api/zaduznice").await.expect(200).context()["obligations"],
        json!({ "anyOf": [{ "owner": 17 }] })
    );
    world.admin.patch("/v1/roles/magacioner", json!({ "level": "location" })).await.invalid(&["level"]);
}

async fn the_firms_database_is_only_read_and_its_faults_stay_private(engine: Engine) {
    let world = world_with_tenants(engine, &USERS_QUERY.replace("id AS korid", "nextval('brojac') AS korid")).await;
    let _firm = firm_with_users(&world, 101, "VALUES (1, 'a', NULL, NULL); CREATE SEQUENCE brojac").await;
    let refusal = world.admin.get("/v1/firms/101/unmapped").await.refused(503, "firm_database_unavailable");
    assert!(!refusal.text().contains("nextval") && !refusal.text().contains("postgres://"));
    for name in ["x?host=elsewhere", "../x", "a b"] {
        world.admin.patch("/v1/firms/101", json!({ "database": name })).await.invalid(&["database"]);
    }
    world.admin.patch("/v1/firms/101", json!({ "database": null })).await.expect(200);
    assert!(world.admin.get("/v1/firms/101/unmapped").await.expect(200)["firmUsers"].is_null());
    world.admin.request("POST", "/v1/firms/101/mappings/auto").await.refused(409, "firm_database_not_configured");
}

#[tokio::test]
async fn a_patch_sets_profiles_only_in_firms_that_the_account_and_the_admin_reach() {
    let world = World::start(Engine::Sqlite).await;
    let [own, shared, _foreign] = [world.firm(101).await, world.firm(102).await, world.firm(103).await];
    let (user, (_, cga)) =
        (world.user("worker", &[own.group, shared.group]).await, world.cga("boss", &[own.group]).await);
    world.map(101, &user.id, json!({ "korid": 17 })).await;
    let path = format!("/v1/users/{}", user.id);
    cga.patch(&path, json!({ "profilePerFirm": { "101": 9, "102": 5 } })).await.invalid(&["profilePerFirm"]);
    world.admin.patch(&path, json!({ "profilePerFirm": { "103": 5 } })).await.invalid(&["profilePerFirm"]);
    cga.patch(&path, json!({ "profilePerFirm": { "101": 3 } })).await.expect(200);
    let context = world.sign_in(&user, 101).await.api.get("/").await.context();
    assert_eq!((&context["korid"], &context["profileId"]), (&json!(17), &json!(3)));
}
