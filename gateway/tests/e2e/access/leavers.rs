//! What stays in a firm when someone leaves it for another customer.

use super::{Office, grant_path};
use crate::harness::{Api, Engine, Member, both_engines, json};

both_engines!(a_leaver_is_nameless_to_the_old_firm, a_cga_clears_what_a_leaver_left_and_nothing_of_another_customer);

/// Someone with a grant, a unit and a `korid` in firm 101, who then joins `group` alone under a new name.
async fn moved_to(office: &Office, group: i64, korid: i64) -> (Member, String) {
    let (world, person) = (&office.world, office.person("worker", &[]).await);
    let grant = world.grant(101, &person.id, json!({ "roles": ["clerk"], "scopeUnitId": office.sales })).await;
    world.join(&office.sales, &person.id).await;
    world.map(101, &person.id, json!({ "korid": korid })).await;
    let name = format!("tajna{korid}");
    let new =
        json!({ "groupIds": [group], "username": name, "email": format!("{name}@example.com"), "lastName": name });
    world.admin.patch(&format!("/v1/users/{}", person.id), new).await.expect(200);
    (person, grant_path(&grant))
}

async fn assert_nameless(api: &Api, list: &str) {
    let seen = api.get(list).await.expect(200).text();
    assert!(seen.contains("(hidden)") && !seen.contains("tajna"), "{list}: {seen}");
    assert_eq!(api.get(&format!("{list}&q=tajna")).await.expect(200)["total"], 0, "{list}");
}

async fn a_leaver_is_nameless_to_the_old_firm(engine: Engine) {
    let office = Office::open(engine).await;
    let (_, grant) = moved_to(&office, office.world.firm(102).await.group, 7).await;
    let reader = office.person("reader", &[json!({ "capabilities": ["admin:users_read"] })]).await.admin;
    let (_, cga) = office.world.cga("manager", &[office.firm.group]).await;
    let members = format!("/v1/units/{}/members?page=1", office.sales);
    for api in [&reader, &cga] {
        assert_nameless(api, &members).await;
        assert_nameless(api, "/v1/grant-assignments?firmId=101").await;
        assert_eq!(api.get(&grant).await.expect(200)["assigneeName"], "(hidden)");
    }
    assert_nameless(&cga, "/v1/firms/101/mappings?page=1").await;
    assert_eq!(office.world.admin.get(&members).await.column("email"), ["tajna7@example.com"]);
}

async fn a_cga_clears_what_a_leaver_left_and_nothing_of_another_customer(engine: Engine) {
    let office = Office::open(engine).await;
    let (world, admin) = (&office.world, &office.world.admin);
    let (_, cga) = world.cga("manager", &[office.firm.group]).await;
    let (sharing, elsewhere) = (world.group("sharing", &[101]).await, world.firm(102).await.group);
    let (stranger, leaver) = (moved_to(&office, sharing, 1).await, moved_to(&office, elsewhere, 2).await);
    admin.patch(&format!("/v1/groups/{sharing}"), json!({ "active": false })).await.expect(200);
    let mapping = |person: &Member| format!("/v1/firms/101/mappings/{}", person.id);
    cga.put(&mapping(&leaver.0), json!({ "korid": 3 })).await.invalid(&["userId"]);

    for ((person, grant), status) in [(&stranger, 404), (&leaver, 204)] {
        for path in [grant.clone(), format!("/v1/units/{}/members/{}", office.sales, person.id), mapping(person)] {
            cga.delete(&path).await.expect(status);
        }
    }
    assert_eq!(admin.get("/v1/firms/101/mappings").await.column("korid"), [1]);
    assert_eq!(admin.get("/v1/audit?actor=manager").await.column("target"), ["tajna2"; 4]);
    assert!(!cga.get("/v1/audit").await.expect(200).text().contains("tajna"));
}
