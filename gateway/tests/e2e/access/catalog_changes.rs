//! Applying and exporting catalogues.

use super::{SHIPPED, console};
use crate::harness::{Api, Call, Engine, World, both_engines, json};

both_engines!(
    all_four_share_a_cluster_and_export_as_they_were_applied,
    an_edit_shows_as_a_diff_and_never_touches_another_catalogue,
    a_firm_withholds_prices_from_its_clients,
    an_earlier_catalogue_decides_as_it_did_until_the_newer_one_is_applied,
);

const SHOP: &str = r#"
name = "shop"
capabilities = [{ key = "cart:read" }, { key = "cart:pay" }]
roles = [{ key = "buyer", capabilities = ["cart:*"] }, { key = "browser", capabilities = ["cart:read"] }]
rules = [{ method = "GET", path = "/cart", capability = "cart:read" }]
"#;

fn apply(admin: &Api, name: &str, query: &str, toml: &str) -> Call {
    admin.request("POST", &format!("/v1/catalogs/{name}/apply?{query}")).body(toml.to_owned())
}

async fn all_four_share_a_cluster_and_export_as_they_were_applied(engine: Engine) {
    let (world, elsewhere) = (World::start(engine).await, World::start(engine).await);
    let preview = apply(&world.admin, "warehouse", "dryRun=true", "").await.expect(200);
    world.admin.get("/v1/roles/magacioner").await.expect(404);
    assert_eq!(world.apply_catalog("warehouse").await["changes"], preview["changes"]);
    for name in SHIPPED {
        world.apply_catalog(name).await;
    }
    for name in SHIPPED {
        assert_eq!(world.apply_catalog(name).await["changes"], json!([]), "{name}");
        let exported = world.admin.get(&format!("/v1/catalogs/{name}")).await.expect(200).text();
        apply(&elsewhere.admin, name, "", &exported).await.expect(200);
        assert_eq!(elsewhere.apply_catalog(name).await["changes"], json!([]), "{name}");
    }
    assert_eq!(world.admin.get("/v1/catalogs").await.column("applied"), [true; 4]);
}

async fn an_edit_shows_as_a_diff_and_never_touches_another_catalogue(engine: Engine) {
    let world = World::start(engine).await;
    world.apply_catalog("warehouse").await;
    let shop = |toml: &str| apply(&world.admin, "shop", "", toml);
    for clashing in [
        SHOP.replace("browser", "magacioner"),
        SHOP.replace("cart:pay", "zaduznice:read"),
        SHOP.replace("cart:pay", "zaduznice:new"),
    ] {
        shop(&clashing).await.refused(409, "catalog_clash");
    }
    shop(&SHOP.replace(r#"["cart:read"]"#, r#"["cart:raed"]"#)).await.invalid(&["roles[1].capabilities"]);
    shop("name = ").await.invalid(&["body"]);
    world.admin.get("/v1/capabilities/cart:read").await.expect(404);

    shop(SHOP).await.expect(200);
    let firm = world.firm(101).await;
    let grant = world.grant(101, &world.user("worker", &[firm.group]).await.id, json!({ "roles": ["browser"] })).await;
    let edited = SHOP
        .replace(r#", { key = "cart:pay" }"#, "")
        .replace("browser", "guest")
        .replace(r#""/cart", "#, r#""/cart", obligations = true, "#);
    shop(&edited).await.refused(409, "in_use");
    world.admin.delete(&super::grant_path(&grant)).await.expect(204);
    let report = shop(&edited).await.expect(200);
    let changes: Vec<_> =
        report["changes"].as_array().unwrap().iter().map(|change| json!([change["change"], change["key"]])).collect();
    assert_eq!(
        json!(changes),
        json!([["added", "guest"], ["removed", "browser"], ["changed", "GET /cart"], ["removed", "cart:pay"]])
    );
    assert_eq!(world.apply_catalog("warehouse").await["changes"], json!([]));
}

#[test]
fn every_capability_of_vendors_is_described() {
    for capability in cba_directory::access::catalogs::Catalog::shipped("vendors").unwrap().capabilities {
        assert!(capability.description.is_some(), "{}", capability.key);
    }
}

async fn a_firm_withholds_prices_from_its_clients(engine: Engine) {
    let world = World::start(engine).await;
    world.apply_catalog("construction").await;
    let mut clients = Vec::new();
    for id in [101, 102] {
        let firm = world.firm_with(id, json!({ "routeTable": "construction" })).await;
        let client = world.member(&firm, &format!("client{id}")).await;
        let project = world.unit(id, "project", "bridge", &[]).await;
        world.grant(id, &client.id, json!({ "roles": ["CLIENT"], "scopeUnitId": project })).await;
        clients.push(client);
    }
    let own = json!({ "firmId": 101, "key": "CLIENT", "level": "project", "capabilities": ["budget:read"] });
    world.admin.post("/v1/roles", own).await.expect(201);
    for (client, status) in clients.iter().zip([403, 200]) {
        client.api.get("/api/projects/bridge/budget").await.expect(200);
        client.api.get("/api/projects/bridge/prices").await.expect(status);
    }
}

async fn an_earlier_catalogue_decides_as_it_did_until_the_newer_one_is_applied(engine: Engine) {
    const EARLIER: &str = r#"
        name = "warehouse"
        capabilities = [{ key = "reports:read" }]
        roles = [{ key = "menadzer", level = "firm", capabilities = ["reports:read"] }]
        rules = [{ method = "GET", path = "/api/reports/{*rest}", capability = "reports:read" }]
    "#;
    let world = World::start(engine).await;
    apply(&world.admin, "warehouse", "", EARLIER).await.expect(200);
    world.apply_catalog("vendors").await;
    let firm = world.firm_with(101, json!({ "routeTable": "warehouse" })).await;
    let manager = world.member(&firm, "manager").await;
    world.grant(101, &manager.id, json!({ "roles": ["menadzer"] })).await;
    let outdated = async || world.admin.get("/v1/catalogs").await.column("outdated");
    let (mut admin, difference) = (console(&world).await, "/catalogs/warehouse/apply");

    admin.open("/").await.shows("ships a newer version").shows(difference).lacks("/catalogs/vendors/apply");
    admin.open("/catalogs").await.shows("A newer one is shipped");
    let preview = admin.open(difference).await.shows("Capabilities: added ").shows("kpi:read");
    preview.shows("The service filters records: now Yes (was No)");
    assert_eq!(outdated().await, [true, false, false, false]);
    for path in ["/api/kpi", "/index.html"] {
        manager.api.get(path).await.expect(403);
    }

    admin.submit(difference, &[]).await.expect(303);
    for path in ["/api/kpi", "/index.html"] {
        manager.api.get(path).await.expect(200);
    }
    admin.open("/").await.lacks("ships a newer version");
    let edited = world.admin.get("/v1/catalogs/warehouse").await.text().replace("Export CSV", "Export a sheet");
    apply(&world.admin, "warehouse", "", &edited).await.expect(200);
    world.execute("DELETE FROM cba_audit").await;
    assert_eq!(outdated().await, [false; 4]);
}
