//! An administrator's work.

use super::driver::Browser;
use crate::{
    harness::*,
    pages::scene::{MARKUP, Scene},
    policies::modules,
};

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn an_import_fails_by_row_and_then_succeeds() {
    let (scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::start());
    let imported = async || scene.world.admin.get("/v1/users?q=kasa").await["total"].clone();
    let file =
        |email: &str| format!("Email;Username;GroupId\nk1@example.com;kasa1;{0}\n{email};kasa2;{0}\n", scene.north);
    browser.enter_console(&scene.world, "sev.admin").await;
    browser.press("Import").await;
    browser.attach("file", "faulty.csv", file("no address")).await;
    browser.press("Check the file").await;
    browser.shows("Rows with faults: 1 of 2").await;
    let faulty = browser.run("return document.querySelector('tr:has(.bad)').innerText").await;
    assert!(["#2", "line 3", "Email"].iter().all(|part| faulty.as_str().unwrap().contains(part)), "{faulty}");

    browser.attach("file", "corrected.csv", file("k2@example.com")).await;
    browser.press("Check the file").await;
    browser.shows("sev.kasa2").await;
    assert_eq!(imported().await, 0);
    browser.press("Create users (2)").await;
    browser.shows("Users created: 2").await;
    assert_eq!(imported().await, 2);

    browser.click("Download the report").await;
    let report = browser.folder.path().join("import-report.csv");
    eventually("the report is saved", async || {
        std::fs::read_to_string(&report).is_ok_and(|text| text.contains("sev.kasa2"))
    })
    .await;
    let password = browser.run("return document.querySelector('.secret code').textContent").await;
    assert!(std::fs::read_to_string(&report).unwrap().contains(password.as_str().unwrap()));
    scene.world.login("sev.kasa1", password.as_str().unwrap()).await.expect(200);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_grant_changes_what_a_worker_sees() {
    let (scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::start());
    let tasks = async || {
        browser.open(&scene.world.public, "/").await;
        browser.count(".task").await
    };
    tasks().await;
    browser.sign_in("sev.magacioner", PASSWORD).await;
    assert_eq!(tasks().await, 3);

    browser.enter_console(&scene.world, "sev.admin").await;
    browser.open(&scene.world.node.admin, &format!("/users/{}", scene.worker.id)).await;
    browser.press("Give a role").await;
    browser.tick("roles", "Supervisor").await;
    browser.shows("given for one unit of the kind “Location”").await;
    browser.tick("scopeUnitId", "Centralni magacin").await;
    browser.shows("gets the role “Supervisor” only in “Centralni magacin”").await;
    browser.press("Give the grant").await;
    browser.shows("The grant is given.").await;
    assert_eq!(tasks().await, 5);

    browser.open(&scene.world.node.admin, "/firms/101/grants?role=sef").await;
    for step in ["Open", "Revoke", "Revoke"] {
        browser.press(step).await;
    }
    assert_eq!(tasks().await, 3);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_policy_is_uploaded_tried_activated_and_rolled_back() {
    let (scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::start());
    let worker = scene.world.sign_in(&scene.worker, 101).await.api;
    let logged = async |kind: &str| {
        let query = format!("/v1/decisions?kind={kind}");
        eventually("the decision is logged", async || scene.world.admin.get(&query).await["total"] != 0).await;
    };
    worker.get("/api/zaduznice").await.expect(200);
    browser.enter_console(&scene.world, "admin").await;
    for step in ["Policies", "rbac", "Upload a version"] {
        browser.press(step).await;
    }
    browser.attach("module", "broken.wasm", "not a module").await;
    browser.press("Upload a policy").await;
    browser.shows("Please correct the marked fields.").await;
    browser.attach("module", "strict.wasm", modules::refusing("zaduznice")).await;
    browser.press("Upload a policy").await;
    browser.shows("Version 2").await;

    browser.press("Run in shadow").await;
    browser.press("Run in shadow").await;
    worker.get("/api/zaduznice").await.expect(200);
    logged("shadow").await;
    browser.press("Shadow disagreements").await;
    browser.shows("GET /api/zaduznice").await;
    for step in ["Versions", "Replay", "Replay"] {
        browser.press(step).await;
    }
    browser.shows("Loses access").await;

    browser.press("Activate").await;
    browser.press("Activate").await;
    worker.get("/api/zaduznice").await.expect(403);
    logged("denial").await;
    browser.open(&scene.world.node.admin, "/decisions?allow=false").await;
    browser.press("Why?").await;
    browser.shows("The request was refused.").await;

    for step in ["Policies", "rbac", "Roll back", "Roll back"] {
        browser.press(step).await;
    }
    browser.shows("The policy is back as it was before.").await;
    worker.get("/api/zaduznice").await.expect(200);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_name_with_markup_is_shown_as_text() {
    let (scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::start());
    browser.enter_console(&scene.world, "sev.admin").await;
    browser.press("New user").await;
    browser.fill("username", "Đak1").await;
    browser.shows("sev.đak1").await;
    browser.fill("firstName", MARKUP).await;
    browser.fill("email", "no address").await;
    browser.press("Create user").await;
    assert_eq!(browser.run("return document.querySelector('[name=firstName]').value").await, MARKUP);
    assert_eq!(browser.run("return document.activeElement.name").await, "email");

    browser.fill("email", "djak@example.com").await;
    browser
        .run("const button = document.querySelector('[data-submit]'); button.click(); setTimeout(() => button.click())")
        .await;
    browser.shows("The user is created").await;
    for step in ["Open the user", "Users"] {
        browser.press(step).await;
    }
    browser.fill("q", "djak").await;
    eventually("the list is filtered", async || browser.count("tbody tr").await == 1).await;
    browser.shows(MARKUP).await;
    assert_eq!(browser.count("img, #planted").await, 0);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn pickers_and_uploads_work_without_the_script() {
    let (scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::without_script());
    browser.enter_console(&scene.world, "admin").await;
    browser.press("Import").await;
    let rows: String = (10..30).map(|n| format!("r{n}@example.com,radnik{n},{}\n", scene.south)).collect();
    browser.attach("file", "users.csv", format!("Email,Username,GroupId\n{rows}")).await;
    browser.press("Check the file").await;
    browser.press("Create users (20)").await;

    browser.open(&scene.world.node.admin, &format!("/groups/{}/members/add", scene.north)).await;
    for name in ["radnik28", "radnik29"] {
        browser.fill("userIds.q", name).await;
        browser.press("Search").await;
        browser.tick("userIds", &format!("jug.{name}")).await;
    }
    browser.press("Continue").await;
    browser.press("Add").await;
    let members = scene.world.admin.get(&format!("/v1/users?groupId={}&q=radnik", scene.north)).await;
    assert_eq!(members.column("username"), ["jug.radnik28", "jug.radnik29"]);
}
