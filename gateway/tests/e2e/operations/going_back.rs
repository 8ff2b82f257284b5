//! The database goes back: a failover loses a change, or a backup is restored.

use crate::harness::*;

both_engines!(a_change_under_a_number_that_was_used_before_is_not_missed, one_command_ends_every_session);

async fn a_change_under_a_number_that_was_used_before_is_not_missed(engine: Engine) {
    let world = World::start(engine).await;
    let firm = world.firm(101).await;
    for (name, later_changes) in [("first", 0), ("second", 2)] {
        let (leaver, other) = (world.member(&firm, name).await, world.member(&firm, &format!("{name}2")).await);
        other.api.request("POST", "/api/auth/logout").await.expect(204);
        leaver.api.get("/").await.expect(200);

        // All between two polls: that logout is lost, and the leaver's takes its number.
        let topic = json!({ "sessions": leaver.id });
        let failover = format!(
            "BEGIN;
             UPDATE cba_changes SET topic = '{topic}' WHERE seq = (SELECT seq FROM cba_state);
             UPDATE cba_sessions SET ended_at = 1 WHERE acc_id = (SELECT acc_id FROM cba_users WHERE username = '{name}');
             UPDATE cba_state SET seq = seq + {later_changes};
             COMMIT"
        );
        world.execute(&failover).await;
        world.node.gateway().directory().catch_up().await.unwrap();
        leaver.api.get("/").await.refused(401, "session_ended");
    }
}

async fn one_command_ends_every_session(engine: Engine) {
    let mut world = World::start(engine).await;
    let firm = world.firm(101).await;
    let (worker, service) = (world.member(&firm, "worker").await, world.service_key(101).await.1);
    worker.api.get("/").await.expect(200);
    let link = "INSERT INTO cba_password_resets SELECT token_hash, acc_id, t.expires_at
                FROM cba_refresh_tokens t JOIN cba_sessions USING (session_id)";
    assert_eq!(world.execute(link).await, 2);

    assert_eq!(run(&mut world.site.cba(&["sessions", "end-all"])).await.succeeded(), "Sessions ended: 2.\n");
    world.node.gateway().directory().catch_up().await.unwrap();
    worker.api.get("/").await.refused(401, "session_ended");
    world.refresh(&worker.login.string("/refreshToken")).await.refused(401, "session_ended");
    world.admin.get("/v1/users").await.refused(401, "session_ended");
    assert_eq!(world.count("cba_password_resets", "expires_at", "TRUE").await, 0);
    world.public.bearer(&service).get("/").await.expect(200);
    world.renew_admin().await;
    assert_eq!(world.admin.get("/v1/audit?action=ALL_SESSIONS_ENDED").await["total"], 1);
}
