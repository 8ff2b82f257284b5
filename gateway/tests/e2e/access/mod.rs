//! Access inside a firm, through the running proxy and its wasm policy.

mod archive;
mod authzen;
mod authzen_letter;
mod catalog_changes;
mod catalog_defaults;
mod catalog_pages;
mod costs;
mod custom_facts;
mod dates;
mod definitions;
mod delegation;
mod delegation_room;
mod firm_admins;
mod grants;
mod leavers;
mod levels;
mod may_assign;
mod me;
mod model;
mod obligations;
mod own_accounts;
mod own_units;
mod rules;
mod scale;
mod sight;
mod staffing;
mod unit_roles;
mod units;
mod warm_callers;

use crate::{
    harness::{Answer, Api, Call, Engine, Firm, Member, PASSWORD, Value, World, json},
    pages::visitor::Visitor,
};

/// Firm 101 on 1 January 2030, with tokens that outlast any move of the clock.
///
/// ```text
/// hq ─┬─ finance ── accounting      roles: approver (orders:*), clerk (orders:read, own rows),
///     └─ sales ···> vendor ── shop         lead (orders:read, team rows), people (admin:*)
/// ```
struct Office {
    world: World,
    firm: Firm,
    hq: String,
    finance: String,
    accounting: String,
    sales: String,
}

const LONG_SESSIONS: &str =
    "tokens = { cluster_seconds = 999999999, firm_seconds = 999999999, session_seconds = 999999999 }";

impl Office {
    async fn open(engine: Engine) -> Self {
        Self::with(engine, "").await
    }

    async fn with(engine: Engine, settings: &str) -> Self {
        let world = World::with(engine, &format!("{LONG_SESSIONS}\n{settings}")).await;
        world.clock.set("2030-01-01T12:00:00Z".parse().unwrap());
        world.admin.post("/v1/capabilities", json!({ "key": "orders:approve", "monetary": true })).await.expect(201);
        let unit = json!({ "kind": "department", "from": "path:unit" });
        let rules = json!([
            { "method": "GET", "path": "/orders", "capability": "orders:read", "obligations": true },
            { "method": "GET", "path": "/totals", "capability": "orders:read" },
            { "method": "GET", "path": "/units/{unit}/orders", "capability": "orders:read", "unit": unit },
            { "method": "POST", "path": "/orders/{id}/approve", "capability": "orders:approve", "obligations": true },
            { "method": "POST", "path": "/units/{unit}/orders", "capability": "orders:approve", "unit": unit,
              "amount": { "from": "body:/total", "currencyFrom": "body:/currency" } },
        ]);
        world.route_table("office", rules).await;
        for role in [
            json!({ "key": "approver", "capabilities": ["orders:*"] }),
            json!({ "key": "clerk", "capabilities": ["orders:read"], "visibility": { "orders:read": "own" } }),
            json!({ "key": "lead", "capabilities": ["orders:read"], "visibility": { "orders:*": "team" } }),
            json!({ "key": "people", "capabilities": ["admin:*"] }),
        ] {
            world.admin.post("/v1/roles", role).await.expect(201);
        }
        let firm = world.firm_with(101, json!({ "routeTable": "office" })).await;
        let department = |key: &str, parents: Value| json!({ "kind": "department", "key": key, "parents": parents });
        let under = |key: &str| json!([{ "kind": "department", "key": key }]);
        let mut sales = department("sales", under("hq"));
        sales["related"] = under("vendor");
        let units = [
            department("hq", json!([])),
            department("finance", under("hq")),
            department("accounting", under("finance")),
            sales,
            department("vendor", json!([])),
            department("shop", under("vendor")),
        ];
        let made = world.admin.post("/v1/units/bulk", json!({ "firmId": 101, "units": units })).await.expect(200);
        let [hq, finance, accounting, sales] = std::array::from_fn(|index| made.string(&format!("/ids/{index}")));
        Self { world, firm, hq, finance, accounting, sales }
    }

    /// A new member, signed in, who holds `grants`.
    async fn person(&self, name: &str, grants: &[Value]) -> Member {
        let member = self.world.member(&self.firm, name).await;
        for grant in grants {
            self.world.grant(101, &member.id, grant.clone()).await;
        }
        member
    }

    fn travel_to(&self, time: &str) {
        self.world.clock.set(time.parse().unwrap());
    }
}

/// `giver` grants `what` to `receiver` in firm 101.
fn give(giver: &Api, receiver: &str, mut what: Value) -> Call {
    what["firmId"] = json!(101);
    what["assignedTo"] = json!({ "userId": receiver });
    giver.post("/v1/grant-assignments", what)
}

fn grant_path(id: &str) -> String {
    format!("/v1/grant-assignments/{id}")
}

fn up_to(max: &str) -> Value {
    json!({ "max": max, "currency": "EUR" })
}

async fn reads(member: &Member, unit: &str) -> bool {
    is_allowed(&member.api.get(&format!("/units/{unit}/orders")).await)
}

async fn approves(member: &Member, unit: &str, total: &str) -> bool {
    is_allowed(&member.api.post(&format!("/units/{unit}/orders"), json!({ "total": total, "currency": "EUR" })).await)
}

#[track_caller]
fn is_allowed(answer: &Answer) -> bool {
    assert!(matches!(answer.status, 200 | 403), "{} answered {}", answer.url, answer.text());
    answer.status == 200
}

const SHIPPED: [&str; 4] = ["warehouse", "construction", "core-erp", "vendors"];

/// The console, as a new CSA.
async fn console(world: &World) -> Visitor {
    world.user_with("operator", json!({ "roleType": "CSA" })).await;
    let mut visitor = Visitor::new(&world.node.admin);
    visitor.submit("/login", &[("username", "operator"), ("password", PASSWORD)]).await.expect(303);
    visitor
}
