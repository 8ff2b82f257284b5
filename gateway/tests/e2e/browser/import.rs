//! An office's own sheet is imported, in Serbian.

use super::driver::Browser;
use crate::{harness::*, pages::scene::Scene};

/// Sixty people under headers of the office's own. The last has this role.
fn staff_list(last_role: &str) -> String {
    let row = |number: usize, role: &str| {
        format!(
            "{number}.;Radnik Smene{number};r{number}@example.com;060/000-00{number:02};{role};Centralni magacin;Tim A1;90000\n"
        )
    };
    let rows: String = (1..60).map(|number| row(number, "Magacioner")).collect();
    format!(
        "Spisak zaposlenih\n\nR.br.;Zaposleni;Kontakt;Mobilni;Uloga;Lokacija;Tim;Plata\n{rows}{}",
        row(60, last_role)
    )
}

async fn choose(browser: &Browser, label: &str, choice: &str) {
    let script = format!(
        "const select = [...document.querySelectorAll('select')].find((select) => select.labels[0].innerText.includes('{label}'));
         select.value = [...select.options].find((option) => option.text === '{choice}').value"
    );
    browser.run(&script).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_staff_list_is_matched_corrected_previewed_and_handed_out() {
    let (scene, browser) = tokio::join!(Scene::start(Engine::Sqlite), Browser::start());
    let owner = scene.world.user("vlasnik", &[scene.north]).await;
    scene.world.grant(101, &owner.id, json!({ "roles": ["admin"] })).await;
    browser.enter_console(&scene.world, "sev.vlasnik").await;
    browser.open(&scene.world.node.admin, "/firms/101/people?language=sr").await;
    browser.press("Uvoz").await;
    browser.attach("file", "spisak.csv", staff_list("Kuvar")).await;
    browser.press("Proveri datoteku").await;

    browser.shows("r1@example.com · r2@example.com").await;
    browser.press("Proveri redove").await;
    browser.shows("U zaglavlju nedostaje").await;
    choose(&browser, "Zaposleni", "Ime i prezime").await;
    choose(&browser, "Kontakt", "E-pošta").await;
    browser.press("Proveri redove").await;

    browser.shows("Redova sa greškom: 1 od 60").await;
    let first = "const row = document.querySelector('tbody tr'); return [row.getBoundingClientRect().bottom < innerHeight, row.innerText]";
    let first = browser.run(first).await;
    assert!(first[0] == true && first[1].as_str().unwrap().contains("Firma nema ulogu „Kuvar“"), "{first}");

    browser.attach("file", "ispravljen.csv", staff_list("Šef")).await;
    browser.press("Proveri datoteku").await;
    let last = "return [...document.querySelector('tbody tr:last-child').cells].slice(1).map((cell) => cell.innerText.replace(/\\s+/g, ' '))";
    let stored = [
        "Radnik",
        "Smene60",
        "sev.radnik.smene60",
        "r60@example.com",
        "0600000060",
        "Sever",
        "Šef Centralni magacin",
        "Centralni magacin",
        "Tim A1",
    ];
    assert_eq!(browser.run(last).await, json!(stored));
    assert_eq!(scene.world.admin.get("/v1/users?q=smene").await["total"], 0);
    browser.press("Kreiraj korisnike (60)").await;

    assert_eq!(browser.count(".slips li").await, 60);
    browser.run("window.print = () => (document.title = 'printed')").await;
    browser.click("Odštampaj listiće").await;
    assert_eq!(browser.run("return document.title").await, "printed");
    let slip = browser
        .run("return [...document.querySelectorAll('.slips li:last-child code')].map((code) => code.textContent)")
        .await;
    let login = scene.world.login(slip[0].as_str().unwrap(), slip[1].as_str().unwrap()).await.expect(200);
    assert_eq!((&login["user"]["lastName"], &login["mustChangePassword"]), (&json!("Smene60"), &json!(true)));
    assert_eq!(
        scene.world.admin.get("/v1/grant-assignments?role=sef").await.column("scopeUnitId"),
        [scene.location.as_str()]
    );
}
