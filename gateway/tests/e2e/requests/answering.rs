//! Who sees a request, what they are offered, and what their answer does.

use super::{Depot, approve, ask, says, words};
use crate::{harness::*, pages::draft::Draft};

both_engines!(
    the_filled_in_form_gives_just_enough,
    only_those_who_could_give_it_see_a_request,
    an_answer_is_whole_and_is_given_once,
    a_grant_closes_the_requests_that_it_meets,
);

async fn the_filled_in_form_gives_just_enough(engine: Engine) {
    let depot = Depot::open(engine).await;
    let (world, worker) = (&depot.world, &depot.worker);
    let code = depot.refused(approve(worker, "ns", 9000)).await;
    ask(worker, &code, "Hitno").await.expect(201);
    // The request outlives the log's entry.
    world.execute("DELETE FROM cba_decisions").await;

    let (mut admin, path) = (depot.console("admin").await, format!("/requests/{code}"));
    says(&admin.open("/").await, &["Molbe koje čekaju odgovor", "Odobravanje porudžbina", "Hitno"], &["orders:"]);
    admin.submit("/requests", &[("code", &code.to_lowercase().replace('-', ""))]).await.leads_to(&path);
    admin.submit("/requests", &[("code", "AAAA-AAAA")]).await.expect(422).shows("Nema odbijanja");
    let page = admin.open(&path).await.expect(200);
    let sentence = "radnik dobija ulogu „Odobravalac“ samo u jedinici „Novi Sad“, za iznose do 9 000 EUR, bez roka.";
    says(
        &page,
        &["ne daje dozvolu „Odobravanje porudžbina“", sentence, "Sa ovim ovlašćenjem zahtev bi prošao"],
        &["orders:"],
    );
    let offered = words(&page).split_once("Najuže uloge").unwrap().1.to_owned();
    let places =
        ["Odobravalac", "Direktor", "Samo ta dozvola", "Poslovođa", "Gazda"].map(|name| offered.find(name).unwrap());
    assert!(places.is_sorted(), "{offered}");

    let too_low = Draft::of(&page).set("limit.max", "100").tick("_refresh", "on").send(&mut admin, &path).await;
    says(&too_low, &["I sa ovim ovlašćenjem", "do 100 EUR, a traženo je 9 000 EUR"], &[]);
    Draft::of(&page).set("reply", "Izvolite").send(&mut admin, &path).await.leads_to(&path);
    says(
        &admin.open(&path).await,
        &["Molbu je odobrio/la admin", "Zahtev je odbijen", "Da, sada bi prošao"],
        &["Najuže"],
    );
    approve(worker, "ns", 9000).await.expect(200);
    approve(worker, "ns", 9001).await.expect(403);
    approve(worker, "ni", 1).await.expect(403);
    assert_eq!(worker.api.get("/api/auth/access-requests").await.column("reply"), ["Izvolite"]);
    says(&admin.open("/").await, &[], &["Molbe koje čekaju"]);

    // A list names no location, and the form does not guess one.
    let code = depot.refused(world.member(&depot.firm, "novi").await.api.get("/orders")).await;
    says(&admin.open(&format!("/requests/{code}")).await, &["novi dobija ulogu „Čitalac“ u celoj firmi „Sever“"], &[]);
    let path = format!("/requests/{code}?with=approver");
    Draft::of(&admin.open(&path).await).send(&mut admin, &path).await.expect(422).shows("Izaberite je.");
}

async fn only_those_who_could_give_it_see_a_request(engine: Engine) {
    let depot = Depot::open(engine).await;
    let (world, worker) = (&depot.world, &depot.worker);
    let lead = |place, max| json!({"roles": ["lead"], "scopeUnitId": place, "limit": {"max": max, "currency": "EUR"}, "expiryDate": "2100-01-31"});
    let able = depot.person("sposoban", lead(&depot.north, "10000")).await;
    let unable = [
        depot.person("drugde", lead(&depot.south, "10000")).await.admin,
        depot.person("nizak", lead(&depot.north, "100")).await.admin,
        depot.person("direktor", json!({"roles": ["director"]})).await.admin,
        world.cga("tudji", &[world.group("another customer", &[101]).await]).await.1,
        worker.admin.clone(),
    ];
    let (_, own_admin) = world.cga("svoj", &[depot.firm.group]).await;
    let limit = json!({"max": "5000", "currency": "EUR"});
    depot.give(worker, json!({"roles": ["director"], "limit": limit})).await;
    let code = depot.refused(approve(worker, "ns", 9000)).await;
    let id = ask(worker, &code, "").await.string("/id");
    depot.asks(worker.api.get("/no-rule")).await;

    let record = format!("/v1/access-requests/{id}");
    for api in &unable {
        assert_eq!(api.get("/v1/access-requests").await.expect(200)["total"], 0);
        api.get(&record).await.expect(404);
        api.post(&format!("{record}/decline"), json!({})).await.expect(404);
    }
    let path = format!("/requests/{code}");
    for name in ["drugde", "tudji"] {
        depot.console(name).await.open(&path).await.expect(404).lacks("radnik");
    }
    assert_eq!(own_admin.get("/v1/access-requests?status=open").await["total"], 2);
    assert_eq!(able.admin.get("/v1/access-requests").await.column("id"), [id.as_str()]);

    // The worker's firm-wide grant is outside this manager's sight, and the offer ends with the manager's own grant.
    let mut manager = depot.console("sposoban").await;
    says(&manager.open("/").await, &["Molbe koje čekaju odgovor"], &["/no-rule"]);
    let page = manager.open(&path).await.expect(200).lacks("<details");
    says(&page, &["pod uslovima koji ne pokrivaju", "zaključno sa 31.01.2100."], &["Direktor", "5 000", "Gazda"]);
    Draft::of(&page).set("limit.max", "20000").send(&mut manager, &path).await.expect(403);
    assert_eq!(world.admin.get(&record).await["status"], "open");
    Draft::of(&page).send(&mut manager, &path).await.expect(303);
    approve(worker, "ns", 9000).await.expect(200);
}

async fn an_answer_is_whole_and_is_given_once(engine: Engine) {
    let depot = Depot::open(engine).await;
    let (world, worker) = (&depot.world, &depot.worker);
    let record = format!("/v1/access-requests/{}", depot.asks(worker.api.get("/pay")).await);
    let grant = |user: &str, role| {
        let grant = json!({"firmId": 101, "assignedTo": {"userId": user}, "roles": [role]});
        world.admin.post(&format!("{record}/grant"), json!({"grant": grant}))
    };
    grant(&world.user("drugi", &[depot.firm.group]).await.id, "director").await.invalid(&["assignedTo"]);
    grant(&worker.id, "nothing").await.invalid(&["roles"]);
    let request = world.admin.get(&record).await;
    assert_eq!(request["status"], "open");

    let (mut admin, path) = (depot.console("admin").await, format!("/requests/{}", request.string("/refusalCode")));
    let late = Draft::of(&admin.open(&path).await);
    let granted = grant(&worker.id, "director").await.expect(200);
    late.send(&mut admin, &path).await.expect(409).shows("Neko je odgovorio pre vas");
    world.admin.post(&format!("{record}/decline"), json!({})).await.refused(409, "already_answered");
    assert_eq!(world.admin.get("/v1/grant-assignments").await.column("id"), [granted["grantId"].clone()]);
    let trail = world.admin.get("/v1/audit?targetType=access-request").await;
    assert_eq!(trail.column("action"), ["ACCESS_REQUEST_GRANTED", "ACCESS_REQUESTED"]);
    assert_eq!(trail.column("actor"), ["admin", "radnik"]);

    // Access that came of a change to a role only needs the request closed.
    let new = world.member(&depot.firm, "novi").await;
    let role = json!({"key": "cashier", "name": "Blagajnik", "capabilities": ["pay:read"]});
    let role = world.admin.post("/v1/roles", role).await.expect(201).string("/id");
    depot.give(&new, json!({"roles": ["cashier"]})).await;
    let code = depot.refused(new.api.get("/orders")).await;
    ask(&new, &code, "").await.expect(201);
    world.admin.patch(&format!("/v1/roles/{role}"), json!({"capabilities": ["orders:read"]})).await.expect(200);
    let path = format!("/requests/{code}");
    Draft::of(&admin.open(&path).await.shows("Zatvori kao odobrenu")).send(&mut admin, &path).await.expect(303);
    assert_eq!(new.api.get("/api/auth/access-requests").await.column("status"), ["granted"]);
    assert_eq!(world.admin.get("/v1/grant-assignments").await["total"], 2);
}

async fn a_grant_closes_the_requests_that_it_meets(engine: Engine) {
    let depot = Depot::open(engine).await;
    let (world, worker) = (&depot.world, &depot.worker);
    depot.asks(worker.api.get("/pay")).await;
    let large = depot.asks(approve(worker, "ns", 9000)).await;
    depot.asks(approve(worker, "ns", 100)).await;
    depot.asks(worker.api.get("/orders")).await;
    let statuses = async || worker.api.get("/api/auth/access-requests").await.column("status");

    let (mut admin, form) = (depot.console("admin").await, "/firms/101/grants/new");
    let blank = admin.open(&format!("{form}?userId={}", worker.id)).await;
    Draft::of(&blank).tick("roles", "reader").send(&mut admin, form).await.expect(303);
    assert_eq!(statuses().await, ["granted", "open", "open", "open"]);

    let limit = |max: &str| json!({"max": max, "currency": "EUR"});
    let grant =
        depot.give(worker, json!({"roles": ["approver"], "scopeUnitId": depot.north, "limit": limit("5000")})).await;
    assert_eq!(statuses().await, ["granted", "granted", "open", "open"]);
    world.admin.patch(&format!("/v1/grant-assignments/{grant}"), json!({"limit": limit("9000")})).await.expect(200);
    assert_eq!(statuses().await, ["granted", "granted", "granted", "open"]);
    assert_eq!(world.admin.get(&format!("/v1/access-requests/{large}")).await.string("/grantId"), grant);
}
