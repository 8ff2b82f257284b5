//! Walks every route in the OpenAPI document as those who must be kept out. A route with no rule here fails.

use std::collections::BTreeSet;

use crate::{
    harness::{Engine, Value, World, both_engines, json},
    sign_in::mock::Mock,
};

both_engines!(every_route_keeps_out_whom_its_rule_says);

/// Each line: who may call it, the method and path, and a body that the route's rightful caller could send.
///
/// - `public`: anyone. `self`: any signed-in person, about themselves.
/// - `csa`: a USER and a CGA are refused.
/// - `admin`: a USER is refused, and a CGA of another group learns and changes nothing.
/// - `firm`: the same, though a USER with the right grants would be let in.
/// - `own`: as `admin`, but for a firm's own administrator. No wildcard makes one.
/// - `key`: service keys only. `context`: a signed context only.
const RULES: &str = r#"
public POST /api/auth/login
public POST /api/auth/refresh
public POST /api/auth/forgot-password
public POST /api/auth/reset-password
public POST /api/auth/sso/{id}/logout
public GET /.well-known/jwks.json
public GET /.well-known/authzen-configuration
self POST /api/auth/select-firm
self POST /api/auth/logout
self POST /api/auth/change-password
self GET /api/auth/me
self GET /api/auth/firms
self GET /api/auth/access-requests
self POST /api/auth/access-requests
self GET /api/auth/sessions
self DELETE /api/auth/sessions/{id}
self POST /api/auth/totp
self POST /api/auth/totp/confirm
self POST /api/auth/step-up
self POST /api/auth/recovery-codes
self GET /api/auth/factors
self DELETE /api/auth/factors/{id}
context GET /api/auth/obligations/{id}
key POST /access/v1/evaluation
key POST /access/v1/evaluations
key POST /access/v1/search/subject
key POST /access/v1/search/resource
key POST /access/v1/search/action
admin GET /v1/users
own POST /v1/users {"username":"new","email":"new@example.com","groupIds":[GROUP]}
admin POST /v1/users/bulk {"users":[{"username":"new","email":"new@example.com","groupIds":[GROUP]}]}
admin POST /v1/users/import Email,Username,GroupId\nnew@example.com,new,GROUP
admin GET /v1/users/import/template
own GET /v1/users/{id}
own PATCH /v1/users/{id} {"firstName":"x"}
own DELETE /v1/users/{id}
own POST /v1/users/{id}/unlock
own POST /v1/users/{id}/reset-password
admin GET /v1/users/{id}/firms
own GET /v1/users/{id}/sessions
own DELETE /v1/users/{id}/sessions
own GET /v1/users/{id}/factors
own DELETE /v1/users/{id}/factors
admin GET /v1/unenrolled-users
own DELETE /v1/users/{id}/identities
csa GET /v1/identity-providers
csa POST /v1/identity-providers
csa GET /v1/identity-providers/{id}
csa PATCH /v1/identity-providers/{id}
csa DELETE /v1/identity-providers/{id}
admin GET /v1/groups
csa POST /v1/groups {"name":"new"}
admin GET /v1/groups/{id}
csa PATCH /v1/groups/{id} {"name":"new"}
csa DELETE /v1/groups/{id}
admin GET /v1/groups/{id}/firms
csa POST /v1/groups/{id}/firms {"firmIds":[102]}
csa DELETE /v1/groups/{id}/firms/{firm_id}
admin GET /v1/groups/{id}/users
admin POST /v1/groups/{id}/users {"userIds":["USER"]}
admin DELETE /v1/groups/{id}/users/{user_id}
admin POST /v1/memberships {"userIds":["USER"],"groupIds":[GROUP]}
admin GET /v1/removed-users
admin GET /v1/firms
csa POST /v1/firms {"name":"new"}
admin GET /v1/firms/{id}
csa PATCH /v1/firms/{id} {"name":"new"}
csa DELETE /v1/firms/{id}
firm GET /v1/firms/{id}/users
own POST /v1/firms/{id}/users {"username":"new","email":"new@example.com"}
firm GET /v1/firms/{id}/rights
admin GET /v1/firms/{id}/mappings
admin POST /v1/firms/{id}/mappings {"mappings":[{"userId":"USER","korid":9}]}
admin POST /v1/firms/{id}/mappings/auto
admin GET /v1/firms/{id}/mappings/{user_id}
admin PUT /v1/firms/{id}/mappings/{user_id} {"korid":9}
admin DELETE /v1/firms/{id}/mappings/{user_id}
admin GET /v1/firms/{id}/unmapped
admin GET /v1/firms/{id}/profiles
admin PUT /v1/firms/{id}/profiles {"3":"magacioner"}
admin GET /v1/capabilities
csa POST /v1/capabilities {"key":"new:read"}
admin GET /v1/capabilities/{key}
csa PATCH /v1/capabilities/{key} {"title":"new"}
csa DELETE /v1/capabilities/{key}
firm GET /v1/roles
admin POST /v1/roles {"key":"new","firmId":101}
admin GET /v1/roles/{id}
admin PATCH /v1/roles/{id} {"name":"new"}
admin DELETE /v1/roles/{id}
firm GET /v1/units
own POST /v1/units {"firmId":101,"kind":"team","key":"new"}
admin POST /v1/units/bulk {"firmId":101,"units":[{"kind":"team","key":"new"}]}
firm GET /v1/units/{id}
own PATCH /v1/units/{id} {"name":"new"}
own DELETE /v1/units/{id}
firm GET /v1/units/{id}/members
firm POST /v1/units/{id}/members {"userIds":["USER"]}
firm DELETE /v1/units/{id}/members/{user_id}
firm GET /v1/grant-assignments
firm POST /v1/grant-assignments {"firmId":101,"assignedTo":{"userId":"USER"},"roles":["admin"]}
firm GET /v1/grant-assignments/{id}
firm PATCH /v1/grant-assignments/{id} {"roles":["admin"]}
firm DELETE /v1/grant-assignments/{id}
firm GET /v1/access-requests
firm GET /v1/access-requests/{id}
firm POST /v1/access-requests/{id}/grant {}
firm POST /v1/access-requests/{id}/decline {}
csa GET /v1/route-tables
csa GET /v1/route-tables/{name}
csa PUT /v1/route-tables/{name} {"rules":[]}
csa DELETE /v1/route-tables/{name}
csa GET /v1/catalogs
csa GET /v1/catalogs/{name}
csa POST /v1/catalogs/{name}/apply
admin GET /v1/service-keys
admin POST /v1/service-keys {"name":"new","firmId":101}
admin GET /v1/service-keys/{id}
admin DELETE /v1/service-keys/{id}
csa GET /v1/signing-keys
csa POST /v1/signing-keys/rotate
csa GET /v1/policies
csa GET /v1/policy-modules
csa GET /v1/policies/{name}
csa PUT /v1/policies/{name} {"shadowVersion":1}
csa DELETE /v1/policies/{name}
csa POST /v1/policies/{name}/rollback
csa GET /v1/policies/{name}/versions
csa POST /v1/policies/{name}/versions
csa GET /v1/policies/{name}/versions/{version}/module
csa POST /v1/policies/{name}/versions/{version}/replay
admin POST /v1/explain {"userId":"USER","firmId":101,"method":"GET","path":"/"}
admin GET /v1/audit
admin GET /v1/audit/export
admin GET /v1/logins
admin GET /v1/decisions
"#;

/// Every record of the customer under test has this in its name.
const MARK: &str = "tajna";

async fn every_route_keeps_out_whom_its_rule_says(engine: Engine) {
    let world = World::start(engine).await;
    world.apply_catalog("warehouse").await;
    let (firm, other_firm) = (world.firm_with(101, json!({ "name": MARK })).await, world.firm(102).await);
    let (group, user) = (firm.group.to_string(), world.member(&firm, MARK).await);
    world.admin.patch(&format!("/v1/groups/{group}"), json!({ "name": MARK })).await.expect(200);
    user.api.get("/x").await.expect(200);
    let unit = world.unit(101, "team", MARK, &[]).await;
    world.join(&unit, &user.id).await;
    let create = async |path: &str, body: Value| world.admin.post(path, body).await.expect(201).string("/id");
    let refusal = json!({ "refusalCode": user.api.delete("/api/archive/1").await["refusalCode"] });
    let ids = [
        ("/v1/access-requests/", user.api.post("/api/auth/access-requests", refusal).await.expect(201).string("/id")),
        ("/v1/users/", user.id.clone()),
        ("/v1/groups/", group.clone()),
        ("/v1/firms/", "101".to_owned()),
        ("/v1/units/", unit),
        ("/v1/roles/", create("/v1/roles", json!({ "key": MARK, "firmId": 101 })).await),
        ("/v1/service-keys/", create("/v1/service-keys", json!({ "name": MARK, "firmId": 101 })).await),
        ("/v1/grant-assignments/", world.grant(101, &user.id, json!({ "roles": ["menadzer"] })).await),
        ("/v1/capabilities/", "zaduznice:read".to_owned()),
        ("/v1/policies/", "rbac".to_owned()),
        ("/", "warehouse".to_owned()),
    ];
    let colleague = world.member(&firm, "colleague").await.admin;
    let (_, other_cga) = world.cga("rival", &[other_firm.group]).await;
    let (wild, neighbour) = (world.member(&firm, "wild").await, world.member(&other_firm, "neighbour").await);
    world.grant(101, &wild.id, json!({ "capabilities": ["*:*", "admin:*"] })).await;
    world.grant(102, &neighbour.id, json!({ "roles": ["admin"] })).await;
    let own_admin = world.member(&firm, "own").await;
    world.grant(101, &own_admin.id, json!({ "roles": ["admin"] })).await;
    // These two administer the customer under test too, and have signed in through the other customer's provider.
    let (provider, both) = (Mock::of_group(&world, other_firm.group, json!({})).await, [firm.group, other_firm.group]);
    let confined_cga = provider.as_admin(&world, &world.cga("confined-cga", &both).await.0).await;
    let confined_user = world.user("confined-user", &both).await;
    world.grant(101, &confined_user.id, json!({ "roles": ["admin"] })).await;
    let confined_user = provider.as_admin(&world, &confined_user).await;
    let key = world.node.admin.bearer(&world.service_key(101).await.1);
    let audit_rows = async || world.admin.get("/v1/audit").await["total"].clone();
    let rows_before = audit_rows().await;

    let mut stated = BTreeSet::new();
    for line in RULES.trim().lines() {
        let [rule, method, template, body] =
            std::array::from_fn(|index| line.split(' ').nth(index).unwrap_or_default());
        stated.insert(format!("{method} {template}"));
        let id = &ids.iter().find(|(prefix, _)| template.starts_with(prefix)).unwrap().1;
        let path = [
            ("{id}", id.as_str()),
            ("{key}", id),
            ("{name}", id),
            ("{user_id}", &user.id),
            ("{firm_id}", "101"),
            ("{version}", "1"),
        ]
        .iter()
        .fold(template.to_owned(), |path, (name, value)| path.replace(name, value));
        let body = body.replace("GROUP", &group).replace("USER", &user.id).replace("\\n", "\n");
        let call = |api: &crate::harness::Api| api.request(method, &path).body(body.clone());

        let nobody = call(&world.node.admin).await;
        assert_eq!(nobody.status == 401, rule != "public", "nobody: {line}");
        if matches!(rule, "public" | "self") {
            continue;
        }
        let outsiders = [
            ("USER", &colleague),
            ("CGA", &other_cga),
            ("key", &key),
            ("confined CGA", &confined_cga),
            ("confined USER", &confined_user),
        ];
        for (who, api) in outsiders {
            let answer = call(api).await;
            let is_listing = method == "GET" && answer.status == 200 && !answer.text().contains(MARK);
            let hides_the_record =
                answer.status == 404 || (answer.status == 422 && answer.text().contains("ne postoji"));
            let kept_out = match (rule, who) {
                ("context", _) => answer.status == 401,
                ("key", "key") => answer.status == 400,
                ("firm", "USER") => matches!(answer.status, 403 | 404) || is_listing,
                ("admin" | "firm" | "own", "CGA" | "confined CGA") => hides_the_record || is_listing,
                ("admin" | "firm" | "own", "confined USER") => answer.status == 403 || hides_the_record || is_listing,
                _ => answer.status == 403,
            };
            assert!(kept_out, "{who}: {line}: {} {}", answer.status, answer.text());
        }
        let firm_admins = [
            ("another firm's administrator", &neighbour, true),
            ("a holder of every wildcard", &wild, rule != "firm"),
            ("the firm's administrator", &own_admin, !matches!(rule, "firm" | "own")),
        ];
        for (who, member, _) in firm_admins.into_iter().filter(|(.., is_kept_out)| *is_kept_out) {
            let answer = call(&member.admin).await;
            let is_listing = rule == "firm" && method == "GET" && answer.status == 200;
            let is_refused =
                matches!((rule, answer.status), (_, 403) | ("context", 401) | ("firm" | "own" | "admin", 404 | 422));
            let kept_out = (is_refused || is_listing) && !answer.text().contains(MARK);
            assert!(kept_out, "{who}: {line}: {} {}", answer.status, answer.text());
        }
    }
    assert_eq!(audit_rows().await, rows_before, "a refused call changed something");

    let document = world.node.admin.get("/openapi.json").await.expect(200);
    let paths = document["paths"].as_object().unwrap();
    let served = paths.iter().flat_map(|(path, item)| {
        item.as_object().unwrap().keys().map(move |method| format!("{} {path}", method.to_uppercase()))
    });
    let served: BTreeSet<_> = served.collect();
    assert_eq!(
        served.symmetric_difference(&stated).collect::<Vec<_>>(),
        [""; 0],
        "routes without a rule, or rules without a route"
    );
}
