//! Firms, groups and people, made through the admin API.

use super::{Answer, Api, Echo, Value, World, json};

/// The password of every account made here.
pub const PASSWORD: &str = "Lozinka123";

/// A firm with an [`Echo`] for its service and a group of its own.
pub struct Firm {
    pub id: i64,
    pub group: i64,
    pub echo: Echo,
}

pub struct User {
    pub id: String,
    pub username: String,
}

/// An account that is signed in to a firm.
pub struct Member {
    pub id: String,
    pub username: String,
    /// The public listener, with the firm token.
    pub api: Api,
    /// The admin listener, with the cluster token.
    pub admin: Api,
    pub login: Answer,
}

impl World {
    /// `firm {id}`, under the table `members`, which lets every member reach every path.
    pub async fn firm(&self, id: i64) -> Firm {
        self.firm_with(id, json!({})).await
    }

    /// `fields` replace those of [`Self::firm`], such as `routeTable` or `upstreams`.
    pub async fn firm_with(&self, id: i64, fields: Value) -> Firm {
        let name = format!("firm {id}");
        let echo = Echo::start(&name).await;
        let firm = json!({ "id": id, "name": name, "upstreams": [echo.url], "routeTable": "members" });
        self.admin.post("/v1/firms", merged(firm, fields)).await.expect(201);
        Firm { id, group: self.group(&format!("group {id}"), &[id]).await, echo }
    }

    /// A member of the new firm `id`, whose service is at `url`.
    pub async fn member_at(&self, id: i64, url: &str) -> Member {
        let firm = self.firm_with(id, json!({ "upstreams": [url] })).await;
        self.member(&firm, &format!("member{id}")).await
    }

    pub async fn change_firm(&self, id: i64, fields: Value) {
        self.admin.patch(&format!("/v1/firms/{id}"), fields).await.expect(200);
    }

    /// A group without a prefix.
    pub async fn group(&self, name: &str, firm_ids: &[i64]) -> i64 {
        let id = self.admin.post("/v1/groups", json!({ "name": name })).await.expect(201)["id"].as_i64().unwrap();
        if !firm_ids.is_empty() {
            let added = self.admin.post(&format!("/v1/groups/{id}/firms"), json!({ "firmIds": firm_ids })).await;
            assert!(added.status < 300, "{}", added.text());
        }
        id
    }

    /// A USER with [`PASSWORD`] and the address `{name}@example.com`.
    pub async fn user(&self, name: &str, group_ids: &[i64]) -> User {
        self.user_with(name, json!({ "groupIds": group_ids })).await
    }

    /// `fields` replace those of [`Self::user`], such as `roleType`.
    pub async fn user_with(&self, name: &str, fields: Value) -> User {
        let user = json!({ "username": name, "email": format!("{name}@example.com"), "password": PASSWORD });
        let created = self.admin.post("/v1/users", merged(user, fields)).await.expect(201);
        User { id: created.string("/id"), username: created.string("/username") }
    }

    /// A new USER in the firm's group, signed in.
    pub async fn member(&self, firm: &Firm, name: &str) -> Member {
        self.sign_in(&self.user(name, &[firm.group]).await, firm.id).await
    }

    /// Opens a new session, and selects the firm.
    pub async fn sign_in(&self, user: &User, firm_id: i64) -> Member {
        let login = self.login(&user.username, PASSWORD).await.expect(200);
        let cluster_token = login.string("/clusterToken");
        let selected = self.public.bearer(&cluster_token).post("/api/auth/select-firm", json!({ "firmId": firm_id }));
        Member {
            id: user.id.clone(),
            username: user.username.clone(),
            api: self.public.bearer(&selected.await.expect(200).string("/firmToken")),
            admin: self.node.admin.bearer(&cluster_token),
            login,
        }
    }

    /// Gives a grant and returns its id. `what` is such as `{"roles": ["sef"], "scopeUnitId": 3}`.
    pub async fn grant(&self, firm_id: i64, user_id: &str, what: Value) -> String {
        let grant = json!({ "firmId": firm_id, "assignedTo": { "userId": user_id } });
        self.admin.post("/v1/grant-assignments", merged(grant, what)).await.expect(201).string("/id")
    }

    /// Replaces `rbac` with a version that refuses everything.
    pub async fn activate_refusing_policy(&self) {
        let module = crate::policies::modules::always(&json!({ "allow": false }));
        let upload = self.admin.request("POST", "/v1/policies/rbac/versions").body(module);
        let version = upload.await.expect(201)["version"].clone();
        self.admin.put("/v1/policies/rbac", json!({ "activeVersion": version })).await.expect(200);
    }

    /// Saves a route table, and defines the capabilities that its rules name.
    pub async fn route_table(&self, name: &str, rules: Value) {
        for key in rules.as_array().unwrap().iter().map(|rule| &rule["capability"]) {
            let defined = self.admin.post("/v1/capabilities", json!({ "key": key, "title": key })).await;
            assert!(matches!(defined.status, 201 | 409), "{}", defined.text());
        }
        let saved = self.admin.put(&format!("/v1/route-tables/{name}"), json!({ "rules": rules })).await;
        assert!(saved.status < 300, "{}", saved.text());
    }
}

fn merged(mut base: Value, fields: Value) -> Value {
    base.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    base
}
