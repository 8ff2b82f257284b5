//! How long a provider's session lasts, and when it has a second factor.

use super::{
    Cluster, PAYMENT,
    app::App,
    catch_up,
    mock::{Key, Mock, changed, person},
};
use crate::{
    harness::*,
    hosts::{FIRST, Profile, SIGN_IN},
};

both_engines!(
    a_session_ends_early_or_when_the_provider_says_so,
    the_providers_factor_counts_only_when_trusted,
    a_provider_is_no_way_round_a_factor_that_another_group_requires,
);

async fn a_session_ends_early_or_when_the_provider_says_so(engine: Engine) {
    let Cluster { world, ours, .. } = Cluster::start(engine).await;
    let (mock, second) = (Mock::of_group(&world, ours.group, json!({})).await, world.second_gateway().await);
    let by_password = world.member(&ours, "worker").await;
    let at = async |sid: &str| mock.sign_in(&world.public, &changed(person("worker"), &json!({ "sid": sid }))).await.0;
    let is_at_work = async |browser: &mut Profile| browser.fetch(&format!("{FIRST}/")).await.status == 200;
    let (mut office, mut home) = (at("office").await, at("home").await);
    let address = mock.record["backchannelLogoutUri"].as_str().unwrap().strip_prefix(SIGN_IN).unwrap();
    let send = |token: &str| Call(second.public.request("POST", address).0.form(&[("logout_token", token)]));
    let events = json!({ "http://schemas.openid.net/event/backchannel-logout": {} });
    let logout = mock.claims(&json!({ "sub": "id-of-worker", "events": events }));

    for fault in [
        json!({ "events": null }),
        json!({ "nonce": "n" }),
        json!({ "sub": null }),
        json!({ "aud": "another" }),
        json!({ "iat": 1, "exp": null }),
    ] {
        send(&mock.sign(&changed(logout.clone(), &fault))).await.refused(400, "invalid_logout_token");
    }
    send(&Key::new("first").sign(&logout)).await.refused(400, "invalid_logout_token");
    send(&mock.sign(&changed(logout.clone(), &json!({ "sid": "office" })))).await.expect(200);
    catch_up(&world.node).await;
    assert_eq!((is_at_work(&mut office).await, is_at_work(&mut home).await), (false, true));
    send(&mock.sign(&logout)).await.expect(200);
    catch_up(&world.node).await;
    assert!(!is_at_work(&mut home).await);
    by_password.api.get("/").await.expect(200);

    let mut later = at("later").await;
    send(&mock.sign(&logout)).await.expect(200);
    catch_up(&world.node).await;
    world.advance(8 * 3600 - 60);
    assert!(is_at_work(&mut later).await);
    let renewed = world.refresh(&mock.token(&mut later, "refresh").unwrap()).await.expect(200);
    world.advance(60);
    assert!(!is_at_work(&mut later).await);
    world.refresh(&renewed.string("/refreshToken")).await.refused(401, "session_ended");

    let mut last = at("last").await;
    world.admin.delete(&mock.path()).await.expect(204);
    assert!(!is_at_work(&mut last).await);
}

async fn the_providers_factor_counts_only_when_trusted(engine: Engine) {
    let Cluster { world, ours, .. } = Cluster::start(engine).await;
    let mock = Mock::of_group(&world, ours.group, json!({})).await;
    let worker = world.member(&ours, "worker").await;
    let with_factor = |name: &str, age: i64| {
        changed(person(name), &json!({ "amr": ["pwd", "mfa"], "auth_time": world.clock.now().seconds() - age }))
    };
    let payment = format!("{FIRST}{PAYMENT}");
    let (mut browser, _) = mock.sign_in(&world.public, &with_factor("worker", 0)).await;
    browser.go(&payment).await.shows("sign in with your password and set one up");
    let app = App::enrol(&world, &worker.admin, PASSWORD).await;
    browser.go(&payment).await.lacks("through your company");
    assert_eq!(
        browser.fill_in(&[("code", &app.next_code(&world))]).await.context()["amr"],
        json!(["fed", "otp", "mfa"])
    );

    world.admin.patch(&mock.path(), json!({ "trustSecondFactor": true })).await.expect(200);
    world.admin.patch(&format!("/v1/groups/{}", ours.group), json!({ "requireSecondFactor": true })).await.expect(200);
    let password_only = changed(with_factor("worker", 0), &json!({ "amr": ["pwd"] }));
    mock.sign_in(&world.public, &password_only).await.1.shows("Confirm that it is you");
    let (mut browser, page) = mock.sign_in(&world.public, &with_factor("worker", 3600)).await;
    assert_eq!(page.context()["amr"], json!(["fed", "mfa"]));
    for (claims, status) in [
        (with_factor("worker", 3600), 403),
        (with_factor("colleague", 0), 403),
        (password_only, 403),
        (with_factor("worker", 0), 200),
    ] {
        browser.go(&payment).await.shows("Confirm through your company");
        let form = browser.address().replace(&format!("{SIGN_IN}/auth/step-up"), "/auth/sso/confirm");
        let departure = browser.on(SIGN_IN).submit(&form, &[]).await;
        assert!(departure.header("location").contains("max_age=0"));
        browser.go(&mock.answer(&departure, &claims)).await.expect(status);
    }
    assert_eq!(browser.address(), payment);
    world.admin.patch(&mock.path(), json!({ "trustSecondFactor": false })).await.expect(200);
    browser.fetch(&payment).await.refused(401, "session_ended");
}

async fn a_provider_is_no_way_round_a_factor_that_another_group_requires(engine: Engine) {
    let Cluster { world, ours, .. } = Cluster::start(engine).await;
    let mock = Mock::of_group(&world, ours.group, json!({})).await;
    let finance = world.group("finance", &[101]).await;
    world.user("cashier", &[ours.group, finance]).await;
    mock.link(&world.public, "cashier", &person("cashier")).await.expect(200);
    let (mut browser, page) = mock.sign_in(&world.public, &person("cashier")).await;
    assert_eq!(page["service"], "firm 101");

    world.admin.patch(&format!("/v1/groups/{finance}"), json!({ "requireSecondFactor": true })).await.expect(200);
    browser.fetch(&format!("{FIRST}/")).await.refused(403, "second_factor_setup_required");
    mock.sign_in(&world.public, &person("cashier")).await.1.shows("Set up a second factor");
}
