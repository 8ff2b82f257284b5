//! Choosing among more than a thousand records.

use super::{draft::Draft, scene::Scene};
use crate::harness::*;

both_engines!(every_long_list_of_choices_searches);

const THOUSAND: &str = "WITH RECURSIVE n(i) AS (SELECT 1000 UNION ALL SELECT i + 1 FROM n WHERE i < 2000)";

async fn every_long_list_of_choices_searches(engine: Engine) {
    let scene = Scene::start(engine).await;
    let world = &scene.world;
    for rows in [
        "cba_groups (group_id, name, name_key, search_text, active) SELECT i, 'g' || i, 'g' || i, 'g' || i, TRUE",
        "cba_route_tables (name, rules) SELECT 't' || i, '[]'",
        "cba_firms (firid, name, search_text, upstreams, time_zone, active, created_at)
         SELECT i, 'f' || i, 'f' || i, '[]', 'UTC', FALSE, 0",
    ] {
        world.execute(&format!("{THOUSAND} INSERT INTO {rows} FROM n")).await;
    }
    let mut admin = scene.console("admin").await;
    let filters = [
        ("/users", "groupId", scene.north),
        ("/users", "firmId", 101),
        ("/audit", "firmId", 101),
        ("/decisions", "firmId", 101),
    ];
    for (list, name, id) in filters {
        let (choice, search) = (format!("name=\"{name}\" value=\"{id}\""), format!("name=\"{name}.q\""));
        admin.open(list).await.expect(200).shows(&search).lacks(&choice);
        admin.open(&format!("{list}?{name}.q=sever")).await.shows(&choice);
    }
    let filtered = admin.open(&format!("/users?groupId={}", scene.south)).await;
    filtered.shows(&format!("value=\"{}\" checked", scene.south)).shows("jug.magacioner").lacks("sev.magacioner");
    admin.submit("/import", &[("prefixGroupId.q", "sever"), ("_refresh", "on")]).await.shows("<span>Sever");
    admin.submit("/route-tables/+", &[("copy.q", "wareh"), ("_refresh", "on")]).await.shows("value=\"warehouse\"");

    let firm = Draft::of(&admin.open("/firms/101/edit").await.shows("name=\"routeTable.q\""));
    firm.send(&mut admin, "/firms/101/edit").await.expect(303);
    assert_eq!(world.admin.get("/v1/firms/101").await["routeTable"], "warehouse");
}
