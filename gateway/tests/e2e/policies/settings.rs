//! Settings as a part of a version, and modules that are stored once.

use std::fs;

use base64::{Engine as _, engine::general_purpose::STANDARD};
use cba_directory::sha256_hex;

use super::{
    Shop,
    modules::{allowing, repeating_its_settings},
};
use crate::{
    harness::{Engine, both_engines, json, run},
    pages::visitor::Visitor,
};

both_engines!(
    a_change_of_settings_is_a_version_of_a_module_that_is_stored_once,
    refused_settings_name_the_place_and_store_nothing,
    the_console_makes_a_form_from_the_schema,
    the_commands_take_a_settings_file,
);

async fn a_change_of_settings_is_a_version_of_a_module_that_is_stored_once(engine: Engine) {
    let mut shop = Shop::open(engine).await;
    let (module, message) = (repeating_its_settings(), json!({ "sr": "Ne <b>sada</b>.", "en": "Not now." }));
    let digest = sha256_hex(&module);
    shop.draft("gate", json!({ "wasm": STANDARD.encode(&module), "settings": { "allow": true } })).await.expect(201);
    let closed =
        json!({ "module": digest, "settings": { "allow": false, "reason": "stocktaking", "message": message } });
    for name in ["gate", "other"] {
        assert_eq!(shop.draft(name, closed.clone()).await.expect(201)["settings"], closed["settings"]);
    }
    let in_rows = "name <> 'rbac' AND LENGTH(module) > 0";
    assert_eq!(shop.world.count("cba_policy_modules", "sha256", "TRUE").await, 1);
    assert_eq!(shop.world.count("cba_policy_versions", "sha256", in_rows).await, 0);
    let listed = shop.world.admin.get("/v1/policy-modules").await.expect(200);
    assert_eq!(listed.column("name"), [json!("rbac"), json!("rules"), json!(null)]);
    assert_eq!(listed.column("policies"), [json!(["rbac"]), json!([]), json!(["gate", "other"])]);
    assert_eq!(listed["items"][1]["settingsSchema"]["required"], json!(["rules"]));
    assert_eq!(listed["items"][2]["settingsSchema"]["required"], json!(["allow"]));

    shop.change("gate", json!({ "activeVersion": 1, "shadowVersion": 2 })).await.expect(200);
    shop.clerk.api.get("/api/orders").await.expect(200);
    shop.logged("kind=shadow", 1).await;
    let replay = shop.world.admin.request("POST", "/v1/policies/gate/versions/2/replay").await.expect(200);
    assert_eq!(replay["cases"][0]["reason"], "gate: stocktaking");

    shop.change("gate", json!({ "activeVersion": 2 })).await.expect(200);
    shop.world.restart().await;
    let refusal = shop.clerk.api.get("/api/orders").await.refused(403, "forbidden");
    assert!(refusal["detail"] == message["sr"] && !refusal.text().contains("stocktaking"), "{}", refusal.text());
    assert_eq!(shop.clerk.api.get("/api/orders").header("accept-language", "en").await["detail"], "Not now.");
    // Whoever lacks the access itself is told that, and not of a restriction on it.
    assert_ne!(shop.clerk.api.get("/api/payroll").await.expect(403)["detail"], message["sr"]);
    shop.roll_back("gate").await.expect(200);
    shop.clerk.api.get("/api/orders").await.expect(200);

    let audit = shop.world.admin.get("/v1/audit?action=POLICY_UPLOADED&targetId=gate").await;
    assert_eq!(audit["items"][0]["newValue"]["settings"], closed["settings"]);
    for (name, left) in [("gate", 1), ("other", 0)] {
        assert_eq!(shop.world.admin.get("/v1/policies/other/versions/1/module").await.expect(200).bytes, module);
        shop.world.admin.delete(&format!("/v1/policies/{name}")).await.expect(204);
        assert_eq!(shop.world.count("cba_policy_modules", "sha256", "TRUE").await, left);
    }
}

async fn refused_settings_name_the_place_and_store_nothing(engine: Engine) {
    let shop = Shop::open(engine).await;
    let wasm = STANDARD.encode(repeating_its_settings());
    for (body, field) in [
        (json!({ "wasm": wasm }), "settings.allow"),
        (json!({ "wasm": wasm, "settings": { "allow": true, "grants": ["a", 7] } }), "settings.grants[1]"),
        (json!({ "module": "rbac", "settings": { "allow": true } }), "settings"),
        (json!({ "module": "0".repeat(64) }), "module"),
        (json!({ "module": "no such\0name" }), "module"),
        (json!({ "module": "rbac", "wasm": wasm }), "module"),
        (json!({ "wasm": "?" }), "wasm"),
    ] {
        shop.draft("gate", body).await.invalid(&[field]);
    }
    shop.upload("gate", repeating_its_settings()).await.invalid(&["settings.allow"]);
    assert_eq!(shop.world.admin.get("/v1/policies").await.column("name"), ["rbac"]);
    assert_eq!(shop.world.count("cba_policy_modules", "sha256", "TRUE").await, 0);

    let mislabelled =
        shop.world.admin.request("POST", "/v1/policies/gate/versions").header("content-type", "application/json");
    assert_eq!(mislabelled.body(allowing()).await.expect(201)["settings"], json!(null));
}

async fn the_console_makes_a_form_from_the_schema(engine: Engine) {
    let shop = Shop::open(engine).await;
    let first = json!({ "allow": true, "reason": "open", "reusableUntil": 5 });
    shop.draft("gate", json!({ "wasm": STANDARD.encode(repeating_its_settings()), "settings": first }))
        .await
        .expect(201);
    let mut console = Visitor::new(&shop.world.node.admin);
    console.submit("/login", &[("username", "admin"), ("password", crate::harness::ADMIN_PASSWORD)]).await.expect(303);
    let form = "/policies/gate/versions/1/settings";
    console.open(form).await.shows("Let requests through").shows(r#"name="settings.message.sr""#);

    let typed = [("_latest", "1"), ("settings.message.sr", "Ne."), ("settings.grants", "a\r\n\r\n b ")];
    let faulty = [&typed[..], &[("settings.reusableUntil", "soon")]].concat();
    console.submit(form, &faulty).await.expect(422).shows("field faulty\" id=\"place-settings.reusableUntil");
    console.submit(form, &typed).await.leads_to("/policies/gate/versions/2?done=version-saved");
    console.submit(form, &typed).await.expect(409).shows("Someone has changed this policy").shows("the newest is 2");
    let versions = shop.world.admin.get("/v1/policies/gate/versions").await;
    assert_eq!(
        versions.column("settings"),
        [json!({ "allow": false, "message": { "sr": "Ne." }, "grants": ["a", "b"] }), first]
    );
}

async fn the_commands_take_a_settings_file(engine: Engine) {
    let shop = Shop::open(engine).await;
    let cases = json!([{ "name": "refused", "expect": { "allow": false, "message": { "en": "No." } } }]);
    for (file, content) in [
        ("gate.wasm", repeating_its_settings()),
        ("closed.json", json!({ "allow": false, "message": { "en": "No." } }).to_string().into_bytes()),
        ("faulty.json", json!({ "allow": "no" }).to_string().into_bytes()),
        ("cases.json", cases.to_string().into_bytes()),
    ] {
        fs::write(shop.world.site.folder().join(file), content).unwrap();
    }
    let cba = async |line: &str| run(&mut shop.world.admin_command(&format!("policy {line}"))).await;
    cba("test gate.wasm cases.json --settings closed.json").await.succeeded();
    cba("test gate.wasm cases.json --settings faulty.json").await.failed("allow: The value is not valid");
    cba("push gate gate.wasm --settings faulty.json").await.failed("settings.allow: The value is not valid");
    cba("push gate gate.wasm --settings absent.json").await.failed("cannot read absent.json");
    cba("push gate gate.wasm --settings closed.json").await.succeeded();
    cba(&format!("push gate {} --settings closed.json", sha256_hex(repeating_its_settings()))).await.succeeded();
    cba("push copy rbac").await.succeeded();
    assert_eq!(shop.world.admin.get("/v1/policies/gate/versions").await.column("settings")[0]["allow"], false);
    assert_eq!(shop.world.admin.get("/v1/policies/copy/versions").await.column("moduleName"), ["rbac"]);
}
