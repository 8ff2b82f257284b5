//! `cba catalog`.

use std::fs;

use crate::harness::{Engine, Value, World, both_engines, json, run};

both_engines!(a_catalogue_is_applied_exported_edited_and_applied_again, a_bad_catalogue_changes_nothing);

async fn a_catalogue_is_applied_exported_edited_and_applied_again(engine: Engine) {
    let world = World::start(engine).await;
    let catalog = async |line: &str| run(&mut world.admin_command(&format!("catalog {line}"))).await.succeeded();
    let dry_run = catalog("apply warehouse --dry-run").await;
    assert!(dry_run.contains("+ role sef\n") && dry_run.contains("nothing was saved"), "{dry_run}");
    world.admin.get("/v1/route-tables/warehouse").await.expect(404);

    for name in ["warehouse", "construction", "core-erp", "vendors"] {
        assert!(catalog(&format!("apply {name}")).await.contains(&format!("Applied {name}: ")));
        fs::write(world.site.folder().join(format!("{name}.toml")), catalog(&format!("export {name}")).await).unwrap();
    }
    for name in ["warehouse", "construction", "core-erp", "vendors"] {
        assert_eq!(catalog(&format!("apply {name}.toml")).await, format!("The cluster already matches {name}.\n"));
    }
    let listed: Value = serde_json::from_str(&catalog("list --json").await).unwrap();
    assert_eq!(json!([listed["total"], listed["items"][3]["applied"]]), json!([4, true]));

    let file = world.site.folder().join("warehouse.toml");
    let edited = fs::read_to_string(&file).unwrap().replace("Export CSV", "Export a sheet").replace("/app/", "/ui/");
    fs::write(&file, edited).unwrap();
    let diff = catalog("apply warehouse.toml").await;
    for line in [
        "~ capability reports:export\n    title: Export CSV -> Export a sheet\n",
        "+ rule GET /ui/",
        "- rule GET /app/",
    ] {
        assert!(diff.contains(line), "{diff}");
    }
    assert!(diff.ends_with("Applied warehouse: 1 added, 1 changed, 1 removed.\n"), "{diff}");
}

async fn a_bad_catalogue_changes_nothing(engine: Engine) {
    let world = World::start(engine).await;
    let catalog = async |line: &str| run(&mut world.admin_command(&format!("catalog {line}"))).await;
    catalog("apply warehouse").await.succeeded();
    let fine = "name = 'fleet'\n[[capabilities]]\nkey = 'cars:drive'\ntitle = 'Drive'\n";
    for (rest, cause) in [
        ("[[capabilities]]\nkey = 'zaduznice:read'\ntitle = 'Another meaning'", "zaduznice:read"),
        ("[[roles]]\nkey = 'driver'\nname = 'Driver'\ncapabilities = ['cars:fly']", "cars:fly"),
        ("monetery = true", "monetery"),
        ("[[rules", "line 5"),
    ] {
        fs::write(world.site.folder().join("fleet.toml"), format!("{fine}{rest}")).unwrap();
        catalog("apply fleet.toml").await.failed(cause);
    }
    catalog("apply absent.toml").await.failed("cannot read absent.toml");
    catalog("export fleet").await.failed("catalogue fleet");
    assert_eq!(world.admin.get("/v1/capabilities?q=cars").await.expect(200)["total"], 0);
}
