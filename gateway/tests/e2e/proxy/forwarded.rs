//! Every usual way in which a balancer says where a request came from.

use super::browser::Browser;
use crate::{harness::*, pages::visitor::Visitor};

#[tokio::test]
async fn a_forwarded_host_and_port_are_understood_however_they_are_spelt() {
    let world =
        World::with(Engine::Sqlite, "trusted_proxies = ['127.0.0.1']\npublic_url = 'https://own.test:9443'").await;
    let member = world.member(&world.firm(101).await, "worker").await;
    let cookie = format!("__Host-cba_firm={}", member.api.token());
    let https = ("x-forwarded-proto", "https");
    let cases: [(&[_], _, _); 9] = [
        (&[https, ("x-forwarded-host", "erp.test:443")], "https://erp.test", "443"),
        (&[https, ("x-forwarded-host", "ERP.test.")], "https://erp.test", "443"),
        (&[https, ("x-forwarded-host", "erp.test"), ("x-forwarded-port", "8443")], "https://erp.test:8443", "8443"),
        (&[https, ("x-forwarded-host", "erp.test:8443"), ("x-forwarded-port", "443")], "https://erp.test:8443", "8443"),
        (&[https, ("x-forwarded-host", "erp.test"), ("x-forwarded-port", "80")], "https://erp.test", "443"),
        (&[https, ("host", "[2001:db8::1]:8443")], "https://[2001:db8::1]:8443", "8443"),
        (&[https, ("host", "own.test")], "https://own.test:9443", "9443"),
        (&[("forwarded", r#"for=192.0.2.7;Proto=https;host="erp.test:8443""#)], "https://erp.test:8443", "8443"),
        (
            &[("x-forwarded-proto", "http, https"), ("x-forwarded-host", "other.test, erp.test")],
            "https://erp.test",
            "443",
        ),
    ];
    for (headers, origin, port) in cases {
        let api = headers.iter().fold(world.public.clone(), |api, (name, value)| api.header(name, value));
        let write = |origin| api.post("/", json!({})).header("cookie", &cookie).header("origin", origin);
        assert_eq!(write(origin).await.expect(200)["headers"]["x-forwarded-port"], port, "{headers:?}");
        write("https://erp.test:1").await.refused(403, "origin_not_allowed");
        let form = [("username", "worker"), ("password", PASSWORD)];
        Visitor::new(&api.header("origin", origin)).submit("/auth/login", &form).await.expect(303);
    }
}

#[tokio::test]
async fn a_clients_address_is_understood_however_it_is_spelt_but_only_from_a_trusted_proxy() {
    let world = World::with(Engine::Sqlite, "trusted_proxies = ['127.0.0.1']").await;
    let api = world.member(&world.firm(101).await, "worker").await.api;
    let spellings = [
        ("x-forwarded-for", "192.0.2.7:4711", "192.0.2.7"),
        ("x-forwarded-for", "::ffff:192.0.2.7", "192.0.2.7"),
        ("x-forwarded-for", "[2001:db8::7]", "2001:db8::7"),
        ("x-forwarded-for", "[2001:db8::7]:4711", "2001:db8::7"),
        ("x-real-ip", "192.0.2.7", "192.0.2.7"),
        ("forwarded", r#"for=198.51.100.1, by=x;For="[2001:db8::7]:4711""#, "2001:db8::7"),
    ];
    for (name, value, client) in spellings {
        assert_eq!(
            api.get("/").header(name, value).await["headers"]["x-forwarded-for"],
            format!("{client}, 127.0.0.1")
        );
    }

    let direct = World::start(Engine::Sqlite).await;
    let browser = Browser::of(&direct.member(&direct.firm(101).await, "worker").await);
    for (name, value, _) in spellings {
        let seen =
            browser.call("GET", "/").header(name, value).header("x-forwarded-port", "1").await["headers"].clone();
        assert_eq!(seen["x-forwarded-for"], "127.0.0.1");
        assert_eq!(seen["x-forwarded-port"], direct.node.addresses.public.port().to_string());
    }
}

#[tokio::test]
async fn an_apps_own_scheme_can_be_an_origin() {
    let world = World::with(Engine::Sqlite, "cors.origins = ['capacitor://localhost']").await;
    let api = world.member(&world.firm(101).await, "worker").await.api;
    let answer = api.get("/").header("origin", "capacitor://localhost").await;
    assert_eq!(answer.header("access-control-allow-origin"), "capacitor://localhost");
}
