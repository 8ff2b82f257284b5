//! The shipped module `rules`, from the API and from the console's ready forms.

use super::Shop;
use crate::{
    harness::{ADMIN_PASSWORD, Engine, Value, both_engines, json},
    pages::visitor::Visitor,
};

both_engines!(
    a_rule_follows_the_clock_and_leaves_other_requests_warm,
    each_ready_form_writes_a_condition_that_does_what_it_says,
    the_editor_tries_a_rule_and_keeps_the_others,
    rules_never_take_the_place_of_the_policy_that_grants,
);

/// 18:59:30 UTC on the next Friday. The first day of 1970 was a Thursday.
fn to_friday_evening(shop: &Shop) {
    let now = shop.world.clock.now();
    let friday = (0..14).map(|day| now.seconds() / 86_400 + 1 + day).find(|day| day % 7 == 1).unwrap();
    shop.world.advance((friday * 86_400 + 19 * 3600 - 30 - now.seconds()).unsigned_abs());
}

impl Shop {
    /// On a Friday at 18:59:30, in a firm that keeps UTC and takes addresses from a proxy.
    async fn on_friday_evening(engine: Engine) -> Self {
        let mut shop = Self::with(engine, "decisions.sample_one_in = 0\ntrusted_proxies = ['127.0.0.1']").await;
        shop.world.change_firm(101, json!({ "timeZone": "UTC" })).await;
        to_friday_evening(&shop);
        shop.world.renew_admin().await;
        let clerk = crate::harness::User { id: shop.clerk.id.clone(), username: shop.clerk.username.clone() };
        shop.clerk = shop.world.sign_in(&clerk, 101).await;
        shop
    }

    async fn console(&self) -> Visitor {
        let mut console = Visitor::new(&self.world.node.admin);
        console.submit("/login", &[("username", "admin"), ("password", ADMIN_PASSWORD)]).await.expect(303);
        console
    }

    async fn latest_rules(&self, name: &str) -> Value {
        self.world.admin.get(&format!("/v1/policies/{name}/versions")).await["items"][0]["settings"]["rules"].clone()
    }
}

async fn a_rule_follows_the_clock_and_leaves_other_requests_warm(engine: Engine) {
    let shop = Shop::on_friday_evening(engine).await;
    let with = |condition: &str| {
        let rule = json!({ "capabilities": ["orders:delete"], "require": condition, "message": { "sr": "Kasno je." } });
        json!({ "module": "rules", "settings": { "rules": [rule] } })
    };
    let refusal = shop.draft("late", with("request.localTime.huor < 19")).await.invalid(&["settings.rules[0].require"]);
    assert!(refusal.string("/errors/0/message").starts_with("Red 1, kolona 19: Polje „huor“"), "{}", refusal.text());
    shop.draft("late", with("request.localTime.hour < 19 && request.path != '/api/orders/13'")).await.expect(201);
    shop.change("late", json!({ "activeVersion": 1 })).await.expect(200);

    let delete = async |id: u32| shop.clerk.api.delete(&format!("/api/orders/{id}")).await;
    let misses = || shop.world.node.metric("cba_decision_cache_total", &["miss"]);
    assert_eq!([delete(7).await.status, delete(13).await.status, delete(7).await.status], [200, 403, 200]);
    for id in 0..5 {
        let elsewhere = shop.clerk.api.header("x-forwarded-for", &format!("192.0.2.{id}"));
        elsewhere.get(&format!("/api/orders/{id}")).await.expect(200);
    }
    shop.world.advance(29);
    delete(7).await.expect(200);
    assert_eq!(misses().await, 3.0);
    shop.world.advance(1);
    assert_eq!(delete(7).await.refused(403, "forbidden")["detail"], "Kasno je.");
}

async fn each_ready_form_writes_a_condition_that_does_what_it_says(engine: Engine) {
    let shop = Shop::on_friday_evening(engine).await;
    let routes = json!([
        { "method": "GET", "path": "/api/orders", "capability": "orders:read" },
        { "method": "DELETE", "path": "/api/orders", "capability": "orders:delete",
          "amount": { "from": "query:total", "currency": "EUR" } },
        { "method": "GET", "path": "/api/payroll", "capability": "payroll:read" },
    ]);
    shop.world.admin.put("/v1/route-tables/shop", json!({ "rules": routes })).await.expect(200);
    let mut console = shop.console().await;
    let today = shop.world.clock.now().to_string()[..10].to_owned();
    let office = shop.clerk.api.header("x-forwarded-for", "192.0.2.7");
    let cases = [
        ("hours", "weekdays=5&opens=07:00&closes=19:00", 200),
        ("hours", "weekdays=5&opens=07:00&closes=18:59", 403),
        ("hours", "weekdays=4&weekdays=6&opens=07:00&closes=19:00", 403),
        ("hours", "weekdays=4&opens=22:00&closes=19:00", 200),
        ("hours", "weekdays=5&opens=22:00&closes=19:00", 403),
        ("hours", "weekdays=5&opens=18:00&closes=06:00", 200),
        ("networks", "networks=10.0.0.1\n192.0.2.0/24", 200),
        ("networks", "networks=192.0.2.8", 403),
        ("ceiling", "max=5 000,10&currency=eur", 200),
        ("ceiling", "max=5000,09", 403),
        ("ceiling", "max=9000&currency=RSD", 403),
        ("duties", "first=orders:delete&second=payroll:read", 200),
        ("duties", "first=orders:delete&second=orders:create", 403),
        ("readOnly", "from=2999-01-01", 200),
        ("readOnly", &format!("from={today}&firmId=102"), 200),
        ("readOnly", &format!("from={today}&firmId=101"), 403),
    ];
    for (number, (kind, typed, status)) in cases.into_iter().enumerate() {
        let name = format!("case{number}");
        let mut fields: Vec<_> = typed.split('&').filter_map(|pair| pair.split_once('=')).collect();
        fields.extend([("policy", name.as_str()), ("capabilities", "orders:delete")]);
        console.submit(&format!("/policies/+/rules/{kind}"), &fields).await.expect(303);
        shop.change(&name, json!({ "activeVersion": 1 })).await.expect(200);
        for total in ["5000.10", "-5000.10"] {
            let answer = office.delete(&format!("/api/orders?total={total}")).await;
            assert_eq!(answer.status, status, "{kind} {typed} {total}");
        }
        office.get("/api/orders").await.expect(200);
        console.open(&format!("/policies/{name}/versions/1/rules/1/edit")).await.expect(200).lacks(r#"name="require""#);
        shop.roll_back(&name).await.expect(200);
    }
    for (kind, field, typed, fault) in [
        ("networks", "networks", "192.0.2.0/33", "neither an address nor a network"),
        ("ceiling", "max", "5.000", "faulty\" id=\"place-max"),
        ("ceiling", "max", "-5", "cannot be negative"),
        ("custom", "require", "subject.nmae == ''", "Line 1, column 9: There is no field"),
    ] {
        let fields = [("policy", "faulty"), ("capabilities", "orders:delete"), (field, typed)];
        console.submit(&format!("/policies/+/rules/{kind}"), &fields).await.expect(422).shows(fault);
    }
    let fields = [("policy", "faulty"), ("capabilities", "orders:delete"), ("max", "5"), ("currency", "€")];
    console.submit("/policies/+/rules/ceiling", &fields).await.expect(422).shows("three letters");
    let taken = [("policy", "rbac"), ("capabilities", "orders:delete"), ("require", "true")];
    console.submit("/policies/+/rules/custom", &taken).await.expect(409);
}

async fn the_editor_tries_a_rule_and_keeps_the_others(engine: Engine) {
    let shop = Shop::open(engine).await;
    // Its condition has been changed past its form, which must not be shown in its place.
    let form = json!({ "kind": "networks", "networks": ["10.0.0.0/8"] });
    let first = json!({ "capabilities": ["ordres:*"], "require": "firm.id == 101", "form": form });
    shop.draft("own", json!({ "module": "rules", "settings": { "rules": [first] } })).await.expect(201);
    shop.clerk.api.delete("/api/orders/7").await.expect(200);
    let logged = shop.logged("kind=first", 1).await.string("/items/0/id");
    let mut console = shop.console().await;
    console.open("/policies/own/versions/1").await.shows("No such permission exists").lacks("10.0.0.0/8");

    let page = "/policies/own/versions/1/rules/new/custom";
    let typed = |condition| {
        [("_latest", "1"), ("capabilities", "orders:*"), ("require", condition), ("message.en", "<b>No</b>")]
    };
    for (condition, outcome) in [
        ("subject.username == 'clerk'", "would let this request through"),
        ("request.method != 'DELETE'", "&#60;b&#62;No&#60;/b&#62;</span>"),
        ("request.metod == ''", "There is no field"),
    ] {
        let trying = [&typed(condition)[..], &[("_refresh", "try"), ("decisionId", &logged)]].concat();
        console
            .submit(page, &trying)
            .await
            .expect(200)
            .shows(outcome)
            .shows(&format!(r#"<option value="{logged}" selected"#));
    }
    assert_eq!(shop.latest_rules("own").await, json!([first]));

    console.submit(page, &typed("true")).await.leads_to("/policies/own/versions/2?done=version-saved");
    console.submit(page, &typed("false")).await.expect(409);
    let changed = [("_latest", "2"), ("capabilities", "orders:read"), ("require", "false")];
    console.submit("/policies/own/versions/2/rules/2/edit", &changed).await.expect(303);
    let second = json!({ "capabilities": ["orders:read"], "require": "false" });
    assert_eq!(shop.latest_rules("own").await, json!([first, second]));
    console.submit("/policies/own/versions/3/rules/1/remove", &[("_latest", "3")]).await.expect(303);
    assert_eq!(shop.latest_rules("own").await, json!([second]));
    console.open("/policies/own/versions/4/rules/2/edit").await.expect(404);
    console.open("/policies/rbac/versions/1/rules").await.expect(404);
}

async fn rules_never_take_the_place_of_the_policy_that_grants(engine: Engine) {
    let shop = Shop::open(engine).await;
    let rules = json!({ "module": "rules", "settings": { "rules": [] } });
    shop.draft("rbac", rules.clone()).await.expect(201);
    shop.change("rbac", json!({ "activeVersion": 2 })).await.refused(409, "no_primary_policy");
    shop.draft("own", rules).await.expect(201);
    shop.change("own", json!({ "activeVersion": 1, "primary": true })).await.expect(200);
    shop.change("rbac", json!({ "activeVersion": null })).await.refused(409, "no_primary_policy");
    shop.clerk.api.get("/api/payroll").await.expect(403);
}
