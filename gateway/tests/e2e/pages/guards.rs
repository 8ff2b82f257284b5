//! Forged requests, other hosts, and the two listeners' cookies.

use super::{
    scene::Scene,
    visitor::{Visitor, between},
};
use crate::harness::*;

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_form_from_elsewhere_changes_nothing() {
    let scene = Scene::start(Engine::Sqlite).await;
    let mut admin = scene.console("admin").await;
    let (token, others) =
        (admin.token("/groups/new").await, scene.console("sev.admin").await.token("/users/new").await);
    let (public, own) = (scene.world.public.url.as_str(), scene.world.node.admin.url.as_str());
    let forgeries: [(&[_], &str); 7] = [
        (&[], ""),
        (&[], &others),
        (&[("origin", "https://elsewhere.example")], &token),
        (&[("origin", "null")], &token),
        (&[("origin", public)], &token),
        (&[("sec-fetch-site", "same-site")], &token),
        (&[("sec-fetch-site", "cross-site"), ("origin", own)], &token),
    ];
    for (headers, token) in forgeries {
        admin.with(headers).post("/groups/new", &[("_token", token), ("name", "Forged")]).await.expect(403);
    }
    assert_eq!(scene.world.admin.get("/v1/groups?q=forged").await["total"], 0);
    admin.with(&[("origin", own)]).post("/groups/new", &[("_token", &token), ("name", "Real")]).await.expect(303);

    let sign_in = [("_token", ""), ("username", "sev.magacioner"), ("password", PASSWORD)];
    let mut stranger = Visitor::new(&scene.world.public);
    stranger.post("/auth/login", &sign_in).await.expect(403);
    assert!(!stranger.cookies.contains_key("cba_cluster"));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn only_a_navigation_switches_firm() {
    let scene = Scene::start(Engine::Sqlite).await;
    let mut manager = scene.pages("sev.menadzer").await;
    manager.submit("/auth/firms", &[("firmId", "101")]).await.leads_to("/");
    let token = manager.token("/auth/firms").await;
    for (mode, destination) in [("cors", "empty"), ("same-origin", "empty"), ("navigate", "iframe")] {
        let mut script = manager.with(&[
            ("sec-fetch-site", "same-origin"),
            ("sec-fetch-mode", mode),
            ("sec-fetch-dest", destination),
        ]);
        script.open("/auth/firms").await.expect(200).lacks(&token);
        script.post("/auth/firms", &[("_token", &token), ("firmId", "102")]).await.expect(403);
        script.open("/auth/firms?firmId=102").await.expect(200);
        assert_eq!(script.open("/api/zaduznice").await.expect(200)["firmId"], 101);
    }

    manager.cookies.insert("draft".to_owned(), "of-101".to_owned());
    let mut person = manager.with(&[
        ("sec-fetch-site", "same-origin"),
        ("sec-fetch-mode", "navigate"),
        ("sec-fetch-dest", "document"),
    ]);
    person.submit("/auth/firms", &[("firmId", "102")]).await.leads_to("/");
    assert_eq!(person.open("/api/zaduznice").await.expect(200)["firmId"], 102);
    assert!(!person.cookies.contains_key("draft"));

    let mut worker = scene.pages("sev.magacioner").await;
    worker.submit("/auth/firms", &[("firmId", "102")]).await.expect(403).shows("Sever d.o.o.");
    assert_eq!(worker.open("/api/zaduznice").await.expect(200)["firmId"], 101);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn signing_in_leads_only_to_local_paths() {
    let scene = Scene::start(Engine::Sqlite).await;
    let cases = [
        ("/api/zaduznice?status=open&page=2", "/api/zaduznice?status=open&page=2"),
        ("https://elsewhere.example/", "/"),
        ("//elsewhere.example", "/"),
        ("/\\elsewhere.example", "/"),
        ("/\t/elsewhere.example", "/"),
        ("/x\r\nSet-Cookie: a=b", "/"),
        ("javascript:alert(1)", "/"),
    ];
    for (listener, page) in [(&scene.world.public, "/auth/login"), (&scene.world.node.admin, "/login")] {
        for (next, destination) in cases {
            let page = cba_web::kit::address(page, &[("next", next)]);
            let fields = [("username", "sev.magacioner"), ("password", PASSWORD)];
            Visitor::new(listener).submit(&page, &fields).await.leads_to(destination);
        }
    }
}

/// Browsers ignore the port, so on one host each listener is sent the other's cookies.
#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn neither_listener_takes_the_others_cookies() {
    let scene = Scene::start(Engine::Sqlite).await;
    let (console, pages) = (scene.console("sev.admin").await, scene.pages("sev.admin").await);
    assert!(console.cookies.keys().all(|name| name.starts_with("cba_console_")), "{:?}", console.cookies.keys());
    let crossed = |cookies: &Visitor, listener: &Visitor| Visitor { api: listener.api.clone(), ..cookies.clone() };
    crossed(&pages, &console).open("/users").await.leads_to("/login?next=%2Fusers");
    crossed(&console, &pages).open("/").await.leads_to("/auth/login?next=%2F");
    crossed(&console, &pages).open("/auth/account").await.leads_to("/auth/login?next=%2Fauth%2Faccount");
    console.clone().open("/v1/users").await.refused(401, "missing_token");

    let echoing = scene.world.firm(103).await;
    scene.world.user("member", &[echoing.group]).await;
    let mut member = scene.pages("member").await;
    member.cookies.extend(console.cookies.clone());
    member.open("/anything").await.expect(200).lacks("cba_");

    pages.clone().submit("/auth/logout", &[]).await.expect(303);
    pages.clone().open("/auth/account").await.expect(303);
    console.clone().open("/users").await.expect(200);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn cookies_are_secure_over_tls() {
    let world = World::with(Engine::Sqlite, "trusted_proxies = ['127.0.0.1']").await;
    let mut admin = Visitor::new(&world.node.admin).with(&[("x-forwarded-proto", "https")]);
    let answer = admin.submit("/login", &[("username", "admin"), ("password", ADMIN_PASSWORD)]).await.expect(303);
    let cookie = answer.header("set-cookie");
    for part in ["__Host-cba_console_session=", "HttpOnly", "SameSite=Lax", "Secure"] {
        assert!(cookie.contains(part), "no {part}");
    }
    admin.open("/users").await.expect(200);
}

/// What must hold for every page that any test crawls.
pub fn assert_sound(page: &Answer) {
    let (text, policy) = (page.text(), page.header("content-security-policy"));
    for directive in ["default-src 'none'", "script-src 'self';", "style-src 'self';", "frame-ancestors 'none'"] {
        assert!(policy.contains(directive), "{} has the policy `{policy}`", page.url);
    }
    assert_eq!(page.header("cache-control"), "no-store");
    for trace in ["⟦", "{$", "<b id=planted", "<img", "<style", " style=", " onclick=", "=\"http", "=\"//"] {
        let text = text.replace("value=\"http", "");
        assert!(!text.contains(trace), "{} holds `{trace}{:?}`", page.url, between(&text, trace, "<"));
    }
    assert!(
        between(&text, "<script", "</script>")
            .iter()
            .all(|script| script.contains(" src=\"/") && script.ends_with('>'))
    );
}

#[tokio::test]
async fn a_form_has_a_bounded_number_of_fields_and_no_page_links_to_another_host() {
    let scene = Scene::start(Engine::Sqlite).await;
    let mut admin = scene.console("admin").await;
    admin.submit("/firms/101/grants/new", &[("capabilities", "a:*"); 4097]).await.expect(413);
    assert_sound(&admin.open("//example.com/x").await.expect(404));
}
