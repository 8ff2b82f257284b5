use crate::harness::*;

const FRONT_END: &str = "https://app.example.com";

#[tokio::test]
async fn only_configured_origins_are_answered() {
    let world = World::with(Engine::Sqlite, r#"cors.origins = ["https://APP.example.com:443/"]"#).await;
    let firm = world.firm(101).await;
    let worker = world.member(&firm, "worker").await;
    let preflight = |path, origin| {
        let call = world.public.request("OPTIONS", path).header("origin", origin);
        call.header("access-control-request-method", "PUT").header("access-control-request-headers", "authorization")
    };

    for path in ["/tasks/1", "/api/auth/login"] {
        let allowed = preflight(path, FRONT_END).await.expect(204);
        for (name, value) in
            [("origin", FRONT_END), ("methods", "PUT"), ("headers", "authorization"), ("credentials", "true")]
        {
            assert_eq!(allowed.header(&format!("access-control-allow-{name}")), value);
        }
        let refused = preflight(path, "https://app.example.com.example.org").await.refused(403, "origin_not_allowed");
        assert_eq!(refused.header("access-control-allow-origin"), "");
    }
    world.public.request("OPTIONS", "/tasks").await.refused(401, "missing_token");
    assert!(firm.echo.seen().is_empty());

    // A front end must be able to read a refusal, and the gateway's own answers, too.
    for (api, path) in [(&worker.api, "/tasks"), (&world.public, "/tasks"), (&worker.api, "/api/auth/me")] {
        let answer = api.get(path).header("origin", FRONT_END).await;
        assert_eq!(answer.header("access-control-allow-origin"), FRONT_END);
        assert!(answer.header("vary").contains("Origin"));
        assert_eq!(
            api.get(path).header("origin", "https://example.org").await.header("access-control-allow-origin"),
            ""
        );
    }
}
