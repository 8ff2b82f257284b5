//! Firms share an origin, and must not share cookies or cached answers.

use axum::{
    Router,
    extract::Query,
    response::{AppendHeaders, IntoResponse},
};
use cba_gateway::cookies::Jar;
use http::HeaderMap;

use super::browser::Browser;
use crate::harness::*;

/// Answers with the cookies that it got, and with each query parameter as a header.
async fn service(Query(headers): Query<Vec<(String, String)>>, request: HeaderMap) -> impl IntoResponse {
    (AppendHeaders(headers), request.get("cookie").map(|cookies| cookies.as_bytes().to_vec()).unwrap_or_default())
}

struct TwoFirms {
    browser: Browser,
    tokens: [String; 2],
    upstream: Upstream,
    world: World,
}

impl TwoFirms {
    /// Firms 1 and 10, so that one number starts the other.
    async fn start() -> Self {
        let world = World::start(Engine::Sqlite).await;
        let upstream = Upstream::start(Router::new().fallback(service)).await;
        let members = [world.member_at(1, &upstream.url).await, world.member_at(10, &upstream.url).await];
        Self {
            browser: Browser::of(&members[0]),
            tokens: members.map(|member| member.api.token().into()),
            upstream,
            world,
        }
    }

    async fn answer_with(&mut self, name: &str, values: &[&str]) -> Answer {
        let query = url::form_urlencoded::Serializer::new(String::new())
            .extend_pairs(values.iter().map(|value| (name, value)))
            .finish();
        self.browser.get(&format!("/app/set?{query}")).await.expect(200)
    }

    async fn service_sees(&mut self) -> String {
        self.browser.get("/app/page").await.expect(200).text()
    }

    fn enter(&mut self, firm: usize) {
        self.browser.set("cba_firm", &self.tokens[firm]);
    }

    fn at_the_chooser(&mut self, cookies: fn(Jar, &HeaderMap) -> Vec<http::HeaderValue>) {
        let request =
            HeaderMap::from_iter([(http::header::COOKIE, self.browser.cookie_header("/auth/firms").parse().unwrap())]);
        self.browser.keep(cookies(Jar::new(false, 60), &request).iter().map(|cookie| cookie.to_str().unwrap()));
    }
}

#[tokio::test]
async fn an_http_only_cookie_stays_with_its_firm() {
    let mut firms = TwoFirms::start().await;
    let set =
        firms.answer_with("set-cookie", &["SID=one; Path=/; HttpOnly", "__Host-id=1; Path=/; Secure; httponly"]).await;
    assert_eq!(
        set.header_values("set-cookie"),
        ["cba_f1_SID=one; Path=/; HttpOnly", "__Host-cba_f1___Host-id=1; Path=/; Secure; httponly"]
    );
    firms.enter(1);
    assert_eq!(firms.service_sees().await, "");
    firms.answer_with("set-cookie", &["SID=ten; Path=/; HttpOnly"]).await;
    assert_eq!(firms.service_sees().await, "SID=ten");

    firms.enter(0);
    firms.browser.set("SID", "from-a-script");
    assert_eq!(firms.service_sees().await, "__Host-id=1; SID=one");
    firms.answer_with("set-cookie", &["SID=; Path=/; Max-Age=0"]).await;
    assert_eq!(firms.service_sees().await, "__Host-id=1");

    // A servlet's session lives under its context path, where the sign-out page cannot see it.
    firms.answer_with("set-cookie", &["JSESSIONID=j; Path=/app; HttpOnly"]).await;
    firms.at_the_chooser(Jar::leave_firm);
    assert_eq!(firms.service_sees().await, "__Host-id=1; JSESSIONID=j");
    firms.at_the_chooser(Jar::sign_out);
    assert_eq!(firms.browser.cookie_header("/app/page"), "");
}

#[tokio::test]
async fn a_readable_cookie_keeps_its_name_and_does_not_survive_a_switch() {
    let mut firms = TwoFirms::start().await;
    firms.answer_with("set-cookie", &["XSRF-TOKEN=x; Path=/", "filter=open; Path=/app"]).await;
    firms.browser.set("theme", "set-by-a-script");
    assert_eq!(firms.browser.value("XSRF-TOKEN"), Some("x"));
    assert_eq!(firms.service_sees().await, "XSRF-TOKEN=x; filter=open; theme=set-by-a-script");

    // As when the first firm's answer arrives just after the switch.
    firms.enter(1);
    assert_eq!(firms.service_sees().await, "theme=set-by-a-script");

    firms.at_the_chooser(Jar::leave_firm);
    let left: Vec<_> = firms
        .browser
        .cookie_header("/app/page")
        .split("; ")
        .map(|pair| pair.split('=').next().unwrap().to_owned())
        .collect();
    assert_eq!(left, ["cba_cluster", "cba_firm", "cba_refresh"]);
}

#[tokio::test]
async fn a_service_cannot_set_the_gateway_s_cookies_or_another_firm_s() {
    let mut firms = TwoFirms::start().await;
    let attempts = [
        "cba_firm=x",
        "CBA_refresh=x; HttpOnly",
        "__Host-cba_firm=x; Secure",
        " cba_f10_SID =x",
        "=cba_firm=x",
        "cba_firm",
    ];
    assert_eq!(firms.answer_with("set-cookie", &attempts).await.header("set-cookie"), "");
}

#[tokio::test]
async fn answers_vary_on_the_credential_and_hide_the_upstream() {
    let mut firms = TwoFirms::start().await;
    assert_eq!(firms.answer_with("vary", &["Accept"]).await.header("vary"), "Accept, Authorization, Cookie");
    let open = firms.answer_with("access-control-allow-origin", &["*"]).await;
    assert_eq!(open.header("access-control-allow-origin"), "");

    let own = firms.upstream.url.clone();
    assert_eq!(firms.answer_with("location", &[&format!("{own}/next?a=1")]).await.header("location"), "/next?a=1");
    for elsewhere in [format!("{own}0/x"), firms.world.public.url.clone()] {
        assert_eq!(firms.answer_with("location", &[&elsewhere]).await.header("location"), elsewhere);
    }
}

#[tokio::test]
async fn one_firm_s_entity_tag_never_matches_in_another() {
    let mut firms = TwoFirms::start().await;
    for (sent, marked) in
        [(r#""1""#, r#""f1.1""#), (r#"W/"1""#, r#"W/"f1.1""#), ("1", "f1.1"), (r#""f1.1""#, r#""f1.f1.1""#)]
    {
        assert_eq!(firms.answer_with("etag", &[sent]).await.header("etag"), marked);
    }
    let member = firms.world.member(&firms.world.firm(2).await, "worker").await;
    for name in ["if-none-match", "if-match", "if-range"] {
        let seen = member.api.get("/").header(name, r#""f1.1", W/"f2.1","f2.a,b", "f20.1", "7""#).await;
        assert_eq!(seen["headers"][name], r#""f1.1", W/"1","a,b", "f20.1", "7""#);
    }
}
