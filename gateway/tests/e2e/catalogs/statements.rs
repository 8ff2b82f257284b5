//! Every statement in `policies/catalogs/cases`, through the proxy and AuthZEN, with all four catalogues applied.

use std::collections::BTreeMap;

use crate::harness::{Api, Engine, Firm, User, Value, World, both_engines, json};

both_engines!(every_statement_holds_through_the_gateway);

const ZONE: &str = "Europe/Belgrade";

/// Whom a document of `core-erp` goes to.
const APPROVERS: [(&str, &[&str]); 4] = [
    ("expenses:approve unit=department:recruiting amount=3000", &["hrManager", "cfo"]),
    ("purchase_requisitions:approve unit=department:accounting amount=5000", &["accountant", "financeManager", "cfo"]),
    ("purchase_requisitions:approve unit=department:accounting amount=20000", &["financeManager", "cfo"]),
    ("purchase_requisitions:approve unit=department:accounting amount=80000", &["cfo"]),
];

async fn every_statement_holds_through_the_gateway(engine: Engine) {
    let mut world = World::start(engine).await;
    let names = ["warehouse", "construction", "vendors", "core-erp"];
    for name in names {
        world.admin.request("POST", &format!("/v1/catalogs/{name}/apply")).await.expect(200);
    }
    for (id, name) in (101..).zip(names) {
        let path = format!("{}/../policies/catalogs/cases/{name}.toml", env!("CARGO_MANIFEST_DIR"));
        let file: Value = toml::from_str(&std::fs::read_to_string(path).unwrap()).unwrap();
        let stage = Stage::set(&world, id, name, &file).await;
        for case in list(&file["cases"]) {
            if let Some(at) = case["at"].as_str() {
                let at = at.parse::<jiff::civil::DateTime>().unwrap().in_tz(ZONE).unwrap().timestamp().as_second();
                world.advance((at - world.clock.now().seconds()).try_into().unwrap());
                world.renew_admin().await;
            }
            stage.check(&world, case).await;
        }
        if name == "core-erp" {
            for (ask, nearest_first) in APPROVERS {
                stage.check_approvers(ask, nearest_first).await;
            }
        }
    }
}

/// A firm with the units and people of one file.
struct Stage {
    firm: Firm,
    units: BTreeMap<String, Value>,
    people: BTreeMap<String, User>,
    service: Api,
}

impl Stage {
    async fn set(world: &World, id: i64, catalog: &str, file: &Value) -> Self {
        let firm = world.firm_with(id, json!({ "routeTable": catalog, "timeZone": ZONE })).await;
        let key = world.admin.post("/v1/service-keys", json!({ "name": catalog, "firmId": id })).await.expect(201);
        let service = world.admin.bearer(&key.string("/key"));
        let mut stage = Self { firm, units: BTreeMap::new(), people: BTreeMap::new(), service };
        stage.add_units(world, &file["units"]).await;

        let (delegates, others): (Vec<_>, Vec<_>) = file["people"]
            .as_object()
            .unwrap()
            .iter()
            .partition(|(_, person)| person["grants"][0]["delegatedBy"].is_string());
        let mut first_grants = BTreeMap::new();
        for (korid, (name, person)) in (1000..).zip(others.into_iter().chain(delegates)) {
            let fields =
                json!({ "groupIds": [stage.firm.group], "roleType": person["roleType"].as_str().unwrap_or("USER") });
            let user = world.user_with(&format!("{}{id}", name.to_lowercase()), fields).await;
            let mapping = json!({ "korid": person["korid"].as_i64().unwrap_or(korid) });
            assert!(world.admin.put(&format!("/v1/firms/{id}/mappings/{}", user.id), mapping).await.status < 300);
            for unit in list(&person["memberOf"]) {
                let members = format!("/v1/units/{}/members", stage.unit(unit).as_str().unwrap());
                assert!(world.admin.post(&members, json!({ "userIds": [user.id] })).await.status < 300);
            }
            for grant in list(&person["grants"]) {
                let grant = stage.grant(world, grant, json!({ "userId": user.id }), &first_grants).await;
                first_grants.entry(name.clone()).or_insert(grant);
            }
            stage.people.insert(name.clone(), user);
        }
        stage
    }

    async fn add_units(&mut self, world: &World, units: &Value) {
        let mut waiting: Vec<_> = units.as_object().unwrap().iter().collect();
        while !waiting.is_empty() {
            let is_made = |name: &Value| self.units.contains_key(name.as_str().unwrap());
            let is_ready = |unit: &Value| list(&unit["partOf"]).iter().chain(list(&unit["relatedTo"])).all(is_made);
            let (name, unit) = waiting.remove(waiting.iter().position(|(_, unit)| is_ready(unit)).unwrap());
            let (kind, key) = name.split_once(':').unwrap();
            let [parents, related] =
                ["partOf", "relatedTo"].map(|link| list(&unit[link]).iter().map(|to| self.unit(to)).collect::<Value>());
            let new = json!({ "firmId": self.firm.id, "kind": kind, "key": key, "name": key, "parentIds": parents, "relatedIds": related });
            self.units.insert(name.clone(), world.admin.post("/v1/units", new).await.expect(201)["id"].clone());
        }
        for (name, unit) in units.as_object().unwrap() {
            for grant in list(&unit["grants"]) {
                self.grant(world, grant, json!({ "unitId": self.units[name] }), &BTreeMap::new()).await;
            }
        }
    }

    fn unit(&self, name: &Value) -> Value {
        self.units[name.as_str().unwrap()].clone()
    }

    async fn grant(&self, world: &World, grant: &Value, to: Value, first_grants: &BTreeMap<String, Value>) -> Value {
        let mut new = json!({ "firmId": self.firm.id, "assignedTo": to });
        for (field, value) in grant.as_object().unwrap() {
            match field.as_str() {
                "scope" => new["scopeUnitId"] = self.unit(value),
                "delegatedBy" => new["delegatedFrom"] = first_grants[value.as_str().unwrap()].clone(),
                _ => new[field] = value.clone(),
            }
        }
        world.admin.post("/v1/grant-assignments", new).await.expect(201)["id"].clone()
    }

    async fn check_approvers(&self, ask: &str, nearest_first: &[&str]) {
        let mut search = question(self.firm.id, ask);
        search["subject"] = json!({ "type": "user" });
        let found = self.service.post("/access/v1/search/subject", search).await.expect(200);
        let approvers: Vec<_> = list(&found["results"]).iter().map(|subject| &subject["id"]).collect();
        let expected: Vec<_> = nearest_first.iter().map(|name| self.people[*name].username.as_str()).collect();
        assert_eq!(approvers, expected, "{ask}");
    }

    async fn check(&self, world: &World, case: &Value) {
        let member = world.sign_in(&self.people[case["who"].as_str().unwrap()], self.firm.id).await;
        for (entries, allowed) in [(&case["allowed"], true), (&case["refused"], false)] {
            for ask in list(entries).iter().map(|ask| ask.as_str().unwrap()) {
                let statement = format!("{}: {ask}", case["statement"]);
                let words: Vec<_> = ask.split(' ').collect();
                if words[0].contains(':') {
                    let mut question = question(self.firm.id, ask);
                    question["subject"] = json!({ "type": "user", "id": member.username });
                    let answer = self.service.post("/access/v1/evaluation", question).await.expect(200);
                    assert_eq!(answer["decision"], allowed, "{statement}");
                    continue;
                }
                let mut call = member.api.request(words[0], words[1]);
                if let Some(body) = words.get(2) {
                    call = call.json(serde_json::from_str(body).unwrap());
                }
                let answer = call.await;
                assert_eq!(answer.status, if allowed { 200 } else { 403 }, "{statement}");
                if allowed {
                    let expected = case.get("expanded").unwrap_or(&case["obligations"]);
                    assert_eq!(&answer.context()["obligations"], expected, "{statement}");
                } else {
                    assert_eq!(answer["detail"], "Nemate pristup ovom resursu", "{statement}");
                }
            }
        }
    }
}

/// `area:action [unit=kind:key] [amount=EUR] [owner=korid] [team=key]` as an AuthZEN request, less its subject.
fn question(firm_id: i64, ask: &str) -> Value {
    let mut words = ask.split(' ');
    let action = words.next().unwrap();
    let mut resource = json!({ "type": "firm", "id": firm_id.to_string(), "properties": {} });
    for word in words {
        match word.split_once('=').unwrap() {
            ("unit", name) => {
                (resource["type"], resource["id"]) =
                    name.split_once(':').map(|(kind, key)| (json!(kind), json!(key))).unwrap()
            }
            ("amount", value) => {
                (resource["properties"]["amount"], resource["properties"]["currency"]) = (json!(value), json!("EUR"))
            }
            ("owner", korid) => resource["properties"]["owner"] = json!(korid.parse::<i64>().unwrap()),
            (name, value) => resource["properties"][name] = json!(value),
        }
    }
    json!({ "action": { "name": action }, "resource": resource })
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
