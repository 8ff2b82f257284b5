//! The overview's lists: people without a role, grants about to end, and leavers who still hold something.

use super::{
    scene::Scene,
    visitor::{Visitor, between},
};
use crate::harness::*;

both_engines!(
    people_without_a_role_are_listed,
    grants_end_by_their_firms_calendar,
    a_leaver_is_listed_until_everything_is_taken_away,
);

/// In Belgrade.
pub fn day_in(world: &World, days: i64) -> String {
    let zone = jiff::tz::TimeZone::get("Europe/Belgrade").unwrap();
    (world.clock.now().day(&zone).0 + jiff::Span::new().days(days)).to_string()
}

/// The first cell's name in each row, sorted.
async fn names(visitor: &mut Visitor, list: &str) -> Vec<String> {
    let cells = between(&visitor.open(list).await.expect(200).text(), r#"class="name">"#, "</span>");
    let mut names: Vec<_> =
        cells.iter().map(|cell| cell.trim_end_matches("</a>").rsplit('>').next().unwrap().to_owned()).collect();
    names.sort();
    names
}

async fn people_without_a_role_are_listed(engine: Engine) {
    let scene = Scene::start(engine).await;
    let (world, north) = (&scene.world, [scene.north]);
    world.admin.put("/v1/firms/101/profiles", json!({"3": "magacioner"})).await.expect(200);
    for (name, profile) in [("profil", 3), ("prazan", 4)] {
        world.map(101, &world.user(name, &north).await.id, json!({ "profileId": profile })).await;
    }
    for (name, period) in [("istekao", "expiryDate"), ("uskoro", "effectiveDate")] {
        let day = day_in(world, if period == "expiryDate" { -1 } else { 5 });
        world.grant(101, &world.user(name, &north).await.id, json!({"roles": ["menadzer"], period: day})).await;
    }
    let office = world.unit(101, "department", "uprava", &[]).await;
    world.grant(101, "", json!({"assignedTo": {"unitId": office}, "roles": ["menadzer"]})).await;
    world.join(&office, &world.user("clan", &north).await.id).await;
    world.join(&scene.team, &world.user("tim", &north).await.id).await;
    let gone = world.user("bivsi", &north).await;
    world.admin.patch(&format!("/v1/users/{}", gone.id), json!({"status": "inactive"})).await.expect(200);

    let (mut admin, list) = (scene.console("admin").await, "/attention/no-role");
    let own = ["sev.istekao", "sev.prazan", "sev.tim"];
    assert_eq!(names(&mut scene.console("sev.admin").await, list).await, own);
    assert_eq!(names(&mut admin, list).await, [&["jug.magacioner"], &own[..]].concat());
    assert_eq!(names(&mut admin, &format!("{list}?firmId=101&q=praz")).await, ["sev.prazan"]);
    world.change_firm(102, json!({"routeTable": "members"})).await;
    assert_eq!(names(&mut admin, list).await, own);
    world.admin.patch(&format!("/v1/units/{office}"), json!({"active": false})).await.expect(200);
    assert_eq!(names(&mut admin, list).await, [&["sev.clan"], &own[..]].concat());
    scene.console("sev.magacioner").await.open(list).await.expect(403);
}

async fn grants_end_by_their_firms_calendar(engine: Engine) {
    let scene = Scene::start(engine).await;
    let (world, list) = (&scene.world, "/attention/ending");
    for (name, days) in [("juce", -1), ("danas", 0), ("dan13", 13), ("dan16", 16), ("bivsi", 2)] {
        let user = world.user(name, &[scene.north]).await;
        world.grant(101, &user.id, json!({"roles": ["menadzer"], "expiryDate": day_in(world, days)})).await;
        if name == "bivsi" {
            world.admin.patch(&format!("/v1/users/{}", user.id), json!({"status": "inactive"})).await.expect(200);
        }
    }
    world.grant(102, &scene.stranger.id, json!({"roles": ["menadzer"], "expiryDate": day_in(world, 1)})).await;
    assert_eq!(names(&mut scene.console("sev.admin").await, list).await, ["sev.dan13", "sev.danas"]);

    // Ten past midnight in Belgrade is still the day before in London.
    let (midnight, zone) = (day_in(world, 0), jiff::tz::TimeZone::get("Europe/Belgrade").unwrap());
    let midnight = midnight.parse::<cba_directory::Day>().unwrap().end(&zone);
    world.change_firm(102, json!({"timeZone": "Europe/London"})).await;
    world.grant(102, &scene.manager.id, json!({"roles": ["admin"], "expiryDate": day_in(world, 0)})).await;
    world.clock.set(cba_directory::Time(0).plus_seconds(midnight + 600));
    let mut admin = scene.console("admin").await;
    assert_eq!(names(&mut admin, list).await, ["jug.magacioner", "sev.dan13", "sev.menadzer"]);
}

async fn a_leaver_is_listed_until_everything_is_taken_away(engine: Engine) {
    let scene = Scene::start(engine).await;
    let (world, list, worker) = (&scene.world, "/attention/leavers", format!("/v1/users/{}", scene.worker.id));
    world.admin.put("/v1/firms/101/profiles", json!({"3": "magacioner"})).await.expect(200);
    world.map(101, &scene.worker.id, json!({"profileId": 3})).await;
    let (mut cga, clear) = (scene.console("sev.admin").await, format!("/firms/101/leavers/{}", scene.worker.id));
    let token = cga.token("/users/new").await;
    for status in ["active", "suspended"] {
        world.admin.patch(&worker, json!({ "status": status })).await.expect(200);
        assert_eq!(names(&mut cga, list).await, [""; 0]);
        cga.post(&clear, &[("_token", &token)]).await.expect(404);
    }

    world.admin.patch(&worker, json!({"status": "inactive"})).await.expect(200);
    world.admin.patch(&format!("/v1/users/{}", scene.manager.id), json!({"groupIds": [scene.south]})).await.expect(200);
    world.grant(102, &scene.stranger.id, json!({"roles": ["menadzer"]})).await;
    world.admin.patch(&format!("/v1/users/{}", scene.stranger.id), json!({"status": "inactive"})).await.expect(200);
    let mut admin = scene.console("admin").await;
    assert_eq!(names(&mut admin, list).await, ["jug.magacioner", "sev.magacioner", "sev.menadzer"]);
    assert_eq!(names(&mut cga, list).await, ["Someone whose name is kept from you", "sev.magacioner"]);
    assert_eq!(names(&mut cga, &format!("{list}?q=menadzer")).await, [""; 0]);
    cga.post(&format!("/firms/102/leavers/{}", scene.stranger.id), &[("_token", &token)]).await.expect(404);

    cga.open(&clear).await.shows("Grant: Warehouse worker").shows("Tim A1").shows("A role through their profile");
    cga.submit(&clear, &[]).await.expect(303);
    let moved = format!("/firms/101/leavers/{}", scene.manager.id);
    cga.open(&moved).await.expect(200).lacks("sev.menadzer");
    cga.submit(&moved, &[]).await.expect(303);
    assert_eq!(names(&mut admin, list).await, ["jug.magacioner"]);

    world.admin.patch(&worker, json!({"status": "active"})).await.expect(200);
    world.sign_in(&scene.worker, 101).await.api.get("/api/zaduznice").await.expect(403);
    world.sign_in(&scene.manager, 102).await.api.get("/api/zaduznice").await.expect(200);
    assert_eq!(world.admin.get("/v1/firms/101/mappings").await.column("korid"), [1]);
}
