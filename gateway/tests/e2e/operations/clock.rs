//! A wrong clock deletes nothing, stops no upkeep and revives nobody. No query reads the database's own clock.

use cba_directory::{Actor, Time};

use crate::harness::*;

both_engines!(
    a_clock_years_ahead_deletes_nothing_even_across_a_restart,
    what_is_written_under_a_slow_clock_is_kept,
    upkeep_goes_on_by_its_own_count_until_the_clock_is_confirmed,
    a_session_that_ends_under_a_fast_clock_stays_ended,
    nothing_begun_under_a_fast_clock_lasts_for_its_years,
);

const SIX_YEARS: i64 = 6 * 365 * 86_400;
const RECORDS: [(&str, &str); 7] = [
    ("cba_audit", "at"),
    ("cba_logins", "at"),
    ("cba_decisions", "at"),
    ("cba_changes", "at"),
    ("cba_sessions", "created_at"),
    ("cba_refresh_tokens", "expires_at"),
    ("cba_signing_keys", "created_at"),
];

async fn upkeep(world: &World) -> Vec<&'static str> {
    world.node.gateway().directory().run_due_jobs().await.unwrap()
}

async fn record_counts(world: &World) -> Vec<u64> {
    let mut counts = Vec::new();
    for (table, column) in RECORDS {
        counts.push(world.count(table, column, "TRUE").await);
    }
    counts
}

/// Someone at work, a row in every table of records, and the right time.
async fn at_work(engine: Engine, settings: &str) -> (World, Firm, Member, Time) {
    let world = World::with(engine, settings).await;
    let firm = world.firm(101).await;
    let worker = world.member(&firm, "worker").await;
    worker.api.get("/").await.expect(200);
    world.admin.request("POST", "/v1/signing-keys/rotate").await.expect(201);
    eventually("the decision is logged", async || world.count("cba_decisions", "at", "TRUE").await == 1).await;
    let right = world.clock.now();
    (world, firm, worker, right)
}

async fn a_clock_years_ahead_deletes_nothing_even_across_a_restart(engine: Engine) {
    let (mut world, _firm, worker, right) = at_work(engine, "").await;
    let before = record_counts(&world).await;
    world.clock.set(right.plus_seconds(SIX_YEARS));
    for _ in 0..3 {
        assert!(upkeep(&world).await.contains(&"prune"));
        world.restart().await;
        world.advance(3600);
    }
    assert_eq!(record_counts(&world).await, before);
    assert!(world.node.metric("cba_clock_offset_seconds", &[]).await > SIX_YEARS as f64);

    world.clock.set(right);
    assert_eq!(upkeep(&world).await, ["repair-all-group", "prune"]);
    assert_eq!(record_counts(&world).await, before);
    assert!(world.node.metric("cba_clock_offset_seconds", &[]).await.abs() < 3600.0);
    worker.api.get("/").await.expect(200);
}

async fn what_is_written_under_a_slow_clock_is_kept(engine: Engine) {
    let (world, firm, _, right) = at_work(engine, "").await;
    world.clock.set(right.plus_seconds(-SIX_YEARS));
    world.member(&firm, "latecomer").await.api.get("/").await.expect(200);
    eventually("the decision is logged", async || world.count("cba_decisions", "at", "TRUE").await == 2).await;
    let history = async || {
        let counts = record_counts(&world).await;
        [counts[0], counts[1], counts[2], counts[4], counts[6]]
    };
    let before = history().await;
    for time in [world.clock.now(), right] {
        world.clock.set(time);
        assert!(upkeep(&world).await.contains(&"prune"));
        assert_eq!(history().await, before);
    }
}

async fn upkeep_goes_on_by_its_own_count_until_the_clock_is_confirmed(engine: Engine) {
    let (world, _firm, _, right) = at_work(engine, "").await;
    let logins = || world.count("cba_logins", "at", "TRUE");
    world.execute(&format!("UPDATE cba_logins SET at = {} WHERE id = 1", right.minus_days(400).0)).await;
    assert_eq!(logins().await, 2);
    world.clock.set(right.plus_seconds(SIX_YEARS));
    upkeep(&world).await;
    assert_eq!(logins().await, 1);

    world.node.gateway().directory().trust_clock(&Actor::system()).await.unwrap();
    world.advance(3600);
    upkeep(&world).await;
    assert_eq!((logins().await, world.count("cba_sessions", "created_at", "TRUE").await), (0, 0));

    // To the binary, on the system's clock, it is now the count that is six years ahead.
    let warns = async || run(&mut world.site.cba(&["check"])).await.succeeded().contains("cba clock trust");
    assert!(warns().await);
    run(&mut world.site.cba(&["clock", "trust"])).await.succeeded();
    assert!(!warns().await);
    assert_eq!(world.count("cba_audit", "at", "action = 'CLOCK_TRUSTED'").await, 2);
}

async fn a_session_that_ends_under_a_fast_clock_stays_ended(engine: Engine) {
    let (mut world, firm, reset, right) = at_work(engine, "").await;
    let [revoked, leaver, stayer] = [
        world.member(&firm, "revoked").await,
        world.member(&firm, "leaver").await,
        world.member(&firm, "stayer").await,
    ];
    world.advance(8 * 86_400);
    world.renew_admin().await;
    world.admin.request("POST", &format!("/v1/users/{}/reset-password", reset.id)).await.expect(200);
    world.admin.delete(&format!("/v1/users/{}/sessions", revoked.id)).await.expect(204);
    let logout = world.public.bearer(&leaver.login.string("/refreshToken")).request("POST", "/api/auth/logout");
    logout.await.refused(401, "session_ended");

    world.clock.set(right);
    for gone in [reset, revoked, leaver] {
        gone.api.get("/").await.refused(401, "session_ended");
        world.refresh(&gone.login.string("/refreshToken")).await.refused(401, "session_ended");
    }
    stayer.api.get("/").await.expect(200);
}

async fn nothing_begun_under_a_fast_clock_lasts_for_its_years(engine: Engine) {
    let settings = "login = { max_attempts = 1, unlock_after_seconds = 900, failures_per_minute = 1 }";
    let (world, firm, worker, right) = at_work(engine, settings).await;
    let (early, locked) = (world.user("early", &[firm.group]).await, world.user("locked", &[]).await);
    let key = world.admin.get("/v1/signing-keys").await.string("/items/0/id");
    let spent = worker.login.string("/refreshToken");
    world.advance(5 * 86_400);
    world.refresh(&spent).await.expect(200);
    world.login(&locked.username, "wrong").await.refused(401, "invalid_credentials");
    world.clock.set(right);
    world.refresh(&spent).await.refused(401, "refresh_token_reused");
    world.login(&locked.username, PASSWORD).await.expect(200);

    world.clock.set(right.plus_seconds(SIX_YEARS));
    let session = world.sign_in(&early, 101).await;
    let next_key = world.node.gateway().directory().rotate_keys(&Actor::system()).await.unwrap().id;
    upkeep(&world).await;
    world.clock.set(right.plus_seconds(600));
    upkeep(&world).await;
    session.api.get("/").await.refused(401, "session_ended");
    let signer = jsonwebtoken::decode_header(world.sign_in(&early, 101).await.api.token()).unwrap().kid.unwrap();
    assert!(signer == next_key && signer != key);
}
