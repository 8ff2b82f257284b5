//! Two warehouse firms with their real services, and an account for each kind of person.

use base64::{Engine as _, engine::general_purpose::STANDARD};
use tempfile::TempDir;

use super::{attention::day_in, visitor::Visitor};
use crate::harness::*;

/// A name that would run a script and change the page if it were taken for markup.
pub const MARKUP: &str = r#"<img src=x onerror="document.title='taken'"><b id=planted>'&"#;

/// `sev.admin` is the CGA of `north`.
pub struct Scene {
    pub world: World,
    /// `sev.` is its prefix, and 101 its firm.
    pub north: i64,
    /// `jug.` and 102.
    pub south: i64,
    pub location: String,
    pub team: String,
    /// `sev.magacioner`: mapped, in `team`, with the worker's role.
    pub worker: User,
    /// `sev.menadzer`: in both firms.
    pub manager: User,
    /// `jug.magacioner`: only in `south`.
    pub stranger: User,
    _services: Vec<Upstream>,
    _databases: TempDir,
}

impl Scene {
    pub async fn start(engine: Engine) -> Self {
        let databases = TempDir::new().unwrap();
        let tenants = format!(
            "tenants.database_url = 'sqlite:{}/{{database}}.db'
             tenants.users_query = 'SELECT korid, username, NULL AS email, NULL AS profile_id FROM people'",
            databases.path().display()
        );
        let world = World::with(engine, &tenants).await;
        let admin = &world.admin;
        admin.post("/v1/catalogs/warehouse/apply", json!({})).await.expect(200);
        let (mut services, mut groups) = (Vec::new(), Vec::new());
        for (id, name, prefix) in [(101, "Sever", "sev"), (102, "Jug", "jug")] {
            let file = databases.path().join(format!("{prefix}.db"));
            let service = Upstream::start(cba_demo_firm::service(id, &file, &world.public.url).await.unwrap()).await;
            let firm = json!({"id": id, "name": format!("{name} d.o.o."), "upstreams": [service.url], "routeTable": "warehouse", "database": prefix});
            admin.post("/v1/firms", firm).await.expect(201);
            let group = admin.post("/v1/groups", json!({"name": name, "usernamePrefix": prefix})).await.expect(201);
            admin.post(&format!("/v1/groups/{}/firms", group["id"]), json!({"firmIds": [id]})).await.expect(200);
            groups.push(group["id"].as_i64().unwrap());
            services.push(service);
        }
        let (north, south) = (groups[0], groups[1]);
        let location = json!({"firmId": 101, "kind": "location", "key": "mag-1", "name": "Centralni magacin"});
        let location = admin.post("/v1/units", location).await.expect(201).string("/id");
        let team = json!({"firmId": 101, "kind": "team", "key": "a1", "name": "Tim A1", "parentIds": [location]});
        let team = admin.post("/v1/units", team).await.expect(201).string("/id");

        let worker = world.user("magacioner", &[north]).await;
        admin.put(&format!("/v1/firms/101/mappings/{}", worker.id), json!({"korid": 1})).await.expect(200);
        admin.post(&format!("/v1/units/{team}/members"), json!({"userIds": [worker.id]})).await.expect(200);
        world.grant(101, &worker.id, json!({"roles": ["magacioner"]})).await;
        let manager = world.user("menadzer", &[north, south]).await;
        for firm in [101, 102] {
            world.grant(firm, &manager.id, json!({"roles": ["menadzer"]})).await;
        }
        world.user_with("admin", json!({"groupIds": [north], "roleType": "CGA"})).await;
        let stranger = world.user_with("magacioner", json!({"groupIds": [south], "email": "jug@example.com"})).await;
        let (_services, _databases) = (services, databases);
        Self { world, north, south, location, team, worker, manager, stranger, _services, _databases }
    }

    /// Gives every kind of record a name that holds [`MARKUP`], and every list of the console a row.
    pub async fn furnish(&self) {
        let (world, admin) = (&self.world, &self.world.admin);
        for (path, patch) in [
            (format!("/v1/users/{}", self.worker.id), json!({"firstName": MARKUP})),
            (format!("/v1/groups/{}", self.north), json!({"name": MARKUP, "description": MARKUP})),
            (format!("/v1/units/{}", self.team), json!({"name": MARKUP})),
            ("/v1/firms/101".to_owned(), json!({"name": MARKUP})),
        ] {
            admin.patch(&path, patch).await.expect(200);
        }
        admin
            .post("/v1/capabilities", json!({"key": "orders:approve", "title": MARKUP, "monetary": true}))
            .await
            .expect(201);
        let role = json!({"key": "approver", "firmId": 101, "name": MARKUP, "capabilities": ["orders:*"], "visibility": {"orders:approve": "own"}});
        admin.post("/v1/roles", role).await.expect(201);
        let limit = json!({"min": "0.125", "max": "5000.50", "currency": "EUR"});
        let grant = json!({"roles": ["approver"], "scopeUnitId": self.team, "limit": limit, "basedOn": MARKUP, "expiryDate": "2100-02-28", "attributes": {"note": MARKUP, "rank": 2}});
        world.grant(101, &self.manager.id, grant).await;
        world.grant(102, &self.manager.id, json!({"roles": ["komercijalista"], "expiryDate": day_in(world, 3)})).await;
        let leaver = world.user_with("bivsi", json!({"groupIds": [self.south], "lastName": MARKUP})).await;
        world.grant(102, &leaver.id, json!({"roles": ["magacioner"]})).await;
        admin.patch(&format!("/v1/users/{}", leaver.id), json!({"status": "inactive"})).await.expect(200);
        admin.post("/v1/service-keys", json!({"firmId": 101, "name": "<b id=planted>"})).await.expect(201);
        admin.put("/v1/firms/101/profiles", json!({"3": "magacioner"})).await.expect(200);
        admin
            .request("POST", "/v1/policies/rbac/versions")
            .body(crate::policies::modules::allowing())
            .await
            .expect(201);
        let rule = json!({"name": MARKUP, "capabilities": ["orders:*"], "require": "true", "message": {"sr": MARKUP}});
        admin
            .post("/v1/policies/own/versions", json!({"module": "rules", "settings": {"rules": [rule]}}))
            .await
            .expect(201);
        let wasm = STANDARD.encode(crate::policies::modules::repeating_its_settings());
        let with_settings = json!({"wasm": wasm, "settings": {"allow": true, "reason": MARKUP}});
        admin.post("/v1/policies/gate/versions", with_settings).await.expect(201);
        let worker = world.sign_in(&self.worker, 101).await.api;
        let code = worker.get("/api/users").await.expect(403).string("/refusalCode");
        worker.post("/api/auth/access-requests", json!({"refusalCode": code, "note": MARKUP})).await.expect(201);
        eventually("the refusal is logged", async || admin.get("/v1/decisions").await["total"] != 0).await;
    }

    /// Signed in to the console.
    pub async fn console(&self, username: &str) -> Visitor {
        let mut visitor = Visitor::new(&self.world.node.admin);
        visitor.submit("/login", &[("username", username), ("password", password_of(username))]).await.expect(303);
        visitor
    }

    /// Signed in on the public listener.
    pub async fn pages(&self, username: &str) -> Visitor {
        let mut visitor = Visitor::new(&self.world.public);
        visitor.submit("/auth/login", &[("username", username), ("password", PASSWORD)]).await.expect(303);
        visitor
    }
}

pub fn password_of(username: &str) -> &'static str {
    if username == "admin" { ADMIN_PASSWORD } else { PASSWORD }
}
