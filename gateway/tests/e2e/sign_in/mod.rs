//! Second factors, step-up and company sign-on, against `oathtool`, Chromium's authenticator and real providers.

mod app;
mod codes;
mod confinement;
mod demo;
mod factor_pages;
mod linking;
mod misbehaving;
pub mod mock;
mod passkeys;
mod provider_records;
mod provider_sessions;
mod real_provider;
mod requiring;
mod step_up;

use crate::{harness::*, hosts::SETTINGS};

const PAYMENT: &str = "/api/payments/7/approve";

/// Two customers with a host for each firm. Approving a payment needs a factor from the last five minutes.
struct Cluster {
    world: World,
    ours: Firm,
    theirs: Firm,
}

impl Cluster {
    async fn start(engine: Engine) -> Self {
        Self::with(engine, SETTINGS).await
    }

    async fn with(engine: Engine, settings: &str) -> Self {
        let world = World::with(engine, settings).await;
        let rules = json!([
            { "method": "*", "path": "/{*any}", "capability": "firm:access" },
            { "method": "*", "path": "/api/payments/{id}/approve", "capability": "firm:access", "secondFactorWithinSeconds": 300 },
            { "method": "POST", "path": "/api/salaries", "capability": "salaries:pay", "secondFactorWithinSeconds": 300 },
        ]);
        world.route_table("payments", rules).await;
        let ours = world.firm_with(101, json!({ "routeTable": "payments" })).await;
        let theirs = world.firm_with(102, json!({ "routeTable": "payments" })).await;
        Self { world, ours, theirs }
    }

    /// Under names that a browser trusts with passkeys. Gives the origins of the sign-in host and of firm 101.
    async fn on_localhost(engine: Engine) -> (Self, String, String) {
        let mut cluster = Self::with(engine, "").await;
        let port = cluster.world.node.addresses.public.port();
        let (sign_in, firm) = (format!("http://cba.localhost:{port}"), format!("http://f101.cba.localhost:{port}"));
        cluster.world.site.configure(&format!("public_url = '{sign_in}'\nfirm_hosts = 'f{{id}}.cba.localhost'"));
        cluster.world.restart().await;
        (cluster, sign_in, firm)
    }

    fn console_on_localhost(&self) -> String {
        format!("http://cba.localhost:{}", self.world.node.addresses.admin.port())
    }
}

async fn catch_up(node: &Node) {
    node.gateway().directory().catch_up().await.unwrap();
}
