//! Under each catalogue, one person with the top role sets a firm up in the console, and their colleagues get to work.

use std::collections::HashMap;

use crate::{
    harness::{Engine, PASSWORD, World, both_engines, json},
    pages::visitor::Visitor,
};

both_engines!(a_warehouse, a_construction_company, an_erp_customer, a_buyer_with_vendors);

struct Story {
    catalog: &'static str,
    top_role: &'static str,
    /// Kind, key, and the keys of its parents.
    units: &'static [(&'static str, &'static str, &'static [&'static str])],
    colleagues: &'static [Colleague],
}

struct Colleague {
    role: &'static str,
    /// Fields of the form, each with a unit's key.
    places: &'static [(&'static str, &'static str)],
    own_job: &'static str,
    neighbours_job: &'static str,
}

async fn a_warehouse(engine: Engine) {
    let units: &[(_, _, &[_])] = &[("location", "north", &[]), ("location", "south", &[]), ("team", "a1", &["north"])];
    let colleagues = &[
        Colleague {
            role: "magacioner",
            places: &[("unitId", "north"), ("teamId", "a1")],
            own_job: "POST /api/zaduznice/7/complete",
            neighbours_job: "POST /api/zaduznice/7/assign",
        },
        Colleague {
            role: "sef",
            places: &[("unitId", "north")],
            own_job: "GET /api/locations/north",
            neighbours_job: "GET /api/locations/south",
        },
        Colleague {
            role: "komercijalista",
            places: &[],
            own_job: "GET /api/reports/export/stock",
            neighbours_job: "POST /api/zaduznice/7/start",
        },
    ];
    play(engine, Story { catalog: "warehouse", top_role: "admin", units, colleagues }).await;
}

async fn a_construction_company(engine: Engine) {
    let units: &[(_, _, &[_])] = &[("project", "bridge", &[]), ("project", "school", &[])];
    let colleagues = &[
        Colleague {
            role: "PROJECT_MANAGER",
            places: &[("unitId", "bridge")],
            own_job: "POST /api/projects/bridge/budget",
            neighbours_job: "POST /api/projects/school/budget",
        },
        Colleague {
            role: "FOREMAN",
            places: &[("unitId", "school")],
            own_job: "POST /api/projects/school/logbook",
            neighbours_job: "POST /api/projects/bridge/logbook",
        },
    ];
    for top_role in ["OWNER", "COMPANY_ADMIN"] {
        play(engine, Story { catalog: "construction", top_role, units, colleagues }).await;
    }
}

async fn an_erp_customer(engine: Engine) {
    let units: &[(_, _, &[_])] =
        &[("department", "finance", &[]), ("location", "north", &[]), ("location", "south", &[])];
    let colleagues = &[
        Colleague {
            role: "erp_staff",
            places: &[("unitId", "finance")],
            own_job: "POST /api/purchase-requisitions",
            neighbours_job: "POST /api/purchase-requisitions/7/approve",
        },
        Colleague {
            role: "erp_accountant",
            places: &[("unitId", "finance")],
            own_job: "POST /api/invoices/7/approve",
            neighbours_job: "POST /api/payrolls/7/approve",
        },
        Colleague {
            role: "erp_warehouse_manager",
            places: &[("unitId", "north")],
            own_job: "POST /api/locations/north/issues",
            neighbours_job: "POST /api/locations/south/issues",
        },
    ];
    play(engine, Story { catalog: "core-erp", top_role: "erp_admin", units, colleagues }).await;
}

async fn a_buyer_with_vendors(engine: Engine) {
    let units: &[(_, _, &[_])] = &[
        ("division", "north", &[]),
        ("division", "south", &[]),
        ("vendor", "cleaning", &[]),
        ("engagement", "cleaning-north", &["north", "cleaning"]),
        ("engagement", "cleaning-south", &["south", "cleaning"]),
    ];
    let colleagues = &[
        Colleague {
            role: "division_admin",
            places: &[("unitId", "north")],
            own_job: "POST /api/engagements/cleaning-north/employees",
            neighbours_job: "GET /api/engagements/cleaning-south/employees",
        },
        Colleague {
            role: "vendor_admin",
            places: &[("unitId", "cleaning")],
            own_job: "POST /api/engagements/cleaning-south/employees",
            neighbours_job: "GET /api/divisions/south",
        },
    ];
    let (world, units) = play(engine, Story { catalog: "vendors", top_role: "system_owner", units, colleagues }).await;

    let division = world.node.admin.bearer(&world.login("division_admin", PASSWORD).await.string("/clusterToken"));
    for (engagement, status) in [("cleaning-south", 403), ("cleaning-north", 201)] {
        let person = json!({ "username": "cleaner", "email": "cleaner@example.com", "role": "vendor_employee", "unitId": units[engagement] });
        division.post("/v1/firms/101/users", person).await.expect(status);
    }
    for (name, status) in [("cleaner", 200), ("vendor_admin", 403), ("top", 403)] {
        let id = world.admin.get(&format!("/v1/users?username={name}")).await.string("/items/0/id");
        division.request("POST", &format!("/v1/users/{id}/reset-password")).await.expect(status);
    }

    let mut console = Visitor::new(&world.node.admin);
    console.submit("/login", &[("username", "division_admin"), ("password", PASSWORD)]).await.expect(303);
    let people = console.open("/firms/101/people").await.expect(200);
    people.shows("Division administrator").shows("Vendor employee").lacks("Vendor administrator").lacks("System owner");
}

/// Returns the cluster as the story leaves it, and its units' ids by key.
async fn play(engine: Engine, story: Story) -> (World, HashMap<&'static str, String>) {
    let world = World::start(engine).await;
    world.apply_catalog(story.catalog).await;
    let firm = world.firm_with(101, json!({ "routeTable": story.catalog })).await;
    world.grant(101, &world.user("top", &[firm.group]).await.id, json!({ "roles": [story.top_role] })).await;

    let mut top = Visitor::new(&world.node.admin);
    top.submit("/login", &[("username", "top"), ("password", PASSWORD)]).await.expect(303);
    let mut units = HashMap::<_, String>::new();
    for (kind, key, parents) in story.units {
        let mut fields = vec![("kind", *kind), ("key", *key)];
        fields.extend(parents.iter().map(|parent| ("parentIds", units[parent].as_str())));
        let page = top.submit("/firms/101/units/new", &fields).await.expect(303).header("location");
        units.insert(*key, page.rsplit('/').next().unwrap().split('?').next().unwrap().to_owned());
    }
    for Colleague { role, places, own_job, neighbours_job } in story.colleagues {
        let (name, email) = (role.to_lowercase(), format!("{role}@example.com"));
        let mut fields = vec![("username", name.as_str()), ("email", &email), ("role", role)];
        fields.extend(places.iter().map(|(field, key)| (*field, units[key].as_str())));
        let temporary = top.submit("/firms/101/people/new", &fields).await.expect(200).secret();
        let listed = top.open(&format!("/firms/101/people?q={name}")).await.shows(&email.to_lowercase());
        for (_, key) in *places {
            listed.clone().shows(&format!(">{key}<"));
        }

        let mut person = Visitor::new(&world.public);
        let change = person.submit("/auth/login", &[("username", &name), ("password", &temporary)]).await.expect(303);
        let passwords =
            [("oldPassword", temporary.as_str()), ("newPassword", PASSWORD), ("repeatedPassword", PASSWORD)];
        person.submit(&change.header("location"), &passwords).await.leads_to("/");
        assert_eq!(person.open("/").await.expect(200)["service"], "firm 101", "{role}");
        let cookies: Vec<_> = person.cookies.iter().map(|(name, value)| format!("{name}={value}")).collect();
        let browser = world.public.header("cookie", &cookies.join("; ")).header("origin", &world.public.url);
        for (job, status) in [(own_job, 200), (neighbours_job, 403)] {
            let (method, path) = job.split_once(' ').unwrap();
            assert_eq!(browser.request(method, path).await.status, status, "{role}: {job}");
        }
    }
    for (address, page) in top.crawl("/").await {
        assert!(matches!(page.status, 200 | 303), "{address} answered {}: {}", page.status, page.text());
    }

    let name = story.colleagues[0].role.to_lowercase();
    let id = world.admin.get(&format!("/v1/users?username={name}")).await.string("/items/0/id");
    for (step, signs_in) in [("off", false), ("on", true)] {
        top.submit(&format!("/firms/101/people/{id}/{step}"), &[]).await.expect(303);
        assert_eq!(world.login(&name, PASSWORD).await.status == 200, signs_in);
    }
    (world, units)
}
