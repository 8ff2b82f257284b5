//! A provider that misbehaves gets a clear refusal, and opens no session.

use base64::{Engine as _, engine::general_purpose::URL_SAFE_NO_PAD};
use jsonwebtoken::{EncodingKey, Header};

use super::{
    Cluster,
    mock::{Key, Mock, SECRET, changed, person},
};
use crate::{
    harness::*,
    hosts::{FIRST, Profile, SETTINGS, SIGN_IN},
};

both_engines!(no_wrong_answer_opens_a_session, a_trip_ends_once_and_only_in_the_browser_that_began_it);

async fn sessions(world: &World) -> u64 {
    world.count("cba_sessions", "methods", "provider_id IS NOT NULL").await
}

async fn no_wrong_answer_opens_a_session(engine: Engine) {
    let Cluster { world, ours, theirs } = Cluster::start(engine).await;
    let mock = Mock::of_group(&world, ours.group, json!({ "createAccounts": true })).await;
    world.user("worker", &[ours.group]).await;
    world.user("neighbour", &[theirs.group]).await;
    world.user_with("outsider", json!({ "groupIds": [theirs.group], "email": "outsider@example.org" })).await;
    let now = world.clock.now().seconds();
    mock.state().user_info = changed(person("worker"), &json!({ "sub": "someone-else" }));
    for (fault, cause) in [
        (json!({ "iss": "http://127.0.0.1:1" }), "from another service"),
        (json!({ "iss": null }), "from another service"),
        (json!({ "aud": "another" }), "another application"),
        (json!({ "aud": null }), "another application"),
        (json!({ "aud": ["gateway", "another"], "azp": "another" }), "another application"),
        (json!({ "nonce": "another" }), "another sign-in"),
        (json!({ "nonce": null }), "another sign-in"),
        (json!({ "exp": now - 121 }), "out of date"),
        (json!({ "iat": now + 121 }), "out of date"),
        (json!({ "exp": null }), "incomplete"),
        (json!({ "sub": "" }), "incomplete"),
        (json!({ "email_verified": false }), "has not verified"),
        (json!({ "email_verified": null }), "has not verified"),
        (json!({ "email": null }), "has not verified"),
        (json!({ "email": "outsider@example.org" }), "not one of this company"),
        (json!({ "email": "worker@sub.example.com" }), "not one of this company"),
        (json!({ "email": "neighbour@example.com" }), "not linked to an account"),
    ] {
        let mut claims = person("worker");
        claims.as_object_mut().unwrap().extend(fault.as_object().unwrap().clone());
        let (_, page) = mock.sign_in(&world.public, &claims).await;
        assert!(page.status == 403 && page.text().contains(cause), "{fault}: {} {}", page.status, page.text());
    }

    let encoded = |part: &Value| URL_SAFE_NO_PAD.encode(part.to_string());
    let forgeries: [&(dyn Fn(&Value) -> String + Sync); 3] = [
        &|claims| format!("{}.{}.", encoded(&json!({ "alg": "none" })), encoded(claims)),
        &|claims| {
            jsonwebtoken::encode(&Header::default(), claims, &EncodingKey::from_secret(SECRET.as_bytes()).unwrap())
                .unwrap()
        },
        &|claims| Key::new("first").sign(claims),
    ];
    for forge in forgeries {
        let mut browser = Profile::of(&world.public);
        let back = mock.answer_with(&mock.depart(&mut browser).await, &person("worker"), forge);
        browser.go(&back).await.expect(403).shows("does not carry the signature");
    }
    assert_eq!((sessions(&world).await, world.count("cba_identities", "subject", "TRUE").await), (0, 0));
    assert_eq!(world.admin.get("/v1/logins?result=provider_answer_refused").await["total"], 14);
    assert_eq!(mock.sign_in(&world.public, &person("worker")).await.1["service"], "firm 101");
}

async fn a_trip_ends_once_and_only_in_the_browser_that_began_it(engine: Engine) {
    let Cluster { world, ours, theirs } = Cluster::start(engine).await;
    let mock = Mock::of_group(&world, ours.group, json!({})).await;
    let other = Mock::of_group(&world, theirs.group, json!({ "emailDomains": ["example.org"] })).await;
    world.user("worker", &[ours.group]).await;
    let (second, mut browser) = (world.second_gateway().await, Profile::of(&world.public));
    let page = format!("{FIRST}/orders?page=2");
    browser.go(&page).await.expect(200);
    let form = browser.address().replace(SIGN_IN, "");
    let departure = browser.on(SIGN_IN).submit(&form, &[("username", "Nobody@Example.com"), ("password", "")]).await;
    let back = mock.answer(&departure, &person("worker"));

    Profile::of(&world.public).go(&back).await.expect(403).shows("another browser");
    browser.go(&back.replace(mock.id(), other.id())).await.expect(403).shows("Start again");
    browser.go(&format!("{back}&iss=http://127.0.0.1:1")).await.expect(403).shows("from another service");
    browser.go(&format!("{back}&error=access_denied+call+this+number")).await.expect(403).shows("(access_denied)");
    browser.gateway = second.public.clone();
    assert_eq!(browser.go(&back).await.expect(200).context()["amr"], json!(["fed"]));
    assert_eq!(browser.address(), page);
    browser.go(&mock.answer(&departure, &person("worker"))).await.expect(403).shows("already done");

    let late = mock.depart(&mut browser).await;
    world.advance(900);
    browser.go(&mock.answer(&late, &person("worker"))).await.expect(403).shows("took too long");
    assert_eq!(sessions(&world).await, 1);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn new_keys_are_fetched_at_a_bounded_rate() {
    let Cluster { world, ours, .. } = Cluster::start(Engine::Sqlite).await;
    let mock = Mock::of_group(&world, ours.group, json!({})).await;
    world.user("worker", &[ours.group]).await;
    mock.sign_in(&world.public, &person("worker")).await.1.expect(200);
    let retired = std::mem::replace(&mut mock.state().key, Key::new("second"));
    mock.sign_in(&world.public, &person("worker")).await.1.expect(200);

    let fetches = mock.state().key_fetches;
    for expected in [fetches, fetches + 1] {
        for _ in 0..3 {
            let mut browser = Profile::of(&world.public);
            let back =
                mock.answer_with(&mock.depart(&mut browser).await, &person("worker"), |claims| retired.sign(claims));
            browser.go(&back).await.expect(403).shows("does not carry the signature");
        }
        assert_eq!(mock.state().key_fetches, expected);
        world.advance(10);
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_silent_provider_delays_only_its_own_people() {
    let settings = format!("{SETTINGS}login.provider_timeout_seconds = 4");
    let Cluster { world, ours, theirs } = Cluster::with(Engine::Sqlite, &settings).await;
    let silent = Mock::of_group(&world, ours.group, json!({})).await;
    let other =
        Mock::of_group(&world, theirs.group, json!({ "emailDomains": ["example.org"], "createAccounts": true })).await;
    world.user("worker", &[ours.group]).await;
    let (mut returning, mut leaving) = (Profile::of(&world.public), Profile::of(&world.public));
    let back = silent.answer(&silent.depart(&mut returning).await, &person("worker"));
    silent.state().is_silent = true;
    let others = async {
        eventually("a request hangs", async || silent.state().requests_held == 1).await;
        world.advance(30);
        let others = async {
            world.login("worker", PASSWORD).await.expect(200);
            let neighbour = changed(person("neighbour"), &json!({ "email": "neighbour@example.org" }));
            assert_eq!(other.sign_in(&world.public, &neighbour).await.1["service"], "firm 102");
        };
        tokio::join!(silent.depart(&mut leaving), others).0
    };
    let (returned, left) = tokio::join!(returning.go(&back), others);
    for page in [returned, left] {
        page.expect(503).shows("is not answering");
    }
    assert_eq!(sessions(&world).await, 1);
}
