//! What a customer's request reads does not depend on the size of the cluster. Judged by query plans, not by time.

use cba_directory::{Origin, access::plans::Query, audit::AuditFilter};
use uuid::Uuid;

use crate::harness::{Api, Engine, World, both_engines, json};

both_engines!(a_cgas_audit_page_reads_no_other_customers_rows, adding_unit_members_reads_only_those_members);

fn numbers(count: u32) -> String {
    format!("WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < {count})")
}

async fn plan(world: &World, api: &Api, query: &Query<'_>) -> Vec<String> {
    let directory = world.node.gateway().directory();
    let actor = directory.authenticate_actor(api.token(), &Origin::default()).await.unwrap();
    match world.site.database {
        Some(_) => directory.postgres_plan(&actor, query).await.unwrap(),
        None => directory.sqlite_plan(&actor, query).await.unwrap(),
    }
}

/// The most rows that any step of a PostgreSQL plan gave or threw away, in one of its loops.
fn most_rows(plan: &[String]) -> u64 {
    let count = |line: &String| {
        let (_, rest) = line.split_once("actual rows=").or_else(|| line.split_once("Filter: "))?;
        rest.split([' ', '.']).next()?.parse().ok()
    };
    plan.iter().filter_map(count).max().unwrap()
}

/// Every step of an SQLite plan that reads the table `alias` goes by one of these keys.
#[track_caller]
fn assert_searched_by(plan: &[String], alias: &str, keys: &[&str]) {
    let steps: Vec<_> = plan.iter().filter(|step| step.split(' ').nth(1) == Some(alias)).collect();
    let is_keyed = |step: &&String| step.starts_with("SEARCH") && keys.iter().any(|key| step.contains(key));
    assert!(!steps.is_empty() && steps.iter().all(is_keyed), "{alias}: {plan:#?}");
}

async fn a_cgas_audit_page_reads_no_other_customers_rows(engine: Engine) {
    let world = World::start(engine).await;
    let (ours, theirs) = (world.firm(101).await, world.firm(102).await);
    let (_, cga) = world.cga("manager", &[ours.group]).await;
    world.user("stranger", &[theirs.group]).await;
    world.unit(102, "team", "theirs", &[]).await;
    let own_rows = cga.get("/v1/audit").await.expect(200).json;
    // Every row that is not ours, of each shape, 3,000 times more.
    let columns = "at, actor_id, actor, action, target_type, target_id, target, search_text, acc_id, group_id, firid";
    let foreign = "target IN ('stranger', 'theirs', 'firm 102', 'group 102')";
    let copies = format!("INSERT INTO cba_audit ({columns}) SELECT {columns} FROM cba_audit, numbers WHERE {foreign}");
    assert!(world.execute(&format!("{} {copies}", numbers(3000))).await >= 18_000);
    if engine == Engine::Postgres {
        world.execute("ANALYZE").await;
    }
    assert_eq!(cga.get("/v1/audit").await.expect(200).json, own_rows);

    for filter in [
        AuditFilter::default(),
        AuditFilter { action: Some("USER_CREATED".into()), ..Default::default() },
        AuditFilter { from: Some(world.clock.now()), actor: Some("admin".into()), ..Default::default() },
        AuditFilter { firm_id: Some(102), ..Default::default() },
    ] {
        let plan = plan(&world, &cga, &Query::AuditPage(&filter)).await;
        match engine {
            Engine::Postgres => assert!(most_rows(&plan) < 100, "{plan:#?}"),
            Engine::Sqlite => assert_searched_by(&plan, "a", &["(acc_id=?", "(group_id=?", "(firid=?", "(target_id=?"]),
        }
    }
}

async fn adding_unit_members_reads_only_those_members(engine: Engine) {
    let world = World::start(engine).await;
    let group = world.firm(101).await.group;
    let (_, cga) = world.cga("manager", &[group]).await;
    let new_id = if engine == Engine::Postgres { "gen_random_uuid()" } else { "randomblob(16)" };
    let crowd = format!(
        "{} INSERT INTO cba_users (acc_id, username, email, search_text, password_hash, must_change_password, role_type,
             status, status_since, password_set_by, password_set_at, email_set_by, email_set_at, created_at, created_by)
         SELECT {new_id}, 'user' || n, n || '@example.com', 'user' || n, '', FALSE, 0, 0, 0, '', 0, '', 0, 0, '' FROM numbers;
         INSERT INTO cba_user_groups (acc_id, group_id, assigned_at, assigned_by)
         SELECT acc_id, {group}, 0, '' FROM cba_users WHERE username LIKE 'user%';
         INSERT INTO cba_grants (grant_id, firid, assignee_kind, assignee_id, roles, capabilities, basis, created_at, created_by)
         SELECT acc_id, 101, 'account', acc_id, '[]', '[\"auth:me\"]', 'appointment', 0, '' FROM cba_users",
        numbers(20_000)
    );
    world.execute(&crowd).await;
    if engine == Engine::Postgres {
        world.execute("ANALYZE").await;
    }
    let ids = cga.get("/v1/firms/101/users?pageSize=100").await.expect(200).column("id");
    let ids: Vec<Uuid> = serde_json::from_value(json!(ids)).unwrap();
    let members = format!("/v1/units/{}/members", world.unit(101, "team", "a1", &[]).await);
    for added in [100, 0] {
        assert_eq!(cga.post(&members, json!({ "userIds": ids })).await.expect(200)["added"], added);
    }

    let people = plan(&world, &cga, &Query::Newcomers(101, &ids)).await;
    let room = plan(&world, &cga, &Query::RoomOfNewcomers(101, &ids)).await;
    if engine == Engine::Postgres {
        assert!(most_rows(&people) <= 200 && most_rows(&room) <= 200, "{people:#?}{room:#?}");
    } else {
        for alias in ["u", "m", "ug", "theirs"] {
            assert_searched_by(&people, alias, &["acc_id=?"]);
        }
        assert_searched_by(&room, "g", &["(assignee_id=?"]);
    }
}
