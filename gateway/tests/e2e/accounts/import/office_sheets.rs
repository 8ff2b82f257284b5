//! Sheets that an office made for another purpose.

use std::io::{Cursor, Write};

use super::import;
use crate::harness::{Answer, Engine, Value, World, both_engines, json, pluck};

both_engines!(
    a_staff_list_gives_names_groups_roles_and_places,
    other_headers_and_formats_are_read,
    what_would_be_damaged_or_lost_is_told,
    a_firms_own_administrator_imports_only_what_they_could_give,
);

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/e2e/accounts/import/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Group 7, `BJN`, with one warehouse firm. Also returns the id of its location.
async fn warehouse(engine: Engine) -> (World, String) {
    let world = World::start(engine).await;
    world.apply_catalog("warehouse").await;
    world
        .admin
        .post("/v1/firms", json!({ "id": 101, "name": "BJN d.o.o.", "routeTable": "warehouse" }))
        .await
        .expect(201);
    world.admin.post("/v1/groups", json!({ "id": 7, "name": "BJN", "usernamePrefix": "bjn" })).await.expect(201);
    world.admin.post("/v1/groups/7/firms", json!({ "firmIds": [101] })).await.expect(200);
    let location = json!({ "firmId": 101, "kind": "location", "key": "sever", "name": "Magacin Sever" });
    let location = world.admin.post("/v1/units", location).await.expect(201).string("/id");
    world.unit(101, "team", "A1", &[&location]).await;
    (world, location)
}

fn values(report: &Answer, field: &str) -> Value {
    pluck(&pluck(&report["rows"], "values"), field)
}

async fn a_staff_list_gives_names_groups_roles_and_places(engine: Engine) {
    let (world, location) = warehouse(engine).await;
    world.user("sef.magacina", &[7]).await;
    let report = import(&world.admin, "", sample("office-list.xlsx")).await.expect(200);
    assert_eq!(pluck(&report["rows"], "username"), json!(["bjn.sef.magacina2", "bjn.sluzba.prodaje"]));
    let chief = world.admin.get(&format!("/v1/users/{}", report.string("/rows/0/id"))).await;
    assert_eq!([&chief["firstName"], &chief["lastName"], &chief["phone"]], ["Šef", "Magacina", "0600000001"]);
    let grants = world.admin.get("/v1/grant-assignments?role=sef").await;
    assert_eq!(
        (grants.column("scopeUnitId"), grants.column("assigneeName")),
        (vec![json!(location)], vec![chief["username"].clone()])
    );
    assert_eq!(values(&report, "role"), json!(["Šef", "Komercijalista"]));

    let file = ";Radnik;Kontakt;Улога;Tim;Plata\n1.;Смена Ноћна;n@example.com;магационер;a1;9\n2.;Smena Noćna;m@example.com;-;;9\n3.;;;;;\n";
    let refusal = import(&world.admin, "", file).await.refused(422, "unreadable_file").string("/detail");
    assert!(refusal.contains("Radnik, Kontakt, Улога, Tim, Plata"), "{refusal}");
    import(&world.admin, "columns=B:Nothing", file).await.invalid(&["columns"]);
    let report = import(&world.admin, "groupId=7&columns=B:SurnameFirst,C:Email,F:-", file).await.expect(200);
    assert_eq!(pluck(&report["rows"], "username"), json!(["bjn.nocna.smena", "bjn.nocna.smena2"]));
    assert_eq!((values(&report, "team"), &report["warnings"]), (json!(["A1", null]), &json!([])));
    assert_eq!(world.admin.get("/v1/audit?action=TEAM_ASSIGNED").await.column("target"), ["bjn.nocna.smena"]);

    let faulty = "Email;Username;Grupa;Uloga;Lokacija\na@example.com;prvi;BJN;Šef;\nb@example.com;drugi;BJN;Kuvar;Jug\nc@example.com;treci;KPR;;\n";
    let report = import(&world.admin, "", faulty).await.refused(422, "invalid_batch");
    assert_eq!(
        pluck(&report["errors"], "field"),
        json!(["users[0].location", "users[1].role", "users[1].location", "users[2].groupIds"])
    );
}

async fn other_headers_and_formats_are_read(engine: Engine) {
    let (world, _) = warehouse(engine).await;
    for name in ["console-words.csv", "cyrillic-header.csv", "people.ods", "people.xls", "error-in-unused-column.xlsx"]
    {
        let report = import(&world.admin, "dryRun=true", sample(name)).await.expect(200);
        assert_eq!(pluck(&report["rows"], "username"), json!(["bjn.magacin", "bjn.prodaja"]), "{name}");
    }
    let closed = "Ime i prezime;Email;Grupa\nSlužba Prodaje-Nabavke;a@example.com;ＢＪＮ\nUkupno: 1;;\n";
    let report = import(&world.admin, "dryRun=true", closed).await.expect(200);
    assert_eq!(pluck(&report["rows"], "username"), json!(["bjn.sluzba.prodaje.nabavke"]));
    let formatted =
        ods(r#"<table:table-row><table:table-cell table:number-columns-repeated="16384"/></table:table-row>"#);
    for file in [sample("phone-with-zero.xlsx"), sample("people.xls"), formatted] {
        assert_eq!(values(&import(&world.admin, "dryRun=true", file).await.expect(200), "phone")[0], "0600000001");
    }
    let cell = r#"<table:table-cell table:number-columns-repeated="16384"><text:p>x</text:p></table:table-cell>"#;
    let endless = ods(&format!(r#"<table:table-row table:number-rows-repeated="1048576">{cell}</table:table-row>"#));
    import(&world.admin, "", endless).await.expect(413);

    for language in ["sr", "en"] {
        let template =
            world.admin.get(&format!("/v1/users/import/template?language={language}")).await.expect(200).text();
        let row = ["Noćna", "Smena", "n@example.com", "", "", "BJN", "Magacioner", "Magacin Sever", "A1"];
        let filled = template + &row.join(if language == "sr" { ";" } else { "," });
        let report = import(&world.admin, "dryRun=true", filled).await.expect(200);
        assert_eq!(values(&report, "location"), json!(["Magacin Sever"]), "{language}");
        assert_eq!(report["warnings"], json!(["Primer iz šablona je preskočen (red 2)."]));
    }
}

/// One person, whose phone is a number with a format, and then `more` rows.
fn ods(more: &str) -> Vec<u8> {
    let cells = |texts: &[&str]| {
        texts
            .iter()
            .map(|text| format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>"))
            .collect::<String>()
    };
    let phone = r#"<table:table-cell office:value="600000001"><text:p>0600000001</text:p></table:table-cell>"#;
    let (header, person) = (cells(&["Email", "Username", "Grupa", "Telefon"]), cells(&["a@example.com", "prvi", "7"]));
    let rows =
        format!("<table:table-row>{header}</table:table-row><table:table-row>{person}{phone}</table:table-row>{more}");
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("content.xml", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(format!("<table:table>{rows}</table:table>").as_bytes()).unwrap();
    archive.finish().unwrap().into_inner()
}

async fn what_would_be_damaged_or_lost_is_told(engine: Engine) {
    let (world, _) = warehouse(engine).await;
    let english = world.admin.header("accept-language", "en");
    let cells = ["b@example.com", "drugi", "7"]
        .map(|text| format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>"))
        .concat();
    let files: [(Vec<u8>, &str); 5] = [
        (sample("hidden-row.xlsx"), "imported like the rest: 3."),
        (sample("people.xls"), "imported like the rest: 3."),
        (
            ods(&format!(r#"<table:table-row table:visibility="filter">{cells}</table:table-row>"#)),
            "imported like the rest: 3.",
        ),
        ("Email;Username;Grupa;ProfilePerFirm\na@example.com;prvi;7;{101: 3}".into(), "lacks profile 3"),
        ("Email;Username;Grupa;Telefon\na@example.com;prvi;7;600000001".into(), "neither 0 nor +"),
    ];
    for (file, warning) in files {
        let warnings = import(&english, "dryRun=true", file).await.expect(200)["warnings"].to_string();
        assert!(warnings.contains(warning), "{warning}: {warnings}");
    }
    let lost = import(&english, "", sample("lost-letters.csv")).await.invalid(&["users[0].lastName"]);
    assert!(lost.text().contains("code page without"), "{}", lost.text());
}

async fn a_firms_own_administrator_imports_only_what_they_could_give(engine: Engine) {
    let (world, location) = warehouse(engine).await;
    let (boss, elsewhere) = (world.user("boss", &[7]).await, world.firm(102).await.group);
    let own = json!({ "roles": ["sef"], "capabilities": ["admin:users_manage", "admin:accounts_manage"], "scopeUnitId": location });
    world.grant(101, &boss.id, own).await;
    let boss = world.as_admin(&boss).await;
    let file =
        |rest: &str| format!("Email;Username;Uloga;Lokacija;Grupa;Korid;ProfilePerFirm\na@example.com;prvi;{rest}");
    for query in ["", "firmId=102"] {
        assert!(matches!(
            import(&boss, query, file("Šef;Magacin Sever")).await["code"].as_str(),
            Some("forbidden" | "invalid_input")
        ));
    }
    let foreign = format!("Šef;Magacin Sever;{elsewhere}");
    for rest in [
        "",
        "Administrator",
        "Magacioner;Magacin Sever",
        &foreign,
        "Šef;Magacin Sever;;5",
        "Šef;Magacin Sever;;;{101: 3}",
    ] {
        import(&boss, "firmId=101", file(rest)).await.refused(422, "invalid_batch");
    }
    assert_eq!(import(&boss, "firmId=101", file("Šef;Magacin Sever")).await.expect(200)["created"], 1);
}
