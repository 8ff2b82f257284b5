//! Pages and assets are open to every member under each catalogue, and the API is not.

use super::{SHIPPED, console};
use crate::{
    harness::{Engine, PASSWORD, World, both_engines, json},
    pages::visitor::Visitor,
};

both_engines!(
    a_person_signs_in_and_lands_on_the_application,
    a_member_without_a_role_loads_pages_and_no_unruled_api_path,
    an_exception_is_checked_and_survives_an_edit_in_the_console,
);

async fn a_person_signs_in_and_lands_on_the_application(engine: Engine) {
    let world = World::start(engine).await;
    let roles = ["magacioner", "HR_MANAGER", "erp_staff", "system_owner"];
    for ((id, catalog), role) in (101..).zip(SHIPPED).zip(roles) {
        world.apply_catalog(catalog).await;
        let firm = world.firm_with(id, json!({ "routeTable": catalog })).await;
        let user = world.user(&format!("employee{id}"), &[firm.group]).await;
        world.map(id, &user.id, json!({ "korid": 17 })).await;
        world.grant(id, &user.id, json!({ "roles": [role] })).await;

        let mut person = Visitor::new(&world.public);
        person.open("/assets/main.js").await.expect(303);
        person.submit("/auth/login", &[("username", &user.username), ("password", PASSWORD)]).await.leads_to("/");
        for path in ["/", "/assets/main.js", "/orders/7/edit"] {
            assert_eq!(person.open(path).await.expect(200)["service"], format!("firm {id}"), "{catalog}: {path}");
        }
    }
}

async fn a_member_without_a_role_loads_pages_and_no_unruled_api_path(engine: Engine) {
    let world = World::start(engine).await;
    for (id, catalog) in (101..).zip(SHIPPED) {
        world.apply_catalog(catalog).await;
        let firm = world.firm_with(id, json!({ "routeTable": catalog })).await;
        let member = world.member(&firm, &format!("member{id}")).await;
        for (method, path, status) in [
            // The warehouse's first page is its task list.
            ("GET", "/", if catalog == "warehouse" { 403 } else { 200 }),
            ("GET", "/index.html", 200),
            ("HEAD", "/static/css/main.css", 200),
            ("GET", "/projects/7/api", 200),
            ("GET", "/apiary", 200),
            ("POST", "/index.html", 403),
            ("GET", "/api", 403),
            ("GET", "/api/unruled", 403),
            ("HEAD", "/API/unruled", 403),
            ("GET", "//%61pi/unruled", 403),
            ("GET", "/api/projects/7/unruled", 403),
            ("GET", "/v1/unruled", 403),
            ("GET", "/api%2Funruled", 400),
        ] {
            assert_eq!(member.api.request(method, path).await.status, status, "{catalog}: {method} {path}");
        }
        world.change_firm(id, json!({ "rawPaths": true })).await;
        for path in ["/api%2Funruled", "/assets/..;/api/unruled"] {
            member.api.get(path).await.refused(400, "bad_path");
        }
    }
}

async fn an_exception_is_checked_and_survives_an_edit_in_the_console(engine: Engine) {
    let world = World::start(engine).await;
    let table = |except: &str| {
        let rule = json!({ "method": "GET", "path": "/{*page}", "except": [except], "capability": "firm:access" });
        world.admin.put("/v1/route-tables/pages", json!({ "rules": [rule] }))
    };
    for faulty in ["", "/", "api", "/api/{*rest}", "/api/*"] {
        table(faulty).await.invalid(&["rules[0].except"]);
    }
    table("/api").await.expect(200);

    let (mut admin, form) = (console(&world).await, "/route-tables/pages/rule?rule=GET%20/%7B*page%7D");
    admin.open(form).await.shows(r#"value="/api""#);
    let fields = [("method", "GET"), ("path", "/{*page}"), ("except", "/api, /rpc"), ("capability", "firm:access")];
    admin.submit(form, &fields).await.expect(303);
    assert_eq!(world.admin.get("/v1/route-tables/pages").await["rules"][0]["except"], json!(["/api", "/rpc"]));
}
