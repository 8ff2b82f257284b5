//! An auditor's questions, asked in Serbian.

use super::driver::Browser;
use crate::{harness::*, pages::scene::Scene};

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_trail_reads_as_sentences_and_the_review_says_who_may() {
    let (scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::start());
    let world = &scene.world;
    let person =
        json!({"groupIds": [scene.north], "firstName": "Milica", "lastName": "Petrović", "phone": "+381641234567"});
    let chief = world.user_with("sefica", person).await;
    world.grant(101, &chief.id, json!({"roles": ["sef"], "scopeUnitId": scene.location})).await;
    browser.enter_console_in_serbian(world, "sev.admin").await;

    browser.press("Dnevnik izmena").await;
    let given = "Milica Petrović (sev.sefica) dobija ulogu „Šef“ za jedinicu „Centralni magacin“ u firmi Sever d.o.o.";
    browser.shows(given).await;
    assert!(!browser.text().await.contains("assignedTo"));
    browser.click_on("main summary").await;
    browser.shows("assignedTo").await;
    assert!(browser.download("Izvezi", "audit").await.contains(given));

    browser.open(&world.node.admin, "/users").await;
    for typed in ["Милица", "064/123-4567"] {
        browser.submit("q", typed).await;
        browser.shows("sev.sefica").await;
        assert_eq!(browser.count("tbody tr").await, 1, "{typed}");
    }

    browser.open(&world.node.admin, "/firms/101").await;
    browser.press("Ko šta sme").await;
    browser.shows("Obuhvata i: Tim A1").await;
    browser.shows("sev.magacioner").await;
    browser.choose("capability", "Dodela zadataka").await;
    eventually("one person is left", async || browser.count(".entry").await == 1).await;
    browser.shows("Lokacija: Centralni magacin").await;
    let sheet = browser.download("Preuzmi tabelu", "ko-sta-sme-101").await;
    let row = r#""sev.sefica";"Milica Petrović";"Korisnik";"Važi";"Dodela zadataka";"Svi zapisi";"Lokacija: Centralni magacin""#;
    assert!(sheet.contains(row) && !sheet.contains("sev.magacioner"), "{sheet}");
}
