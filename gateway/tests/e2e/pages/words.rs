//! The console speaks in sentences and names. Keys, ids and JSON stay in folds.

use super::{scene::Scene, visitor::between};
use crate::harness::*;

both_engines!(the_audit_trail_is_told_in_sentences);

/// What a person reads before opening any fold.
fn read(page: &Answer) -> String {
    let main = between(&page.text(), "<main", "</main>").concat();
    let mut parts = main.split("<details");
    let unfolded = parts.next().into_iter().chain(parts.filter_map(|part| Some(part.split_once("</details>")?.1)));
    let markup: String = unfolded.collect();
    markup.split('<').filter_map(|tag| Some(tag.split_once('>')?.1)).collect::<Vec<_>>().join(" ")
}

async fn the_audit_trail_is_told_in_sentences(engine: Engine) {
    let scene = Scene::start(engine).await;
    let (world, worker) = (&scene.world, format!("/v1/users/{}", scene.worker.id));
    let to_team = json!({"assignedTo": {"unitId": scene.team}, "roles": ["sef"], "scopeUnitId": scene.location});
    let grant = format!("/v1/grant-assignments/{}", world.grant(101, "", to_team).await);
    world.admin.patch(&grant, json!({"expiryDate": "2100-02-28", "capabilities": ["users:*"]})).await.expect(200);
    world.admin.delete(&grant).await.expect(204);
    world.admin.patch(&worker, json!({"firstName": "Milica", "status": "inactive"})).await.expect(200);
    let former = world.group("Bivša", &[101]).await;
    world.admin.delete(&format!("/v1/groups/{former}/firms/101")).await.expect(204);
    world.admin.delete(&format!("/v1/groups/{former}")).await.expect(204);
    world.admin.put("/v1/firms/101/profiles", json!({"3": "magacioner"})).await.expect(200);
    // An action that has a label and no sentence of its own.
    let copy = "at, actor, target_type, target_id, target, search_text, acc_id, firid";
    let from = "FROM cba_audit WHERE action = 'TEAM_ASSIGNED'";
    world.execute(&format!("INSERT INTO cba_audit (action, {copy}) SELECT 'CLOCK_TRUSTED', {copy} {from}")).await;

    let (mut admin, mut trail) = (scene.console("admin").await, String::new());
    for page in 1..=5 {
        trail += &read(&admin.open(&format!("/audit?page={page}&language=sr")).await.expect(200));
    }
    for sentence in [
        "Jedinica „Tim A1“ dobija ulogu „Šef“ za jedinicu „Centralni magacin“ u firmi Sever d.o.o. ",
        "Važi do: sada 28.02.2100. (ranije bez roka)",
        "Dozvole: dodato Sve u oblasti „users“",
        "Jedinica „Tim A1“ gubi ulogu „Šef“ i dozvolu",
        "Korisnik Milica (sev.magacioner) je deaktiviran.",
        "Korisnik Milica (sev.magacioner) je dodat u grupu Sever.",
        "Firma Sever d.o.o. je dodata u grupu Bivša.",
        "Profil 3: Magacioner",
        "Primenjen je katalog „Magacin“.",
        "Potvrđeno vreme na satu: Milica (sev.magacioner), u firmi Sever d.o.o. ",
        "Sistem",
    ] {
        assert!(trail.contains(sentence), "`{sentence}` is not in: {trail}");
    }
    for reader in ["admin", "sev.admin"] {
        let found = scene.console(reader).await.open("/audit?q=Милица").await;
        found.shows("(sev.magacioner) was deactivated").lacks("sev.menadzer");
    }
    for trace in ["(system)", "assignedTo", "inactive", "location", "&#34;", "→", "⟦", &scene.worker.id, &scene.team]
    {
        assert!(!trail.contains(trace), "`{trace}` is in: {trail}");
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_confirmation_asks_its_question_in_its_title() {
    let scene = Scene::start(Engine::Sqlite).await;
    scene.furnish().await;
    let mut pages = scene.console("admin").await.crawl("/").await;
    for (address, page) in &pages {
        assert!(!read(page).contains("(system)"), "{address}");
    }
    pages.retain(|_, page| page.text().contains("id=\"place-question\""));
    assert!(pages.len() > 10, "{:#?}", pages.keys());
    let titles = pages.iter().map(|(address, page)| (address, between(&page.text(), "<h1>", "</h1>").concat()));
    let bare: Vec<_> = titles.filter(|(_, title)| !title.contains(' ')).collect();
    assert!(bare.is_empty(), "{bare:#?}");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_refusal_names_what_the_api_gives_by_key() {
    let scene = Scene::start(Engine::Sqlite).await;
    scene.world.apply_catalog("construction").await;
    let (mut admin, profiles) = (scene.console("admin").await, "/firms/101/mapping/profiles");
    admin.open(&format!("{profiles}?language=sr")).await.shows(">Menadžer<").lacks("HR_MANAGER");
    let refused = admin.submit(profiles, &[("profile.new1", "3"), ("role.new1", "sef")]).await;
    refused.expect(422).shows("Uloga „Šef“ traži");

    scene.world.grant(101, &scene.manager.id, json!({"roles": ["sef"], "scopeUnitId": scene.location})).await;
    let moved = admin.submit("/roles/sef", &[("level", "team"), ("active", "on")]).await;
    assert!(read(&moved).contains("opozovite: sev.menadzer."), "{}", read(&moved));
}
