//! What tests of accounts and access do again and again.

use sqlx::{AssertSqlSafe, ConnectOptions, Connection, sqlite::SqliteConnectOptions};

use super::{Answer, Api, PASSWORD, Postgres, Site, User, Value, World, json};

impl World {
    /// A CGA of these groups, and the admin listener as them.
    pub async fn cga(&self, name: &str, group_ids: &[i64]) -> (User, Api) {
        let user = self.user_with(name, json!({ "roleType": "CGA", "groupIds": group_ids })).await;
        let api = self.as_admin(&user).await;
        (user, api)
    }

    /// The admin listener, in a new session of this account.
    pub async fn as_admin(&self, user: &User) -> Api {
        self.node.admin.bearer(&self.login(&user.username, PASSWORD).await.expect(200).string("/clusterToken"))
    }

    pub async fn refresh(&self, refresh_token: &str) -> Answer {
        self.public.post("/api/auth/refresh", json!({ "refreshToken": refresh_token })).await
    }

    pub async fn unit(&self, firm_id: i64, kind: &str, key: &str, parent_ids: &[&str]) -> String {
        let unit = json!({ "firmId": firm_id, "kind": kind, "key": key, "parentIds": parent_ids });
        self.admin.post("/v1/units", unit).await.expect(201).string("/id")
    }

    pub async fn join(&self, unit_id: &str, user_id: &str) {
        self.admin.post(&format!("/v1/units/{unit_id}/members"), json!({ "userIds": [user_id] })).await.expect(200);
    }

    pub async fn map(&self, firm_id: i64, user_id: &str, mapping: Value) {
        self.admin.put(&format!("/v1/firms/{firm_id}/mappings/{user_id}"), mapping).await.expect(200);
    }

    /// A new service key: its id and its secret.
    pub async fn service_key(&self, firm_id: i64) -> (String, String) {
        let key =
            self.admin.post("/v1/service-keys", json!({ "name": "service", "firmId": firm_id })).await.expect(201);
        (key.string("/id"), key.string("/key"))
    }

    pub async fn apply_catalog(&self, name: &str) -> Answer {
        self.admin.request("POST", &format!("/v1/catalogs/{name}/apply")).await.expect(200)
    }

    /// Runs SQL behind the gateway's back, and returns how many rows it changed.
    pub async fn execute(&self, sql: &str) -> u64 {
        self.site.execute(sql).await
    }

    /// How many rows of a table meet a condition. Writing a column onto itself counts them on both engines.
    pub async fn count(&self, table: &str, column: &str, condition: &str) -> u64 {
        self.execute(&format!("UPDATE {table} SET {column} = {column} WHERE {condition}")).await
    }
}

impl Site {
    pub async fn execute(&self, sql: &str) -> u64 {
        if let Some(database) = &self.database {
            return Postgres::shared().execute(database, &format!("SET search_path TO cba; {sql}")).await;
        }
        let file = SqliteConnectOptions::new().filename(self.data_dir().join("cba.sqlite")).create_if_missing(true);
        let mut conn = file.connect().await.unwrap();
        let changed = sqlx::raw_sql(AssertSqlSafe(sql)).execute(&mut conn).await.unwrap().rows_affected();
        conn.close().await.unwrap();
        changed
    }
}

impl Answer {
    /// Expects a 422 whose faults are in exactly these fields.
    #[track_caller]
    pub fn invalid(self, fields: &[&str]) -> Self {
        let answer = self.expect(422);
        assert_eq!(pluck(&answer["errors"], "field"), json!(fields), "{}", answer.text());
        answer
    }
}

/// One field of every entry in an array.
#[track_caller]
pub fn pluck(array: &Value, field: &str) -> Value {
    array
        .as_array()
        .unwrap_or_else(|| panic!("not an array: {array}"))
        .iter()
        .map(|entry| entry[field].clone())
        .collect()
}
