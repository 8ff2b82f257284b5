//! Lists at 100,000 accounts.

use crate::harness::{Engine, World, both_engines, json};

both_engines!(a_hundred_thousand_accounts_are_paged_and_searched);

async fn a_hundred_thousand_accounts_are_paged_and_searched(engine: Engine) {
    let world = World::start(engine).await;
    let (large, small) = (world.firm(101).await, world.firm(102).await);
    let (_, cga) = world.cga("manager", &[small.group]).await;
    let new_id = if engine == Engine::Postgres { "gen_random_uuid()" } else { "randomblob(16)" };
    let (large, small) = (large.group, small.group);
    world
        .execute(&format!(
            "WITH RECURSIVE numbers(n) AS (SELECT 100000 UNION ALL SELECT n + 1 FROM numbers WHERE n < 199999)
             INSERT INTO cba_users (acc_id, username, email, search_text, password_hash, must_change_password, role_type,
                 status, status_since, password_set_by, password_set_at, email_set_by, email_set_at, created_at, created_by)
             SELECT {new_id}, 'user' || n, n || '@example.com', 'user' || n, '', FALSE, 0, 0, 0, '', 0, '', 0, 0, '' FROM numbers;
             INSERT INTO cba_user_groups (acc_id, group_id, assigned_at, assigned_by)
             SELECT acc_id, CASE WHEN username LIKE '%000' THEN {small} ELSE {large} END, 0, ''
             FROM cba_users WHERE username LIKE 'user%'; ANALYZE"
        ))
        .await;

    let last = world.admin.get("/v1/users?pageSize=2&page=50001").await.expect(200);
    assert_eq!(
        (&last["total"], last.column("username")),
        (&json!(100_002), vec![json!("user199998"), json!("user199999")])
    );
    assert_eq!(world.admin.get("/v1/users?q=user12345").await["total"], 10);
    assert_eq!(world.admin.get("/v1/firms/101/users?mapped=false").await["total"], 99_900);
    assert_eq!(cga.get("/v1/users?q=user15").await["total"], 10);
    assert_eq!(cga.get("/v1/users").await["total"], 101);
}
