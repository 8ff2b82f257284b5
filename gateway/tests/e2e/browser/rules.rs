//! A rule from a form to its rollback, in Serbian.

use super::driver::Browser;
use crate::{harness::*, pages::scene::Scene};

const MESSAGE: &str = "Knjiženje je moguće <b>samo</b> u radno vreme.";

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn postings_are_forbidden_outside_working_hours_in_one_firm() {
    let (mut scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::start());
    // To the next 20:00 UTC, which is evening in Belgrade all year.
    scene.world.advance((20 * 3600 - scene.world.clock.now().seconds()).rem_euclid(86_400).unsigned_abs());
    scene.world.renew_admin().await;
    let (world, books) = (&scene.world, Echo::start("books").await);
    world.apply_catalog("core-erp").await;
    for (firm, worker) in [(101, &scene.worker), (102, &scene.stranger)] {
        world.change_firm(firm, json!({ "routeTable": "core-erp", "upstreams": [books.url] })).await;
        world.grant(firm, &worker.id, json!({ "capabilities": ["ledger:post"] })).await;
    }
    let (north, south) = (world.sign_in(&scene.worker, 101).await.api, world.sign_in(&scene.stranger, 102).await.api);
    let post = async |worker: &Api| worker.post("/api/ledger/entries", json!({})).await.status;
    assert_eq!([post(&north).await, post(&south).await], [200, 200]);
    eventually("both are logged", async || world.admin.get("/v1/decisions?kind=first").await["total"] == 2).await;

    let console = browser.new_tab("about:blank").await;
    browser.enter_console(world, "admin").await;
    for step in ["Srpski", "Politike", "Novo pravilo", "Radno vreme"] {
        browser.press(step).await;
    }
    browser.fill("capabilities.q", "knjiženje").await;
    browser.tick("capabilities", "Knjiženje u glavnu knjigu").await;
    browser.fill("message.sr", MESSAGE).await;
    browser.press("Isprobaj na ovom zahtevu").await;
    browser.shows("Pravilo bi odbilo ovaj zahtev.").await;
    browser.press("Sačuvaj kao novu verziju").await;
    browser.shows("Ponedeljak, Utorak, Sreda, Četvrtak, Petak, od 07:00 do 17:00").await;

    browser.press("Isprobaj na dnevniku").await;
    browser.press("Isprobaj na dnevniku").await;
    for text in ["Gubi pristup", "sev.magacioner", "jug.magacioner"] {
        browser.shows(text).await;
    }
    assert_eq!(post(&north).await, 200);
    browser.press("Aktiviraj").await;
    browser.tick("reach", "Samo izabrane firme").await;
    browser.tick("firmIds", "Sever").await;
    eventually("only that firm's worker would lose", async || {
        let text = browser.text().await;
        text.contains("sev.magacioner") && !text.contains("jug.magacioner")
    })
    .await;
    browser.press("Aktiviraj").await;
    assert_eq!([post(&north).await, post(&south).await], [403, 200]);

    let work = browser.new_tab(&format!("{}/auth/login", world.public.url)).await;
    browser.sign_in("sev.magacioner", PASSWORD).await;
    let post_in_the_browser = async || {
        browser.open(&world.public, "/auth/account?language=sr").await;
        let form = "<form method=post action=/api/ledger/entries><button>Proknjiži</button></form>";
        browser.run(&format!("document.querySelector('main').innerHTML = '{form}'")).await;
        browser.press("Proknjiži").await;
    };
    post_in_the_browser().await;
    browser.shows(MESSAGE).await;
    assert!(!browser.text().await.contains("timeBetween"));

    browser.switch_to(&console).await;
    for step in ["Politike", "radno-vreme", "Vrati prethodnu", "Vrati prethodnu"] {
        browser.press(step).await;
    }
    browser.shows("Politika je vraćena na prethodno stanje.").await;
    browser.switch_to(&work).await;
    post_in_the_browser().await;
    browser.shows("books").await;
}
