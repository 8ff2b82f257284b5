//! From a refusal to its cure, and what a change would do before it is made.

mod answering;
mod asking;
mod causes;
mod consequences;
mod grant_form;
mod mail;

use crate::{
    harness::*,
    pages::{scene::password_of, visitor::Visitor},
};

/// Firm 101, "Sever", with two locations and orders that are approved up to an amount.
pub struct Depot {
    pub world: World,
    pub firm: Firm,
    pub north: String,
    pub south: String,
    /// `radnik`, who holds nothing.
    pub worker: Member,
}

impl Depot {
    pub async fn open(engine: Engine) -> Self {
        Self::with(engine, "").await
    }

    pub async fn with(engine: Engine, settings: &str) -> Self {
        let world = World::with(engine, &format!("decisions.sample_one_in = 0\n{settings}")).await;
        let create = async |path, record| world.admin.post(path, record).await.expect(201).string("/id");
        for (key, title) in [
            ("orders:read", "Pregled porudžbina"),
            ("orders:approve", "Odobravanje porudžbina"),
            ("pay:read", "Pregled plata"),
        ] {
            create("/v1/capabilities", json!({"key": key, "title": title, "monetary": key == "orders:approve"})).await;
        }
        let rules = json!([
            {"method": "GET", "path": "/orders", "capability": "orders:read", "obligations": true},
            {"method": "GET", "path": "/pay", "capability": "pay:read"},
            {"method": "POST", "path": "/places/{place}/orders", "capability": "orders:approve",
             "unit": {"kind": "location", "from": "path:place"}, "amount": {"from": "body:/total", "currency": "EUR"}},
        ]);
        world.route_table("depot", rules).await;
        for (key, name, level, capabilities) in [
            ("reader", "Čitalac", json!("firm"), json!(["orders:read"])),
            ("approver", "Odobravalac", json!("location"), json!(["orders:*"])),
            ("director", "Direktor", json!("firm"), json!(["orders:*", "pay:read"])),
            ("boss", "Gazda", json!(null), json!(["*:*"])),
            ("lead", "Poslovođa", json!(null), json!(["orders:*", "admin:users_manage"])),
        ] {
            create("/v1/roles", json!({"key": key, "name": name, "level": level, "capabilities": capabilities})).await;
        }
        let firm = world.firm_with(101, json!({"name": "Sever", "routeTable": "depot"})).await;
        let place = |key, name| json!({"firmId": 101, "kind": "location", "key": key, "name": name});
        let (north, south) =
            (create("/v1/units", place("ns", "Novi Sad")).await, create("/v1/units", place("ni", "Niš")).await);
        let worker = world.member(&firm, "radnik").await;
        Self { world, firm, north, south, worker }
    }

    pub async fn give(&self, member: &Member, what: Value) -> String {
        self.world.grant(101, &member.id, what).await
    }

    pub async fn person(&self, name: &str, what: Value) -> Member {
        let member = self.world.member(&self.firm, name).await;
        self.give(&member, what).await;
        member
    }

    /// The code of a refusal, once it is in the log.
    pub async fn refused(&self, call: Call) -> String {
        let code = call.await.refused(403, "forbidden").string("/refusalCode");
        self.logged_as(&code).await;
        code
    }

    pub async fn logged_as(&self, code: &str) {
        let query = format!("/v1/decisions?q={code}");
        eventually("the refusal is logged", async || self.world.admin.get(&query).await["total"] == 1).await;
    }

    pub async fn logged(&self, count: u64) {
        eventually("the decisions are logged", async || self.world.admin.get("/v1/decisions").await["total"] == count)
            .await;
    }

    /// Signed in to the console, in Serbian.
    pub async fn console(&self, username: &str) -> Visitor {
        let mut visitor = Visitor::new(&self.world.node.admin).with(&[("accept-language", "sr")]);
        visitor.submit("/login", &[("username", username), ("password", password_of(username))]).await.expect(303);
        visitor
    }

    /// The id of the worker's request for what `call` is refused.
    async fn asks(&self, call: Call) -> String {
        ask(&self.worker, &self.refused(call).await, "Treba mi").await.expect(201).string("/id")
    }
}

pub fn approve(member: &Member, place: &str, total: u32) -> Call {
    member.api.post(&format!("/places/{place}/orders"), json!({"total": total}))
}

fn ask(member: &Member, code: &str, note: &str) -> Call {
    member.api.post("/api/auth/access-requests", json!({"refusalCode": code, "note": note}))
}

/// What a page says outside its folds and its markup.
fn words(page: &Answer) -> String {
    let text = page.text();
    let main = text.split_once("<main").unwrap().1.split("</main>").next().unwrap();
    let unfolded: String = main.split("<details").map(|part| part.rsplit("</details>").next().unwrap()).collect();
    let words: Vec<_> = unfolded.split('<').filter_map(|tag| Some(tag.split_once('>')?.1.trim())).collect();
    words.join(" ").replace('\u{a0}', " ")
}

#[track_caller]
fn says(page: &Answer, said: &[&str], unsaid: &[&str]) {
    let words = words(page);
    for part in said.iter().chain(unsaid).chain(&["⟦"]) {
        assert_eq!(words.contains(part), said.contains(part), "`{part}` in {}: {words}", page.url);
    }
    assert!(
        words.split([' ', ',', '.']).all(|word| word.len() != 36 || word.matches('-').count() != 4),
        "an id in {words}"
    );
}
