//! "Who can do what" says what the gateway decides.

use super::{attention::day_in, scene::Scene, visitor::Visitor};
use crate::harness::*;

both_engines!(the_spreadsheet_agrees_with_the_proxy, a_review_is_for_those_who_see_the_whole_firm);

const SHEET: &str = "/firms/101/access/export";
const ASKED: [(&str, &str, &str); 5] = [
    ("zaduznice:read", "GET", "/api/zaduznice"),
    ("zaduznice:assign", "POST", "/api/zaduznice/1/assign"),
    ("reports:export", "GET", "/api/reports/export/all"),
    ("users:read", "GET", "/api/users"),
    ("settings:manage", "PUT", "/api/settings/all"),
];

/// Each row's cells, joined with `|`, from the username on.
async fn rows(visitor: &mut Visitor, address: &str) -> Vec<String> {
    let text = visitor.open(address).await.expect(200).text();
    text.lines()
        .skip(1)
        .map(|line| line.trim_matches('"').split("\",\"").skip(2).collect::<Vec<_>>().join("|"))
        .collect()
}

#[track_caller]
fn assert_row(rows: &[String], username: &str, parts: &[&str]) {
    let own: Vec<_> = rows.iter().filter(|row| row.starts_with(&format!("{username}|"))).collect();
    assert!(own.iter().any(|row| parts.iter().all(|part| row.contains(part))), "{parts:?} in {own:#?}");
}

async fn the_spreadsheet_agrees_with_the_proxy(engine: Engine) {
    let scene = Scene::start(engine).await;
    let (world, echo) = (&scene.world, Echo::start("firm 101").await);
    world.change_firm(101, json!({"upstreams": [echo.url]})).await;
    world.admin.put("/v1/firms/101/profiles", json!({"3": "komercijalista"})).await.expect(200);
    let mut people = Vec::new();
    for name in ["sef", "profil", "clan", "zamenik", "siroce", "bivsi", "istekao", "uskoro", "nepovezan"] {
        people.push(world.user(name, &[scene.north]).await);
    }
    let [chief, profiled, member, deputy, orphan, leaver, ended, coming, unmapped] = &people[..] else { panic!() };
    let place = json!({"roles": ["sef"], "scopeUnitId": scene.location});
    for (giver, receiver) in [(chief, deputy), (leaver, orphan)] {
        let source = world.grant(101, &giver.id, place.clone()).await;
        let part = json!({"capabilities": ["zaduznice:assign"], "scopeUnitId": scene.team, "delegatedFrom": source, "expiryDate": day_in(world, 9)});
        world.grant(101, &receiver.id, part).await;
    }
    world.map(101, &profiled.id, json!({"profileId": 3})).await;
    let office = world.unit(101, "department", "Uprava", &[]).await;
    world.grant(101, "", json!({"assignedTo": {"unitId": office}, "roles": ["admin"]})).await;
    world.join(&office, &member.id).await;
    world.grant(101, &ended.id, json!({"roles": ["admin"], "expiryDate": day_in(world, -1)})).await;
    world.grant(101, &coming.id, json!({"roles": ["admin"], "effectiveDate": day_in(world, 1)})).await;
    world.grant(101, &unmapped.id, json!({"roles": ["magacioner"]})).await;
    let mut members = Vec::new();
    for user in people.iter().chain([&scene.worker, &scene.manager]) {
        members.push(world.sign_in(user, 101).await);
    }
    world.admin.patch(&format!("/v1/users/{}", leaver.id), json!({"status": "inactive"})).await.expect(200);

    let mut admin = scene.console("admin").await;
    let sheet = rows(&mut admin, SHEET).await;
    for member in &members {
        for (key, method, path) in ASKED {
            let own = sheet.iter().filter(|row| row.starts_with(&format!("{}|", member.username)));
            let is_listed = own.filter(|row| row.contains("|In force|")).any(|row| row.contains(&format!("|{key}")));
            let status = member.api.request(method, path).await.status;
            assert_eq!(is_listed, status == 200, "{} asks for {key} and gets {status}", member.username);
        }
    }
    assert_row(&sheet, "sev.sef", &["Assign tasks", "Location: Centralni magacin|Tim A1", "Supervisor|Own grant"]);
    assert_row(&sheet, "sev.zamenik", &["Assign tasks", "Team: Tim A1", "Delegated by sev.sef"]);
    assert_row(&sheet, "sev.profil", &["Sales officer|Profile 3"]);
    assert_row(&sheet, "sev.clan", &["As a member of “Uprava”"]);
    assert_row(&sheet, "sev.bivsi", &["No access: Inactive"]);
    assert_row(&sheet, "sev.uskoro", &["Not started|Change settings"]);
    assert_row(&sheet, "sev.nepovezan", &["Given, but refused|Read tasks"]);
    assert_row(&sheet, "admin", &["Change settings", "Cluster administrator: everything but the archive"]);
    let assigning = admin.open("/firms/101/access?capability=zaduznice:assign").await;
    assigning.shows("sev.zamenik").lacks("sev.siroce").lacks("sev.bivsi").lacks("Further policies");

    world.activate_refusing_policy().await;
    let sheet = rows(&mut admin, SHEET).await;
    assert!(!sheet.iter().any(|row| row.contains("|In force|")), "{sheet:#?}");
    assert!(sheet.last().unwrap().contains("Further policies are in force in this firm: rbac"), "{sheet:#?}");
}

async fn a_review_is_for_those_who_see_the_whole_firm(engine: Engine) {
    let scene = Scene::start(engine).await;
    scene.furnish().await;
    let world = &scene.world;
    world.admin.post(&format!("/v1/groups/{}/firms", scene.south), json!({"firmIds": [101]})).await.expect(200);
    world.admin.patch(&format!("/v1/users/{}", scene.manager.id), json!({"firstName": "=1+1"})).await.expect(200);
    let mut cga = scene.console("sev.admin").await;
    let sheet = rows(&mut cga, SHEET).await;
    assert_row(&sheet, "sev.menadzer", &["|'=1+1|", "28 Feb 2100|0.125|5000.50|EUR|", "orders:approve"]);
    assert!(!sheet.iter().any(|row| row.contains("jug.magacioner") || row.starts_with("admin|")), "{sheet:#?}");
    assert!(sheet.last().unwrap().contains("Only the people in your groups"), "{sheet:#?}");
    cga.open("/firms/102/access").await.expect(404);

    let (mut worker, reads) = (scene.console("sev.magacioner").await, json!(["admin:users_read"]));
    worker.open(SHEET).await.expect(403);
    world.grant(101, &scene.worker.id, json!({"capabilities": reads, "scopeUnitId": scene.team})).await;
    worker.open("/firms/101/people").await.expect(200).lacks("/firms/101/access");
    worker.open("/firms/101/access").await.expect(403);
    world.grant(101, &scene.worker.id, json!({ "capabilities": reads })).await;
    worker.open("/firms/101/people").await.shows("/firms/101/access");
    worker.open("/firms/101/access").await.expect(200).shows("sev.menadzer");
}
