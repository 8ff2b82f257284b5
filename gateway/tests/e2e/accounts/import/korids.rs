//! A file maps its accounts as it creates them.

use super::import;
use crate::{
    accounts::mapping::{firm_with_users, tenant_world},
    harness::{Engine, both_engines, json, pluck},
};

both_engines!(a_korid_in_a_file_obeys_the_rules_of_mapping);

async fn a_korid_in_a_file_obeys_the_rules_of_mapping(engine: Engine) {
    let world = tenant_world(engine).await;
    let one =
        firm_with_users(&world, 101, "VALUES (1, 'a', NULL, 3), (2, 'b', NULL, 3), (3, 'c', NULL, 3)").await.group;
    let unread = world.firm(102).await.group;
    world.firm(103).await;
    let (_, cga) = world.cga("manager", &[one, unread]).await;
    world.map(101, &world.user("earlier", &[one]).await.id, json!({ "korid": 1 })).await;
    let (one, both) = (one.to_string(), format!("{one} {unread}"));
    let file = |rows: &[(&String, &str)]| {
        let mut text = "Email;Username;GroupId;ProfilePerFirm;Korid\n".to_owned();
        for (n, (groups, korid)) in rows.iter().enumerate() {
            text += &format!("r{n}@example.com;radnik{n};{groups};{{101: 5}};{korid}\n");
        }
        text
    };

    let faulty = [(&one, "2"), (&one, "2"), (&one, "1"), (&one, "9"), (&one, "2.5"), (&both, "3"), (&one, "{103: 3}")];
    let report = import(&cga, "", file(&faulty)).await.refused(422, "invalid_batch");
    let rows = report["rows"].as_array().unwrap();
    assert_eq!(rows[0]["status"], "valid");
    for row in &rows[1..] {
        assert_eq!(pluck(&row["errors"], "field"), json!(["korid"]), "{row}");
    }

    import(&cga, "", file(&[(&one, "2.0"), (&both, "{101: 3, 102: 40}"), (&one, "")])).await.expect(200);
    let mapped = cga.get("/v1/firms/101/mappings?q=radnik").await;
    assert_eq!(
        (json!(mapped.column("korid")), json!(mapped.column("profileId"))),
        (json!([2, 3, null]), json!([5, 5, 5]))
    );
    assert_eq!(cga.get("/v1/firms/102/mappings").await.column("korid"), [40]);
}
