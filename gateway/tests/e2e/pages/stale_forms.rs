//! A form that was opened before someone else changed its record never undoes their change.

use super::{draft::Draft, scene::Scene, visitor::Visitor};
use crate::harness::*;

both_engines!(peoples_forms_keep_both_changes, access_forms_keep_both_changes, a_step_is_not_taken_on_outdated_grounds);

const OUTDATED: &str = "Someone else has changed this since you opened the form";

struct Race {
    scene: Scene,
    console: Visitor,
    /// Where the other administrator works.
    elsewhere: Node,
}

impl Race {
    async fn start(engine: Engine) -> Self {
        let scene = Scene::start(engine).await;
        scene.furnish().await;
        Self { console: scene.console("admin").await, elsewhere: scene.world.second_gateway().await, scene }
    }

    /// Edits `form` while `theirs` is sent to the record, saves twice, and returns the record.
    async fn run(&mut self, form: &str, edit: impl FnOnce(Draft) -> Draft, request: &str, theirs: Value) -> Answer {
        let ((method, record), api) = (request.split_once(' ').unwrap(), &self.scene.world.admin);
        let draft = edit(Draft::of(&self.console.open(form).await.expect(200)));
        let other = api.at(&self.elsewhere.admin);
        other.request(method, record).json(theirs).await.expect(200);
        let before = other.get(record).await.json;

        let refused = draft.send(&mut self.console, form).await.expect(409).shows(OUTDATED);
        assert_eq!(api.get(record).await.json, before, "{form}");
        Draft::of(&refused).send(&mut self.console, form).await.expect(303);
        api.get(record).await.expect(200)
    }

    /// The same, where `typed` goes into a text field and the record's fields are named as the form's are.
    async fn keeps_both(&mut self, form: &str, typed: &str, request: &str, theirs: Value) {
        let record = self.run(form, |draft| draft.set(typed, "Typed"), request, theirs.clone()).await;
        assert_eq!(record[typed], "Typed", "{form}");
        for (field, value) in theirs.as_object().unwrap() {
            assert_eq!(&record[field.as_str()], value, "{field} in {form}");
        }
    }
}

async fn peoples_forms_keep_both_changes(engine: Engine) {
    let mut race = Race::start(engine).await;
    let (manager, north, south) = (race.scene.manager.id.clone(), race.scene.north, race.scene.south);
    let (user, patch) = (format!("/users/{manager}"), format!("PATCH /v1/users/{manager}"));
    race.keeps_both(&format!("{user}/edit"), "lastName", &patch, json!({"email": "moved@example.com"})).await;

    let third = race.scene.world.group("third", &[]).await;
    let add = |draft: Draft| draft.tick("groupIds", &third.to_string());
    let account = race.run(&format!("{user}/groups"), add, &patch, json!({"groupIds": [north]})).await;
    assert_eq!(account["groupIds"], json!([north, third]));
    let account = race.run(&format!("{user}/type"), |draft| draft, &patch, json!({"roleType": "CGA"})).await;
    assert_eq!(account["roleType"], "CGA");

    let group = format!("/groups/{south}");
    race.keeps_both(&format!("{group}/edit"), "name", &format!("PATCH /v1{group}"), json!({"active": false})).await;
    race.scene.world.change_firm(101, json!({"publicPaths": [{"method": "GET", "path": "/open"}]})).await;
    let closed = json!({"publicPaths": [], "routeTable": null});
    race.keeps_both("/firms/101/edit", "name", "PATCH /v1/firms/101", closed).await;

    let mapping = format!("/firms/101/mapping/{}", race.scene.worker.id);
    let put = format!("PUT /v1/firms/101/mappings/{}", race.scene.worker.id);
    let mapped = race.run(&mapping, |draft| draft.set("profileId", "3"), &put, json!({"korid": null})).await;
    assert_eq!((&mapped["korid"], &mapped["profileId"]), (&json!(null), &json!(3)));

    race.scene.world.admin.put("/v1/firms/101/profiles", json!({"3": "admin", "5": "admin"})).await.expect(200);
    let edit = |draft: Draft| draft.set("role.5", "menadzer").set("profile.new1", "9").set("role.new1", "menadzer");
    let theirs = json!({"5": "admin", "7": "magacioner"});
    let profiles = race.run("/firms/101/mapping/profiles", edit, "PUT /v1/firms/101/profiles", theirs).await;
    assert_eq!(profiles.json, json!({"5": "menadzer", "7": "magacioner", "9": "menadzer"}));
}

async fn access_forms_keep_both_changes(engine: Engine) {
    let mut race = Race::start(engine).await;
    let (api, team) = (race.scene.world.admin.clone(), race.scene.team.clone());
    let grant = api.get("/v1/grant-assignments?role=approver").await.string("/items/0/id");
    let (form, patch) = (format!("/firms/101/grants/{grant}/edit"), format!("PATCH /v1/grant-assignments/{grant}"));
    race.keeps_both(&form, "basedOn", &patch, json!({"expiryDate": "2099-01-01"})).await;
    let (form, patch) = (format!("/firms/101/units/{team}/edit"), format!("PATCH /v1/units/{team}"));
    race.keeps_both(&form, "name", &patch, json!({"parentIds": []})).await;
    let theirs = json!({"expiryDate": "2099-01-01"});
    race.keeps_both("/capabilities/orders:approve", "title", "PATCH /v1/capabilities/orders:approve", theirs).await;

    let wide =
        json!({"key": "wide", "name": "Wide", "capabilities": ["orders:approve", "*:read"], "mayAssign": ["admin"]});
    api.post("/v1/roles", wide).await.expect(201);
    let narrow = json!({"capabilities": ["orders:approve"], "visibility": {"orders:approve": "own"}, "mayAssign": []});
    race.keeps_both("/roles/wide", "description", "PATCH /v1/roles/wide", narrow).await;

    let rules = |capability| json!([{"method": "GET", "path": "/a", "capability": capability}]);
    race.scene.world.route_table("own", rules("orders:read")).await;
    let (form, theirs) = ("/route-tables/own/rule?rule=GET%20%2Fa", json!({"rules": rules("orders:approve")}));
    let table = race.run(form, |draft| draft.set("path", "/b"), "PUT /v1/route-tables/own", theirs).await;
    assert_eq!([table.string("/rules/0/path"), table.string("/rules/0/capability")], ["/b", "orders:approve"]);

    api.request("POST", "/v1/policies/guard/versions").body(crate::policies::modules::allowing()).await.expect(201);
    api.put("/v1/policies/guard", json!({"firmIds": [101]})).await.expect(200);
    let bind = |draft: Draft| draft.tick("firmIds", "102");
    let policy = race.run("/policies/guard/settings", bind, "PUT /v1/policies/guard", json!({"primary": true})).await;
    assert_eq!((&policy["primary"], &policy["firmIds"]), (&json!(true), &json!([101, 102])));
}

async fn a_step_is_not_taken_on_outdated_grounds(engine: Engine) {
    let scene = Scene::start(engine).await;
    let (mut console, api) = (scene.console("admin").await, &scene.world.admin);
    let pair = [("userId", scene.worker.id.as_str()), ("korid", "2")];
    console.submit("/firms/101/mapping", &pair).await.expect(409).shows("meanwhile mapped sev.magacioner");

    scene.world.activate_refusing_policy().await;
    let rollback = Draft::of(&console.open("/policies/rbac/rollback").await);
    api.post("/v1/policies/rbac/rollback", json!({})).await.expect(200);
    rollback.send(&mut console, "/policies/rbac/rollback").await.expect(409);
    assert_eq!(api.get("/v1/policies/rbac").await["activeVersion"], 1);

    let (account, form) = (format!("/v1/users/{}", scene.manager.id), format!("/users/{}/activate", scene.manager.id));
    api.patch(&account, json!({"status": "inactive"})).await.expect(200);
    let activation = Draft::of(&console.open(&form).await);
    api.patch(&account, json!({"status": "suspended"})).await.expect(200);
    activation.send(&mut console, &form).await.expect(409);
    assert_eq!(api.get(&account).await["status"], "suspended");

    let form = format!("/users/{}/type", scene.worker.id);
    let promotion = Draft::of(&console.open(&form).await).set("roleType", "CGA").tick("resetIds", &scene.worker.id);
    api.patch(&format!("/v1/users/{}", scene.worker.id), json!({"email": "moved@example.com"})).await.expect(200);
    let refused = promotion.send(&mut console, &form).await.expect(409).shows("moved@example.com");
    scene.world.login("sev.magacioner", PASSWORD).await.expect(200);
    let fresh = Draft::of(&refused).send(&mut console, &form).await.secret();
    assert_eq!(scene.world.login("sev.magacioner", &fresh).await["user"]["roleType"], "CGA");
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_form_stays_outdated_until_it_has_shown_the_other_change() {
    let scene = Scene::start(Engine::Sqlite).await;
    let (mut console, form) = (scene.console("admin").await, "/firms/101/edit");
    let draft = Draft::of(&console.open(form).await).set("name", "Mine");
    scene.world.change_firm(101, json!({"name": "Theirs"})).await;
    let faulty = draft.set("maxInFlight", "many").send(&mut console, form).await.expect(422);
    let draft = Draft::of(&faulty).set("maxInFlight", "").tick("_refresh", "on");
    let draft = Draft::of(&draft.send(&mut console, form).await.expect(200));
    draft.send(&mut console, form).await.expect(409).shows("changed this to “Theirs”").shows("value=\"Mine\"");
    draft.set("_version", "").send(&mut console, form).await.expect(409);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn every_form_that_saves_a_record_carries_its_version() {
    let scene = Scene::start(Engine::Sqlite).await;
    scene.furnish().await;
    let mut pages = scene.console("admin").await.crawl("/").await;
    let creates = |address: &str| address.contains("/new") || address.ends_with("/rule");
    pages.retain(|address, page| page.text().contains("data-submit>Save<") && !creates(address));
    assert!(pages.len() > 11, "{:?}", pages.keys());
    for page in pages.into_values() {
        page.shows("name=\"_version\"");
    }
}
