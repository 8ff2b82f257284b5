//! What tokens hold, and the keys that sign them.

use std::os::unix::fs::PermissionsExt;

use jsonwebtoken::{Algorithm, DecodingKey, Validation, jwk::JwkSet};

use crate::harness::{Api, Engine, Value, World, both_engines, claims, eventually, json, pluck, run};

both_engines!(
    no_kind_of_token_passes_for_another,
    a_list_that_does_not_fit_is_left_out_and_the_gateway_never_reads_it,
    rotation_signs_nobody_out,
    a_key_is_published_ten_minutes_before_it_signs,
    a_leaked_key_is_withdrawn_at_once_from_every_cache,
    the_keys_open_only_under_their_secret,
    a_change_to_one_account_leaves_the_others_cached,
);

async fn verified(world: &World, token: &str, audience: &str) -> Value {
    let keys: JwkSet = serde_json::from_value(world.public.get("/.well-known/jwks.json").await.json).unwrap();
    let key = keys.find(&jsonwebtoken::decode_header(token).unwrap().kid.unwrap()).unwrap();
    let mut validation = Validation::new(Algorithm::ES256);
    validation.set_audience(&[audience]);
    jsonwebtoken::decode(token, &DecodingKey::from_jwk(key).unwrap(), &validation).unwrap().claims
}

async fn no_kind_of_token_passes_for_another(engine: Engine) {
    let world = World::start(engine).await;
    let firm = world.firm(101).await;
    let (manager, _) = world.cga("manager", &[firm.group]).await;
    world.map(101, &manager.id, json!({ "korid": 17, "profileId": 3 })).await;
    let manager = world.sign_in(&manager, 101).await;
    let (cluster, firm_token) = (manager.admin.token(), manager.api.token());
    let context = manager.api.get("/x").await.string("/headers/x-cba-context");

    assert_eq!(verified(&world, cluster, "cba:cluster").await["firms"], json!([101]));
    let held = verified(&world, firm_token, "cba:firm").await;
    assert_eq!(
        [&held["sub"], &held["firmId"], &held["korid"], &held["profileId"]],
        [&json!(manager.id), &json!(101), &json!(17), &json!(3)]
    );
    assert_eq!(held["capabilities"], json!(["auth:me", "firm:access"]));
    assert_eq!(verified(&world, &context, "firm:101").await["iat"], world.clock.now().seconds() - 30);

    for wrong in [cluster, &context] {
        world.public.bearer(wrong).get("/x").await.refused(401, "wrong_token_kind");
    }
    for wrong in [firm_token, &context] {
        let api = world.node.admin.bearer(wrong);
        api.get("/v1/users").await.refused(401, "wrong_token_kind");
        api.post("/api/auth/select-firm", json!({ "firmId": 101 })).await.refused(401, "wrong_token_kind");
        world.refresh(wrong).await.refused(401, "invalid_token");
    }
    world.public.bearer(&manager.login.string("/refreshToken")).get("/x").await.refused(401, "invalid_token");
}

async fn a_list_that_does_not_fit_is_left_out_and_the_gateway_never_reads_it(engine: Engine) {
    let world = World::start(engine).await;
    for catalog in ["construction", "core-erp", "warehouse"] {
        world.apply_catalog(catalog).await;
    }
    let firm = world.firm_with(101, json!({ "routeTable": "warehouse" })).await;
    let user = world.user("worker", &[firm.group]).await;
    let grant = world.grant(101, &user.id, json!({ "roles": ["admin"] })).await;
    let worker = world.sign_in(&user, 101).await;
    let held = claims(worker.api.token());
    assert!(worker.api.token().len() < 2048);
    assert_eq!((&held["roles"], &held["capabilities"]), (&json!(["admin"]), &json!(null)));
    assert!(worker.api.get("/api/auth/me").await["capabilities"].as_array().unwrap().len() > 60);

    worker.api.get("/api/zaduznice").await.expect(200);
    world.admin.delete(&format!("/v1/grant-assignments/{grant}")).await.expect(204);
    worker.api.get("/api/zaduznice").await.expect(403);
}

async fn rotation_signs_nobody_out(engine: Engine) {
    let mut world = World::start(engine).await;
    let firm = world.firm(101).await;
    let user = world.user("worker", &[firm.group]).await;
    let before = world.sign_in(&user, 101).await;
    let published =
        async |world: &World| world.public.get("/.well-known/jwks.json").await["keys"].as_array().unwrap().clone();
    let new_key = world.admin.request("POST", "/v1/signing-keys/rotate").await.expect(201).string("/id");
    world.advance(600);
    let after = world.sign_in(&user, 101).await;
    assert_eq!(jsonwebtoken::decode_header(after.api.token()).unwrap().kid.unwrap(), new_key);

    run(&mut world.site.cba(&["keys", "rotate"])).await.succeeded();
    eventually("the gateway publishes the third key", async || published(&world).await.len() == 3).await;
    assert!(published(&world).await.iter().all(|key| key["d"].is_null()));
    world.restart().await;
    for session in [&before, &after] {
        session.api.get("/x").await.expect(200);
        verified(&world, session.api.token(), "cba:firm").await;
    }
    world.advance(86_400 - 601);
    before.admin.get("/api/auth/me").await.expect(200);
    world.advance(3600);
    assert_eq!(published(&world).await.len(), 1);
}

fn key_of(token: &str) -> String {
    jsonwebtoken::decode_header(token).unwrap().kid.unwrap()
}

async fn published_keys(world: &World) -> Value {
    pluck(&world.public.get("/.well-known/jwks.json").await["keys"], "kid")
}

async fn a_key_is_published_ten_minutes_before_it_signs(engine: Engine) {
    let mut world = World::start(engine).await;
    let user = world.user("worker", &[world.firm(101).await.group]).await;
    let signer = async |world: &World| key_of(world.sign_in(&user, 101).await.api.token());
    let rotate = async |world: &World| world.admin.request("POST", "/v1/signing-keys/rotate").await.string("/id");
    let (first, second) = (signer(&world).await, rotate(&world).await);
    assert_eq!(published_keys(&world).await, json!([second, first]));
    world.advance(300);
    let third = rotate(&world).await;
    world.restart().await;
    for (seconds, expected) in [(299, &first), (1, &second), (299, &second), (1, &third)] {
        world.advance(seconds);
        assert_eq!(&signer(&world).await, expected);
    }
}

async fn a_leaked_key_is_withdrawn_at_once_from_every_cache(engine: Engine) {
    let mut world = World::start(engine).await;
    let firm = world.firm(101).await;
    let worker = world.member(&firm, "worker").await;
    let service = world.public.bearer(&world.service_key(101).await.1);
    let signer = async |api: &Api| key_of(&api.get("/x").await.expect(200).string("/headers/x-cba-context"));
    let leaked = signer(&worker.api).await;
    assert_eq!(signer(&service).await, leaked);

    run(&mut world.site.cba(&["keys", "rotate", "--now"])).await.succeeded();
    world.node.gateway().directory().catch_up().await.unwrap();
    worker.api.get("/x").await.refused(401, "invalid_token");
    worker.admin.get("/api/auth/me").await.refused(401, "invalid_token");
    let renewed = world.refresh(&worker.login.string("/refreshToken")).await.expect(200).string("/firmToken");
    let successor = key_of(&renewed);
    assert_ne!(successor, leaked);
    assert_eq!(published_keys(&world).await, json!([successor]));
    for api in [&world.public.bearer(&renewed), &service] {
        assert_eq!(signer(api).await, successor);
    }

    world.renew_admin().await;
    let third = world.admin.request("POST", "/v1/signing-keys/rotate?now=true").await.expect(201).string("/id");
    assert_eq!((signer(&service).await, published_keys(&world).await), (third.clone(), json!([third])));
}

async fn the_keys_open_only_under_their_secret(engine: Engine) {
    let world = World::start(engine).await;
    let file = world.site.data_dir().join("secret");
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    let rotate = async |secret: &str| run(world.site.cba(&["keys", "rotate"]).env("CBA_SECRET", secret)).await;
    rotate("another secret, long enough").await.failed("encrypted under another secret");
    assert_eq!(world.count("cba_signing_keys", "kid", "TRUE").await, 1);
    rotate(&std::fs::read_to_string(file).unwrap()).await.succeeded();
}

async fn a_change_to_one_account_leaves_the_others_cached(engine: Engine) {
    let world = World::start(engine).await;
    let firm = world.firm(101).await;
    let (worker, other) = (world.member(&firm, "worker").await, world.member(&firm, "other").await);
    worker.api.get("/x").await.expect(200);
    world.map(101, &other.id, json!({ "korid": 5 })).await;
    other.api.request("POST", "/api/auth/logout").await.expect(204);
    worker.api.get("/x").await.expect(200);
    assert_eq!(world.node.metric("cba_token_cache_total", &["miss"]).await, 1.0);
    assert_eq!(world.node.metric("cba_token_cache_total", &["hit"]).await, 1.0);
}
