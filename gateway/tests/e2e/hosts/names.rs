//! Naming the hosts, and which firm a request's host is.

use super::*;

both_engines!(a_host_name_is_checked_stored_and_shown);

async fn a_host_name_is_checked_stored_and_shown(engine: Engine) {
    let mut office = Office::start(engine).await;
    let name = |id: i64, name: Value| office.world.admin.patch(&format!("/v1/firms/{id}"), json!({ "hostName": name }));
    for (bad, cause) in [
        ("https://morava.test", "no scheme"),
        ("morava.test:8443", "no scheme"),
        ("*.erp.test", "full host name"),
        ("ERP.test.", "sign-in host"),
        ("f102.erp.test", "for firm 102"),
        ("f999.erp.test", "for firm 999"),
    ] {
        name(101, json!(bad)).header("accept-language", "en").await.invalid(&["hostName"]).shows(cause);
    }
    let named = name(101, json!("Morava.Test.")).await.expect(200);
    assert_eq!((&named["hostName"], &named["url"]), (&json!("morava.test"), &json!("http://morava.test")));
    name(102, json!("MORAVA.test")).await.refused(409, "duplicate");

    office.world.restart().await;
    let urls = json!(["http://morava.test", SECOND]);
    let login = office.world.login("both", PASSWORD).await.expect(200);
    assert_eq!(pluck(&login["firms"], "url"), urls);
    assert_eq!(pluck(&office.world.refresh(&login.string("/refreshToken")).await["firms"], "url"), urls);
    let own = office.world.public.bearer(&login.string("/clusterToken")).get("/api/auth/firms").await;
    assert_eq!(json!(own.column("url")), urls);
    assert_eq!(json!(office.world.admin.get("/v1/firms").await.column("url")), urls);

    // A bookmark of the pattern's name still finds the firm.
    let mut profile = office.profile();
    profile.sign_in(&format!("{FIRST}/a?b"), "both").await.expect(200);
    assert_eq!(profile.address(), "http://morava.test/a?b");
}

#[tokio::test]
async fn settings_that_cannot_work_are_named() {
    for (settings, cause) in [
        ("firm_hosts = 'f{id}.erp.test'", "firm_hosts needs public_url"),
        ("public_url = 'http://erp.test'\nfirm_hosts = 'firms.erp.test'", "{id} in it once"),
        ("public_url = 'http://erp.test'\nfirm_hosts = 'https://f{id}.erp.test'", "no scheme or port"),
        ("public_url = 'http://f1.erp.test'\nfirm_hosts = 'f{id}.erp.test'", "give firm 1 the host of public_url"),
        ("tls.certificates = [{ cert_file = 'a', key_file = 'b' }]", "tls.certificates needs tls.cert_file"),
    ] {
        run(&mut Site::new(Engine::Sqlite, settings).await.cba(&["check"])).await.failed(cause);
    }
    let unnamed = World::real_process(Engine::Sqlite, "").await;
    let firm = json!({ "name": "Morava", "hostName": "morava.test" });
    unnamed.admin.post("/v1/firms", firm).await.invalid(&["hostName"]).shows("public_url");

    let mut office = Office::with(Engine::Sqlite, "public_url = 'http://erp.test'").await;
    office.world.change_firm(101, json!({ "hostName": "f102.erp.test" })).await;
    office.world.site.configure(SETTINGS);
    for command in ["check", "serve"] {
        run(&mut office.world.site.cba(&[command])).await.failed("the hostName of firm 101");
    }
}

#[tokio::test]
async fn a_firms_host_reaches_that_firm_and_no_other() {
    let office = Office::with(Engine::Sqlite, &format!("{SETTINGS}trusted_proxies = ['127.0.0.1']")).await;
    let member = office.world.sign_in(&office.both, 102).await;
    let key = office.world.public.bearer(&office.world.service_key(102).await.1);
    for api in [&member.api, &key] {
        for host in ["f101.erp.test", "F101.ERP.Test", "f101.erp.test.", "f101.erp.test.:8443", "f999.erp.test"] {
            api.post("/save", json!({})).header("host", host).await.refused(409, "firm_mismatch");
            api.get("/").header("x-forwarded-host", host).await.refused(409, "firm_mismatch");
        }
        for host in ["f102.erp.test", "erp.test", "127.0.0.1"] {
            assert_eq!(api.get("/").header("host", host).await.expect(200)["service"], "firm 102");
        }
    }
    member.api.get("/.cba/me").header("host", "f101.erp.test").await.refused(409, "firm_mismatch");
    assert!(office.firms[0].echo.seen().is_empty());
}

#[tokio::test]
async fn a_name_that_passes_to_another_firm_takes_no_cookie_with_it() {
    let office = Office::with(Engine::Sqlite, "public_url = 'http://erp.test'").await;
    office.world.change_firm(101, json!({ "hostName": "books.test" })).await;
    let mut profile = office.profile();
    profile.sign_in("http://books.test/", "both").await.expect(200);
    office.world.change_firm(101, json!({ "hostName": null })).await;
    office.world.change_firm(102, json!({ "hostName": "books.test" })).await;

    profile.script("http://books.test").post("/save", json!({})).await.refused(409, "firm_mismatch");
    assert_eq!(profile.go("http://books.test/").await["service"], "firm 102");
    assert!(profile.cleared().contains("storage"));
}

#[tokio::test]
async fn the_service_may_have_the_auth_paths() {
    let office = Office::start(Engine::Sqlite).await;
    let mut profile = office.at_work("both").await;
    for path in ["/auth/account", "/.cba/account"] {
        profile.go(&format!("{FIRST}{path}")).await.shows("My account").shows("/auth/firms/101");
        assert!(profile.address().starts_with(SIGN_IN));
    }
    office.world.change_firm(101, json!({ "forwardAuthPaths": true })).await;
    for path in ["/auth/login", "/api/auth/me"] {
        assert_eq!(profile.fetch(&format!("{FIRST}{path}")).await.expect(200)["path"], path);
        office.profile().fetch(&format!("{FIRST}{path}")).await.refused(401, "missing_token");
    }
    assert_eq!(profile.fetch(&format!("{FIRST}/.cba/me")).await["firm"]["url"], FIRST);
    profile.step(&format!("{FIRST}/.cba/assets/style.css")).await.expect(200);
}

#[tokio::test]
async fn each_name_gets_its_own_certificate_and_a_renewed_one() {
    let (authority, folder) = (Authority::new(), tempfile::TempDir::new().unwrap());
    let write = |authority: &Authority, file: &str, name: &str| {
        let (certificate, key) = authority.issue(name);
        let path = folder.path().join(file);
        std::fs::write(&path, certificate + &key).unwrap();
        format!("cert_file = {path:?}, key_file = {path:?}")
    };
    let (first, more) = (write(&authority, "first", "erp.test"), write(&authority, "more", "*.erp.test"));
    let tls = format!("tls = {{ {first}, certificates = [{{ {more} }}], listeners = ['public'] }}");
    let world = World::with(Engine::Sqlite, &format!("{SETTINGS}{tls}")).await;
    let address = world.node.addresses.public;
    let is_trusted = async |authority: &Authority, name: &str| {
        let api =
            Api::with_client(format!("https://{name}:{}", address.port()), authority.client().resolve(name, address));
        api.get("/.well-known/jwks.json").try_send().await.is_ok()
    };
    assert!(is_trusted(&authority, "erp.test").await && is_trusted(&authority, "f101.erp.test").await);
    assert!(!is_trusted(&authority, "morava.test").await);

    let renewing = Authority::new();
    write(&renewing, "more", "*.erp.test");
    eventually("the renewed certificate is served", async || is_trusted(&renewing, "f101.erp.test").await).await;
    assert!(is_trusted(&authority, "erp.test").await);

    world.firm_with(101, json!({ "hostName": "morava.test" })).await;
    assert!(run(&mut world.site.cba(&["check"])).await.stdout.contains("no certificate is valid for morava.test"));
}
