//! The token alone selects the firm, and only for as long as it counts.

use crate::harness::*;

both_engines!(
    each_token_reaches_its_own_firm_and_no_other,
    logout_stops_a_cached_token_and_a_restart_does_not_revive_it
);

async fn each_token_reaches_its_own_firm_and_no_other(engine: Engine) {
    let world = World::start(engine).await;
    let firms = [world.firm(101).await, world.firm(102).await];
    let user = world.user("manager", &[firms[0].group, firms[1].group]).await;

    for (firm, other) in [(&firms[0], &firms[1]), (&firms[1], &firms[0])] {
        let other_id = other.id.to_string();
        let api = world.sign_in(&user, firm.id).await.api;
        let api = api.header("x-cba-firm", &other_id).header("host", other.echo.url.trim_start_matches("http://"));
        let answer = api.get(&format!("/firms/{other_id}/tasks?firmId={other_id}")).await.expect(200);
        assert_eq!(answer["service"], format!("firm {}", firm.id));
        assert_eq!(answer["headers"]["x-cba-firm"], firm.id.to_string());
        assert_eq!(answer.context()["aud"], format!("firm:{}", firm.id));
        // Where firms share a server, the Host would choose among them.
        assert_eq!(answer["headers"]["host"], firm.echo.url.trim_start_matches("http://"));
        assert_eq!(firm.echo.seen().len(), 1);
    }
}

async fn logout_stops_a_cached_token_and_a_restart_does_not_revive_it(engine: Engine) {
    let mut world = World::start(engine).await;
    let firm = world.firm(101).await;
    let (leaver, stayer) = (world.member(&firm, "leaver").await, world.member(&firm, "stayer").await);
    leaver.api.get("/tasks").await.expect(200);
    leaver.api.get("/tasks").await.expect(200);
    assert_eq!(world.node.metric("cba_token_cache_total", &["hit"]).await, 1.0);

    leaver.api.request("POST", "/api/auth/logout").await.expect(204);
    leaver.api.get("/tasks").await.expect(401);
    world.restart().await;
    leaver.api.get("/tasks").await.expect(401);
    stayer.api.get("/tasks").await.expect(200);
}
