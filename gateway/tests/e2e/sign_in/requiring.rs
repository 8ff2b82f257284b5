//! A second factor that a group or the settings require.

use super::{
    Cluster,
    app::{App, step_up},
    catch_up,
};
use crate::{
    harness::*,
    hosts::{FIRST, Profile, SIGN_IN},
    pages::visitor::Visitor,
};

both_engines!(a_group_stops_its_members_until_they_enrol, administrators_can_only_enrol_after_their_password);

const STOPPED: &str = "second_factor_setup_required";

async fn a_group_stops_its_members_until_they_enrol(engine: Engine) {
    let Cluster { world, ours, theirs } = Cluster::start(engine).await;
    let second = world.second_gateway().await;
    let both = world.user("both", &[ours.group, theirs.group]).await;
    let (working, other_tab) = (world.sign_in(&both, 102).await, world.sign_in(&both, 101).await);
    let (neighbour, mut browser) = (world.member(&theirs, "neighbour").await, Profile::of(&world.public));
    browser.sign_in(&format!("{FIRST}/"), "both").await.expect(200);
    working.api.at(&second.public).get("/").await.expect(200);

    let mut console = Visitor::new(&world.node.admin);
    console.submit("/login", &[("username", "admin"), ("password", ADMIN_PASSWORD)]).await.expect(303);
    let page = format!("/groups/{}/second-factor", ours.group);
    console.open(&page).await.shows("both@example.com").lacks("neighbour");
    console.submit(&page, &[("required", "true")]).await.expect(303);
    assert_eq!(world.admin.get(&format!("/v1/groups/{}", ours.group)).await["requireSecondFactor"], true);
    catch_up(&second).await;

    working.api.at(&second.public).get("/").await.refused(403, STOPPED);
    neighbour.api.get("/").await.expect(200);
    working.admin.post("/api/auth/select-firm", json!({ "firmId": 102 })).await.refused(403, STOPPED);
    working.admin.get("/v1/units").await.refused(403, STOPPED);
    let change = json!({ "oldPassword": PASSWORD, "newPassword": "Druga-Lozinka1" });
    working.admin.post("/api/auth/change-password", change).await.refused(403, STOPPED);
    let refreshed = world.refresh(&working.login.string("/refreshToken")).await.expect(200);
    assert_eq!((&refreshed["firmToken"], &refreshed["secondFactorSetupRequired"]), (&Value::Null, &json!(true)));
    browser.go(&format!("{FIRST}/")).await.expect(200).shows("Set up a second factor");
    assert!(browser.address().starts_with(SIGN_IN));

    let app = App::enrol(&world, &working.admin, PASSWORD).await;
    working.api.at(&second.public).get("/").await.expect(200);
    other_tab.api.get("/").await.refused(403, STOPPED);
    step_up(&other_tab.api, &app.next_code(&world)).await.expect(204);
    other_tab.api.get("/").await.expect(200);
    console.open(&page).await.shows("This group requires").lacks("both@example.com");
}

async fn administrators_can_only_enrol_after_their_password(engine: Engine) {
    let world = World::with(engine, "login.require_second_factor_for_admins = true").await;
    world.admin.get("/v1/users").await.refused(403, STOPPED);
    App::enrol(&world, &world.admin, ADMIN_PASSWORD).await;
    let firm = world.firm(101).await;
    world.member(&firm, "worker").await.api.get("/").await.expect(200);

    let new = json!({ "username": "cga", "email": "cga@example.com", "roleType": "CGA", "groupIds": [firm.group] });
    let temporary = world.admin.post("/v1/users", new).await.expect(201).string("/temporaryPassword");
    assert_eq!(world.admin.get("/v1/unenrolled-users?admins=true").await.column("username"), ["cga"]);
    let cga = world.node.admin.bearer(&world.login("cga", &temporary).await.string("/clusterToken"));
    cga.post("/api/auth/totp", json!({ "password": temporary })).await.refused(403, "password_change_required");
    let change = json!({ "oldPassword": temporary, "newPassword": PASSWORD });
    cga.post("/api/auth/change-password", change).await.expect(204);
    cga.get("/v1/users").await.refused(403, STOPPED);
    App::enrol(&world, &cga, PASSWORD).await;
    cga.get("/v1/users").await.expect(200);
}
