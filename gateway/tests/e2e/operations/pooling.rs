//! PostgreSQL behind PgBouncer. `faults` runs behind it too.

use futures_util::future::join_all;
use sqlx::{Connection, PgConnection, Row, postgres::PgConnectOptions};

use super::{
    cluster::delay_until,
    pooler::{Pooler, SERVERS, database_with_own_role},
};
use crate::harness::*;

/// What another application on the same role would find in a session.
const LEFT_BEHIND: &str = "SELECT concat_ws(' ',
    (SELECT string_agg(name, ' ') FROM pg_settings
     WHERE source = 'session' AND name NOT IN ('application_name', 'client_encoding', 'DateStyle', 'TimeZone')),
    (SELECT string_agg(statement, ' ') FROM pg_prepared_statements),
    (SELECT string_agg(channel, ' ') FROM pg_listening_channels() channel),
    (SELECT string_agg(locktype, ' ') FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()))";

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn gateways_work_through_a_pooler_alone_and_leave_nothing_in_its_sessions() {
    let pooler = Pooler::start(&database_with_own_role(Postgres::shared()).await.1, "transaction").await;
    let world = World::with(Engine::Sqlite, &format!("database_url = {:?}", pooler.url)).await;
    let (firm, second) = (world.firm(101).await, world.second_gateway().await);
    let names: Vec<_> = (0..12).map(|number| format!("worker{number}")).collect();
    for worker in join_all(names.iter().map(|name| world.member(&firm, name))).await {
        let there = worker.api.at(&second.public);
        delay_until(200, || there.get("/")).await;
        worker.api.request("POST", "/api/auth/logout").await.expect(204);
        delay_until(401, || there.get("/")).await;
    }
    assert!(second.gateway().directory().run_due_jobs().await.unwrap().contains(&"prune"));
    let report = run(&mut world.site.cba(&["check"])).await.succeeded();
    assert!(report.contains("point direct_database_url at PostgreSQL itself"), "{report}");
    drop((world, second));

    // Each open transaction holds one of the servers, so all of them are looked at.
    let options = pooler.url.parse::<PgConnectOptions>().unwrap().extra_float_digits(None);
    let mut neighbours = Vec::new();
    for _ in 0..SERVERS {
        let mut neighbour = PgConnection::connect_with(&options).await.unwrap();
        soon("a server is free", sqlx::raw_sql("BEGIN").execute(&mut neighbour)).await.unwrap();
        assert_eq!(sqlx::raw_sql(LEFT_BEHIND).fetch_one(&mut neighbour).await.unwrap().get::<String, _>(0), "");
        neighbours.push(neighbour);
    }
}

#[tokio::test]
async fn check_says_what_it_found_and_why_a_pooler_cannot_work() {
    let (site, direct) = (Site::new(Engine::Sqlite, "").await, database_with_own_role(Postgres::shared()).await.1);
    let check = |url: &str| site.cba(&["check", "--database-url", url]);
    assert!(!run(&mut check(&direct)).await.succeeded().contains("pooler"));

    let pooler = Pooler::start(&direct, "transaction").await;
    assert!(
        run(check(&pooler.url).env("CBA_DIRECT_DATABASE_URL", &direct)).await.succeeded().contains("ok      pooler")
    );
    run(&mut check(&format!("{}?options=-c%20geqo%3Doff", pooler.url))).await.failed("remove it from the URL");

    let pooler = Pooler::start(&direct, "statement").await;
    run(&mut check(&pooler.url)).await.failed("set its pool_mode to transaction");
    run(check(&pooler.url).env("CBA_DIRECT_DATABASE_URL", &direct)).await.failed("set its pool_mode to transaction");
}
