//! `cba demo`, and the warehouse service behind it.

use std::process::Command;

use tempfile::TempDir;

use crate::harness::*;

const DEMO_PASSWORD: &str = "Demo-Lozinka1";

async fn start_demo(folder: &TempDir) -> (Process, Api) {
    let any = "127.0.0.1:0";
    let mut command = cba(&["demo", "--listen", any, "--admin-listen", any, "--ops-listen", any]);
    let mut process = Process::spawn(command.current_dir(folder));
    process.prints("Stop with Ctrl-C").await;
    let url = process.stdout().split_whitespace().find(|word| word.starts_with("http://")).unwrap().to_owned();
    (process, Api::new(url.trim_end_matches('/')))
}

async fn in_firm_101(public: &Api, username: &str) -> Api {
    let login =
        public.post("/api/auth/login", json!({ "username": username, "password": DEMO_PASSWORD })).await.expect(200);
    let selected =
        public.bearer(&login.string("/clusterToken")).post("/api/auth/select-firm", json!({ "firmId": 101 }));
    public.bearer(&selected.await.expect(200).string("/firmToken"))
}

#[tokio::test]
async fn the_printed_commands_work_and_each_role_sees_its_own_rows() {
    let folder = TempDir::new().unwrap();
    let (first_run, public) = start_demo(&folder).await;
    let guide = first_run.stdout();
    let commands: Vec<_> =
        guide.split("curl and jq.").nth(1).unwrap().lines().filter(|line| line.starts_with("  ")).collect();
    let printed =
        run(Command::new("sh").args(["-ec", &commands.join("\n")]).env("no_proxy", "127.0.0.1")).await.succeeded();
    let expected = [
        json!({ "firmId": 101, "total": 7, "first": "Izdati 12 paleta cementa" }),
        json!({ "firmId": 102, "total": 7, "first": "Izdati 40 džakova brašna" }),
        json!({ "status": 403, "detail": "Nemate pristup ovom resursu" }),
        json!({ "status": 401, "code": "session_ended" }),
    ];
    assert_eq!(printed.lines().map(|line| serde_json::from_str(line).unwrap()).collect::<Vec<Value>>(), expected);

    let (worker, supervisor) = (in_firm_101(&public, "magacioner").await, in_firm_101(&public, "sef").await);
    assert_eq!(worker.get("/api/zaduznice").await.column("id"), [1, 2, 3]);
    assert_eq!(supervisor.get("/api/zaduznice").await.column("id"), [1, 2, 3, 4, 5]);
    let assign = |api: &Api, task, korid| api.post(&format!("/api/zaduznice/{task}/assign"), json!({ "korid": korid }));
    worker.request("POST", "/api/zaduznice/5/start").await.expect(404);
    assign(&worker, 5, 1).await.refused(403, "forbidden");
    assign(&supervisor, 7, 1).await.expect(404);
    assign(&supervisor, 5, 4).await.expect(422);
    assign(&supervisor, 5, 1).await.expect(200);
    worker.request("POST", "/api/zaduznice/5/complete").await.expect(409);
    worker.request("POST", "/api/zaduznice/5/start").await.expect(200);
    assert_eq!(worker.request("POST", "/api/zaduznice/5/complete").await.expect(200)["status"], "done");
    drop(first_run);

    let (_second_run, public) = start_demo(&folder).await;
    assert_eq!(in_firm_101(&public, "magacioner").await.get("/api/zaduznice").await.column("id"), [1, 2, 3, 5]);
    assert_eq!(in_firm_101(&public, "admin-grupe").await.get("/api/zaduznice").await["total"], 7);
}

#[tokio::test]
async fn the_demo_stays_on_loopback_and_away_from_real_data() {
    let folder = TempDir::new().unwrap();
    run(cba(&["demo", "--listen", "0.0.0.0:0"]).current_dir(&folder)).await.failed("loopback only");
    run(cba(&["demo", "--database-url", "sqlite:real.sqlite"]).current_dir(&folder))
        .await
        .failed("database of its own");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[tokio::test]
async fn the_service_trusts_only_a_context_for_its_firm_and_fetches_long_obligations() {
    let world = World::start(Engine::Sqlite).await;
    world.admin.request("POST", "/v1/catalogs/warehouse/apply").await.expect(200);
    let service =
        cba_demo_firm::service(101, &world.site.folder().join("firm.sqlite"), &world.public.url).await.unwrap();
    let service = Upstream::start(service).await;
    let firm = world.firm_with(101, json!({ "name": "<b>Firma</b>", "routeTable": "warehouse" })).await;
    let supervisor = world.member(&firm, "sef").await;
    let create_unit = async |unit| world.admin.post("/v1/units", unit).await.expect(201)["id"].clone();
    let region = create_unit(json!({ "firmId": 101, "kind": "location", "key": "north" })).await;
    for key in (0..40).map(|number| format!("{number:-<60}")).chain(["mag-2".into()]) {
        create_unit(json!({ "firmId": 101, "kind": "location", "key": key, "parentIds": [region] })).await;
    }
    world.grant(101, &supervisor.id, json!({ "roles": ["sef"], "scopeUnitId": region })).await;
    assert!(supervisor.api.get("/api/zaduznice").await.context()["obligations"]["ref"].is_string());

    world.change_firm(101, json!({ "upstreams": [service.url] })).await;
    assert_eq!(supervisor.api.get("/api/zaduznice").await.column("id"), [6, 7]);
    let page = supervisor.api.get("/").header("accept-language", "en").await.expect(200).text();
    assert!(
        page.contains("Signed in as") && page.contains(">sef<") && page.contains("Firma") && !page.contains("<b>Firma"),
        "{page}"
    );

    let elsewhere =
        world.member(&world.firm(102).await, "outsider").await.api.get("/").await.string("/headers/x-cba-context");
    let direct = Api::new(&service.url).header("x-cba-firm", "101");
    direct.get("/api/zaduznice").await.expect(401);
    for token in [&elsewhere, supervisor.api.token()] {
        direct.get("/api/zaduznice").header("x-cba-context", token).await.expect(401);
    }
}
