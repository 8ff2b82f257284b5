//! The way to the mail server: encryption, patience, and what a message carries.

mod check;
mod relay;

use relay::{Heard, Manner, Relay};

use crate::{
    harness::{Call, Engine, PASSWORD, World, both_engines, eventually, json},
    pages::visitor::between,
};

both_engines!(a_stalled_server_is_given_up_and_costs_nobody_their_links, no_link_goes_to_an_account_without_an_email);

fn settings(port: u16, options: &str) -> String {
    format!("smtp = {{ url = 'smtp://gateway:Tajna123@127.0.0.1:{port}{options}', from = 'cba@example.com' }}")
}

fn forget(world: &World, email: &str) -> Call {
    world.public.post("/api/auth/forgot-password", json!({ "email": email }))
}

async fn one_attempt(manner: Manner, options: &str) -> Heard {
    let relay = Relay::start(manner).await;
    let world = World::with(Engine::Sqlite, &settings(relay.port, options)).await;
    world.user("worker", &[]).await;
    forget(&world, "worker@example.com").await.expect(204);
    eventually("the gateway hangs up", async || relay.heard().ended_connections == 1).await;
    relay.heard()
}

fn holds_password_and_mail(heard: &str) -> [bool; 2] {
    ["AUTH PLAIN", "Subject:"].map(|part| heard.contains(part))
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn starttls_is_used_when_it_is_offered() {
    for (manner, options, in_clear, encrypted) in [
        (Manner::OffersTls, "", false, true),
        (Manner::OffersTls, "?tsl=required", false, true),
        (Manner::OffersTls, "?tls=required", false, false),
        (Manner::OffersTls, "?tls=opportunistic", false, false),
        (Manner::OffersTls, "?tls=off", true, false),
        (Manner::Plain, "", true, false),
        (Manner::Plain, "?tls=required", false, false),
    ] {
        let heard = one_attempt(manner, options).await;
        assert_eq!(holds_password_and_mail(&heard.in_clear), [in_clear; 2], "`{options}` in clear");
        assert_eq!(holds_password_and_mail(&heard.encrypted), [encrypted; 2], "`{options}` encrypted");
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn each_message_has_an_id_of_its_own() {
    let mut ids = Vec::new();
    for _ in 0..2 {
        ids.extend(between(&one_attempt(Manner::Plain, "").await.in_clear, "Message-ID: <", ">"));
    }
    assert!(ids.len() == 2 && ids[0] != ids[1] && ids[0].ends_with("@example.com"), "{ids:?}");
}

async fn a_stalled_server_is_given_up_and_costs_nobody_their_links(engine: Engine) {
    let relay = Relay::start(Manner::Stalls).await;
    let world = World::with(engine, &settings(relay.port, "?timeout=2")).await;
    for n in 0..11 {
        world.user(&format!("user{n}"), &[]).await;
    }
    for n in 0..32 {
        forget(&world, &format!("user{}@example.com", n / 3)).await.expect(204);
    }
    eventually("every send is given up", async || relay.heard().ended_connections == 32).await;
    let links = async || world.count("cba_password_resets", "expires_at", "TRUE").await;
    eventually("their links are withdrawn", async || links().await == 0).await;

    relay.behave(Manner::Plain);
    forget(&world, "user0@example.com").await.expect(204);
    eventually("the next one is sent", async || relay.heard().in_clear.contains("QUIT")).await;
    assert_eq!(links().await, 1);
}

async fn no_link_goes_to_an_account_without_an_email(engine: Engine) {
    let relay = Relay::start(Manner::Plain).await;
    let world = World::with(engine, &settings(relay.port, "")).await;
    let carried_over = json!({ "username": "mk", "passwordHash": bcrypt::hash(PASSWORD, 4).unwrap() });
    world.admin.post("/v1/users", carried_over).await.expect(201);
    world.user("worker", &[]).await;
    for email in ["", " ", "mk", "worker@example.com"] {
        forget(&world, email).await.expect(204);
    }
    eventually("the one mail is sent", async || relay.heard().ended_connections == 1).await;
    assert_eq!(between(&relay.heard().in_clear, "RCPT TO:<", ">"), ["worker@example.com"]);
    assert_eq!(world.count("cba_password_resets", "expires_at", "TRUE").await, 1);
}
