//! npm's `oidc-provider`, in Chromium: RS256, an address only at userinfo, and its back-channel logout.

use std::process::Command;

use cba_directory::Clock;

use super::{
    Cluster,
    mock::{CLIENT, SECRET},
};
use crate::{
    browser::driver::Browser,
    harness::*,
    services::programs::{cached, listening, local_url},
};

async fn start_provider(port: u16, client: Value) -> Process {
    let client = super::mock::changed(json!({ "client_id": CLIENT, "client_secret": SECRET }), &client);
    let mut node = Command::new("node");
    node.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/e2e/sign_in/real_provider.mjs"));
    listening(node.arg(cached("oidc-provider")).args([port.to_string(), client.to_string()]), port).await
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_provider_is_added_and_tried_in_the_console_and_then_signs_people_in_and_out() {
    let port = free_port();
    let ((cluster, _, firm), browser, unregistered) = tokio::join!(
        Cluster::on_localhost(Engine::Sqlite),
        Browser::start(),
        start_provider(port, json!({ "redirect_uris": [local_url(port)] }))
    );
    let (world, console) = (&cluster.world, cluster.console_on_localhost());
    world.user("worker", &[cluster.ours.group]).await;
    browser.visit(&format!("{console}/providers")).await;
    browser.sign_in("admin", ADMIN_PASSWORD).await;
    browser.press("Add a provider").await;
    browser.tick("groupId", "group 101").await;
    let issuer = local_url(port);
    for (name, value) in
        [("name", "Head office"), ("emailDomains", "example.com"), ("issuer", &issuer), ("clientId", CLIENT)]
    {
        browser.fill(name, value).await;
    }
    browser.submit("clientSecret", SECRET).await;
    let record = world.admin.get("/v1/identity-providers").await;
    let redirect = record.string("/items/0/redirectUri");
    browser.shows(&redirect).await;
    browser.press("Edit").await;
    browser.press("Save").await;
    browser.shows("Saved.").await;
    assert_eq!(world.admin.get("/v1/audit?action=PROVIDER_UPDATED").await["total"], 0);
    drop(unregistered);
    let logout = format!("{}/api/auth/sso/{}/logout", world.public.url, record.string("/items/0/id"));
    let client = json!({ "redirect_uris": [redirect], "backchannel_logout_uri": logout, "backchannel_logout_session_required": true });
    let _provider = start_provider(port, client).await;

    let keep_time = || world.clock.set(Clock::system().now());
    keep_time();
    browser.press("Test sign-in").await;
    browser.submit("login", "worker").await;
    browser.shows("This person would sign in as worker.").await;
    assert_eq!(world.count("cba_identities", "subject", "TRUE").await, 0);

    keep_time();
    browser.visit(&format!("{firm}/orders")).await;
    browser.submit("username", "worker@example.com").await;
    browser.shows("firm 101").await;
    assert_eq!(browser.url().await, format!("{firm}/orders"));

    keep_time();
    browser.visit(&format!("{issuer}/session/end")).await;
    browser.press("Leave").await;
    browser.visit(&format!("{firm}/orders")).await;
    assert_eq!(browser.path().await, "/auth/login");
}
