//! A search finds people in either script, and by their phone number.

use crate::harness::*;

both_engines!(people_are_found_as_a_person_expects);

async fn people_are_found_as_a_person_expects(engine: Engine) {
    let world = World::start(engine).await;
    world
        .user_with("prodaja", json!({"firstName": "Milica", "lastName": "Đorđević", "phone": "+381 64 123-4567"}))
        .await;
    let other = world.user_with("nabavka", json!({"firstName": "Љиљана", "lastName": "Џаковић Шћепановић"})).await;
    world.admin.patch(&format!("/v1/users/{}", other.id), json!({"phone": "011/765-432"})).await.expect(200);
    let expectations = async || {
        for (typed, found) in [
            ("Милица", &["prodaja"][..]),
            ("ЂОРЂЕВИЋ milica", &["prodaja"]),
            ("ljiljana džaković scepanovic", &["nabavka"]),
            ("Љиљана", &["nabavka"]),
            ("064 123 4567", &["prodaja"]),
            ("00381641234567", &["prodaja"]),
            ("4567", &["prodaja"]),
            ("%2B381 11 765 432", &["nabavka"]),
            ("065 123 4567", &[]),
        ] {
            assert_eq!(world.admin.get(&format!("/v1/users?q={typed}")).await.column("username"), found, "{typed}");
        }
    };
    expectations().await;

    // As release 0.1.0 stored them.
    for (name, words) in [("prodaja", "milica djordjevic"), ("nabavka", "љиљана џаковић шћепановић")]
    {
        world.execute(&format!("UPDATE cba_users SET search_text = '{name} {words}' WHERE username = '{name}'")).await;
    }
    assert_eq!(world.admin.get("/v1/users?q=Љиљана").await["total"], 1);
    world
        .execute(match engine {
            Engine::Postgres => include_str!("../../../../migrations/postgres/0012_search.sql"),
            Engine::Sqlite => include_str!("../../../../migrations/sqlite/0012_search.sql"),
        })
        .await;
    expectations().await;
}
