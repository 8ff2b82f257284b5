//! Passkeys, in Chromium.

use super::{Cluster, PAYMENT};
use crate::{
    browser::driver::{Browser, authenticator::Device},
    harness::*,
    pages::visitor::Visitor,
};

/// From the page that asks for the password.
async fn enrol(browser: &Browser, password: &str) {
    browser.fill("password", password).await;
    browser.fill("name", "<b>Office laptop</b>").await;
    browser.click("Continue").await;
    browser.shows("Print them or write them down").await;
    browser.press("I have saved them").await;
}

async fn sign_out(browser: &Browser, root: &str) {
    browser.visit(&format!("{root}/account")).await;
    browser.press("Sign out").await;
}

/// Has the page at `origin` answer a challenge of the sign-in page, and gives the fields that the script would post.
async fn answer_from(browser: &Browser, sign_in: &str, origin: &str) -> Vec<(String, String)> {
    browser.visit(&format!("{sign_in}/auth/login")).await;
    let asked =
        "const form = document.querySelector('[data-passkey]'); return [form.challenge.value, form.dataset.passkey]";
    let asked = browser.run(asked).await;
    browser.visit(&format!("{origin}/.well-known/jwks.json")).await;
    let script = format!(
        "const publicKey = PublicKeyCredential.parseRequestOptionsFromJSON({});
         return navigator.credentials.get({{publicKey}}).then((answer) => JSON.stringify(answer))",
        asked[1].as_str().unwrap()
    );
    let credential = browser.run(&script).await;
    [("challenge", &asked[0]), ("credential", &credential)]
        .map(|(name, value)| (name.to_owned(), value.as_str().unwrap().to_owned()))
        .to_vec()
}

async fn post(listener: &Api, answer: &[(String, String)]) -> Answer {
    let fields: Vec<_> = answer.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
    Visitor::new(listener).submit("/auth/login", &fields).await
}

async fn a_passkey_is_both_factors_and_works_only_from_the_sign_in_host(engine: Engine) {
    let ((cluster, sign_in, firm), browser) = tokio::join!(Cluster::on_localhost(engine), Browser::phone());
    let (world, pages) = (&cluster.world, format!("{sign_in}/auth"));
    world.user("worker", &[cluster.ours.group]).await;
    world
        .admin
        .patch(&format!("/v1/groups/{}", cluster.ours.group), json!({ "requireSecondFactor": true }))
        .await
        .expect(200);
    browser.plug_in(Device::Laptop).await;
    browser.visit(&format!("{firm}/start")).await;
    browser.sign_in("worker", PASSWORD).await;
    browser.press("Add a passkey").await;
    enrol(&browser, PASSWORD).await;
    assert_eq!(browser.url().await, format!("{firm}/start"));
    browser.visit(&format!("{pages}/factors")).await;
    browser.shows("<b>Office laptop</b>").await;
    assert_eq!(browser.run("return document.documentElement.scrollWidth").await, 360);
    assert_eq!(world.login("worker", PASSWORD).await.expect(401)["methods"], json!(["passkey", "recovery"]));

    sign_out(&browser, &pages).await;
    browser.click("Use a passkey").await;
    browser.shows("firm 101").await;
    world.advance(300);
    browser.visit(&format!("{firm}{PAYMENT}")).await;
    browser.click("Use a passkey").await;
    browser.shows(PAYMENT).await;
    let echo = cluster.ours.echo.seen().into_iter().find(|request| request["path"] == PAYMENT).unwrap();
    assert_eq!(claims(echo["headers"]["x-cba-context"].as_str().unwrap())["amr"], json!(["hwk", "mfa"]));

    sign_out(&browser, &pages).await;
    post(&world.public, &answer_from(&browser, &sign_in, &firm).await).await.expect(403).shows("was not accepted");
    let (second, answer) = (world.second_gateway().await, answer_from(&browser, &sign_in, &sign_in).await);
    let (here, there) = tokio::join!(post(&world.public, &answer), post(&second.public, &answer));
    assert_eq!([here.status.min(there.status), here.status.max(there.status)], [303, 403]);
    // Many passkeys keep no counter, so the challenge alone must stop a replay.
    let uncounted = r#"UPDATE cba_factors SET passkey = REPLACE(passkey, '"counter":', '"counter":0,"was":')"#;
    assert_eq!(world.execute(uncounted).await, 1);
    post(&world.public, &answer).await.expect(403);
    post(&world.public, &answer_from(&browser, &sign_in, &sign_in).await).await.expect(303);
}

both_engines!(a_passkey_is_both_factors_and_works_only_from_the_sign_in_host);

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_console_takes_a_security_key_after_a_name_or_a_password() {
    let ((cluster, ..), browser) = tokio::join!(Cluster::on_localhost(Engine::Sqlite), Browser::start());
    let console = cluster.console_on_localhost();
    browser.plug_in(Device::OldSecurityKey).await;
    browser.visit(&format!("{console}/factors/passkey")).await;
    browser.sign_in("admin", ADMIN_PASSWORD).await;
    enrol(&browser, ADMIN_PASSWORD).await;

    sign_out(&browser, &console).await;
    browser.fill("username", "admin").await;
    browser.click("Use a passkey").await;
    browser.shows("Cluster administrator").await;
    sign_out(&browser, &console).await;
    browser.sign_in("admin", ADMIN_PASSWORD).await;
    browser.shows("One more step").await;
    browser.click("Use a passkey").await;
    browser.shows("Cluster administrator").await;

    browser.visit(&format!("{console}/factors")).await;
    browser.press("Remove").await;
    browser.press("Remove").await;
    cluster.world.login("admin", ADMIN_PASSWORD).await.expect(200);
    let unknown = Visitor::new(&cluster.world.public).submit("/auth/login", &[("passkeyOf", "nobody")]).await;
    unknown.expect(200).shows("public-key");
}
