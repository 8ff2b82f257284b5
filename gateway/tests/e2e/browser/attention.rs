//! What needs attention, walked in Serbian.

use super::driver::Browser;
use crate::{
    harness::*,
    pages::{attention::day_in, scene::Scene},
};

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_checklist_leads_from_a_new_firm_to_people_at_work() {
    let (scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::start());
    let (world, port) = (&scene.world, DeadPort::reserve());
    let firm_page = async |progress: &str| {
        browser.open(&world.node.admin, "/firms/103").await;
        browser.shows(&format!("Spremnost za rad: {progress} od 8")).await;
    };
    browser.enter_console_in_serbian(world, "admin").await;
    browser.press("Firme").await;
    browser.press("Nova firma").await;
    browser.submit("name", "Istok d.o.o.").await;
    browser.shows("Koristi se tabela „Magacin“.").await;
    browser.shows("Spremnost za rad: 2 od 8").await;

    browser.press("Unesi adresu").await;
    browser.fill("upstreams", &port.url()).await;
    browser.press("Sačuvaj").await;
    browser.shows("Veza je odbijena").await;
    let _service = Echo::on(port.listen(16), "firm 103");
    browser.press("Proveri ponovo").await;
    browser.shows("Provereno upravo sada.").await;

    browser.press("Dodaj u grupu").await;
    browser.submit("usernamePrefix", "ist").await;
    browser.shows("Do firme vodi: Istok d.o.o.").await;
    browser.press("Novi korisnik").await;
    let group = browser.run("return document.querySelector('[name=groupIds]:checked').value").await;
    let user = world.user("prodaja", &[group.as_str().unwrap().parse().unwrap()]).await;

    firm_page("5").await;
    browser.press("Dodeli uloge").await;
    browser.shows("ist.prodaja").await;
    browser.press("Dodeli ulogu").await;
    browser.tick("roles", "Komercijalista").await;
    browser.press("Dodeli").await;

    firm_page("6").await;
    browser.press("Poveži naloge").await;
    browser.tick("userId", "ist.prodaja").await;
    browser.submit("korid", "4").await;

    firm_page("7").await;
    world.sign_in(&user, 103).await.api.get("/api/zaduznice").await.expect(200);
    eventually("the work is logged", async || world.admin.get("/v1/decisions?firmId=103").await["total"] != 0).await;
    firm_page("8").await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_overview_leads_to_each_fix_on_a_phone() {
    let (scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::phone());
    let world = &scene.world;
    browser.enter_console_in_serbian(world, "sev.admin").await;
    browser.shows("Niko nije zaključan ni bez uloge").await;

    world.user("novi", &[scene.north]).await;
    world.grant(101, &scene.manager.id, json!({"roles": ["komercijalista"], "expiryDate": day_in(world, 3)})).await;
    world.admin.patch(&format!("/v1/users/{}", scene.worker.id), json!({"status": "inactive"})).await.expect(200);
    browser.reload().await;
    for card in ["Korisnici bez uloge (1)", "uskoro ističu (1)", "Bivši korisnici koji još imaju prava (1)"] {
        browser.shows(card).await;
    }
    assert_eq!(browser.run("return document.documentElement.scrollWidth").await, 360);

    browser.press("Oduzmi sve").await;
    for text in ["sev.magacioner: oduzeti sva prava", "Ovlašćenje: Magacioner", "Članstvo u jedinici „Tim A1“"] {
        browser.shows(text).await;
    }
    browser.press("Oduzmi sve").await;
    browser.shows("Prava su oduzeta.").await;
    browser.press("Pregled").await;
    browser.press("Produži").await;
    browser.run(&format!("document.querySelector('[name=expiryDate]').value = '{}'", day_in(world, 60))).await;
    browser.press("Sačuvaj").await;

    browser.open(&world.node.admin, "/").await;
    let text = browser.text().await;
    assert!(text.contains("sev.novi") && !text.contains("uskoro ističu") && !text.contains("Bivši"), "{text}");
}
