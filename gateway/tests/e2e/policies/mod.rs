//! Changing policies on a running gateway.

mod bindings;
mod cli;
mod compiling;
mod decision_log;
mod explain;
mod hostile;
pub mod modules;
mod offline_cli;
mod replay;
mod rules;
mod settings;
mod shadow;
mod swaps;
mod versions;

use crate::harness::{Answer, Engine, Firm, Member, Value, World, eventually, json};

/// A firm with three rules, and a clerk who may read and delete orders.
struct Shop {
    world: World,
    firm: Firm,
    clerk: Member,
}

impl Shop {
    /// Samples no allows, so that the decision log's content is exact.
    async fn open(engine: Engine) -> Self {
        Self::with(engine, "decisions.sample_one_in = 0").await
    }

    async fn with(engine: Engine, settings: &str) -> Self {
        let world = World::with(engine, settings).await;
        let rules = json!([
            { "method": "GET", "path": "/api/orders/{*rest}", "capability": "orders:read", "obligations": true },
            { "method": "DELETE", "path": "/api/orders/{id}", "capability": "orders:delete" },
            { "method": "GET", "path": "/api/payroll", "capability": "payroll:read" },
        ]);
        world.route_table("shop", rules).await;
        let firm = world.firm_with(101, json!({ "routeTable": "shop" })).await;
        let clerk = world.member(&firm, "clerk").await;
        world.grant(firm.id, &clerk.id, json!({ "capabilities": ["orders:*"] })).await;
        Self { world, firm, clerk }
    }

    /// Somebody who may only read orders.
    async fn reader(&self) -> Member {
        let reader = self.world.member(&self.firm, "reader").await;
        self.world.grant(self.firm.id, &reader.id, json!({ "capabilities": ["orders:read"] })).await;
        reader
    }

    async fn upload(&self, name: &str, module: Vec<u8>) -> Answer {
        self.world.admin.request("POST", &format!("/v1/policies/{name}/versions")).body(module).await
    }

    async fn draft(&self, name: &str, module_and_settings: Value) -> Answer {
        self.world.admin.post(&format!("/v1/policies/{name}/versions"), module_and_settings).await
    }

    /// Uploads a version, and gives its number.
    async fn push(&self, name: &str, module: Vec<u8>) -> i64 {
        self.upload(name, module).await.expect(201)["version"].as_i64().unwrap()
    }

    async fn change(&self, name: &str, change: Value) -> Answer {
        self.world.admin.put(&format!("/v1/policies/{name}"), change).await
    }

    async fn activate(&self, name: &str, module: Vec<u8>) {
        self.change(name, json!({ "activeVersion": self.push(name, module).await })).await.expect(200);
    }

    async fn shadow(&self, name: &str, module: Vec<u8>) {
        self.change(name, json!({ "shadowVersion": self.push(name, module).await })).await.expect(200);
    }

    async fn roll_back(&self, name: &str) -> Answer {
        self.world.admin.request("POST", &format!("/v1/policies/{name}/rollback")).await
    }

    /// Waits until the decision log has exactly `count` entries that match the query, and gives them newest first.
    async fn logged(&self, query: &str, count: u64) -> Answer {
        let read = || self.world.admin.get(&format!("/v1/decisions?{query}"));
        let what = format!("{count} decisions with {query} are logged");
        eventually(&what, async || read().await.expect(200)["total"].as_u64() >= Some(count)).await;
        let log = read().await;
        assert_eq!(log["total"], count, "{}", log.text());
        log
    }
}
