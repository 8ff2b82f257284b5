//! WebSockets and server-sent events last as long as the access that opened them.

use std::time::{Duration, Instant};

use axum::{Router, body::Body};
use futures_util::{SinkExt, StreamExt, stream};
use tokio::net::{TcpListener, TcpStream};
use tokio_tungstenite::{
    MaybeTlsStream, WebSocketStream, accept_async, connect_async,
    tungstenite::{Message, client::IntoClientRequest},
};

use super::browser::Browser;
use crate::harness::*;

type Socket = WebSocketStream<MaybeTlsStream<TcpStream>>;

both_engines!(an_idle_websocket_closes_when_access_ends, an_idle_event_stream_closes_when_access_ends);

/// Sends every message back.
async fn websocket_service() -> String {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            tokio::spawn(async {
                let (sink, messages) = accept_async(stream).await?.split();
                messages.forward(sink).await
            });
        }
    });
    url
}

/// Sends one event, and then stays silent.
pub async fn event_service() -> Upstream {
    let events = || stream::iter([std::io::Result::Ok("data: hello\n\n")]).chain(stream::pending());
    Upstream::start(
        Router::new().fallback(async move || ([("content-type", "text/event-stream")], Body::from_stream(events()))),
    )
    .await
}

async fn open_socket(url: &str, headers: &[(&'static str, &str)]) -> Socket {
    let mut request = format!("{}/live", url.replace("http", "ws")).into_client_request().unwrap();
    request
        .headers_mut()
        .extend(headers.iter().map(|(name, value)| (http::HeaderName::from_static(name), value.parse().unwrap())));
    let mut socket = connect_async(request).await.unwrap().0;
    assert_echoes(&mut socket).await;
    socket
}

async fn assert_echoes(socket: &mut Socket) {
    let message = Message::text("x".repeat(100_000));
    socket.send(message.clone()).await.unwrap();
    assert_eq!(soon("the echo arrives", socket.next()).await.unwrap().unwrap(), message);
}

pub async fn open_events(api: &Api) -> reqwest::Response {
    let mut events = api.get("/live").header("accept", "text/event-stream").0.send().await.unwrap();
    assert_eq!(soon("the event arrives", events.chunk()).await.unwrap().unwrap(), "data: hello\n\n");
    events
}

/// Opens a stream for each way in which access can end, and times how long it then stays open.
async fn each_ending<S>(engine: Engine, upstream: &str, open: impl AsyncFn(&Api) -> S, closed: impl AsyncFn(S)) {
    let mut world = World::with(engine, "tokens = { firm_seconds = 400000, cluster_seconds = 400000 }").await;
    world
        .route_table(
            "live",
            json!([{ "method": "GET", "path": "/live", "capability": "live:read", "obligations": true }]),
        )
        .await;
    let firm = world.firm_with(101, json!({ "routeTable": "live", "upstreams": [upstream] })).await;
    let unit =
        world.admin.post("/v1/units", json!({ "firmId": 101, "kind": "location", "key": "mag-1" })).await.expect(201);
    let bystander = world.member(&firm, "bystander").await;
    world.grant(101, &bystander.id, json!({ "capabilities": ["live:read"] })).await;
    let _untouched = open(&bystander.api).await;
    let tomorrow = world.clock.now().plus_seconds(86_400).to_string()[..10].to_owned();

    let mut delays = Vec::new();
    for ending in ["logout", "membership", "deactivation", "grant", "narrowing", "expiry"] {
        let member = world.member(&firm, ending).await;
        let grant =
            world.grant(101, &member.id, json!({ "capabilities": ["live:read"], "expiryDate": tomorrow })).await;
        let (grant, stream) = (format!("/v1/grant-assignments/{grant}"), open(&member.api).await);
        let answer = match ending {
            "logout" => member.api.request("POST", "/api/auth/logout").await,
            "membership" => world.admin.delete(&format!("/v1/groups/{}/users/{}", firm.group, member.id)).await,
            "deactivation" => world.admin.delete(&format!("/v1/users/{}", member.id)).await,
            "grant" => world.admin.delete(&grant).await,
            "narrowing" => world.admin.patch(&grant, json!({ "scopeUnitId": unit["id"] })).await,
            _ => {
                world.advance(3 * 86_400);
                world.node.ops.get("/healthz").await
            }
        };
        assert!(answer.status < 300, "{ending}: {}", answer.text());
        let ended = Instant::now();
        soon(ending, closed(stream)).await;
        delays.push(ended.elapsed());
    }
    assert_within_a_second("closing a stream", delays);
    world.renew_admin().await;
    eventually("only the bystander is left", async || world.node.metric("cba_requests_in_flight", &[]).await == 1.0)
        .await;
}

async fn an_idle_websocket_closes_when_access_ends(engine: Engine) {
    let open = async |api: &Api| open_socket(&api.url, &[("authorization", &format!("Bearer {}", api.token()))]).await;
    let closed = async |mut socket: Socket| assert!(!matches!(socket.next().await, Some(Ok(Message::Text(_)))));
    each_ending(engine, &websocket_service().await, open, closed).await;
}

async fn an_idle_event_stream_closes_when_access_ends(engine: Engine) {
    let closed = async |mut events: reqwest::Response| assert!(!matches!(events.chunk().await, Ok(Some(_))));
    each_ending(engine, &event_service().await.url, open_events, closed).await;
}

#[tokio::test]
async fn a_silent_stream_outlives_every_timeout_and_limit_of_a_request() {
    let settings = "http = { body_timeout_seconds = 1, keepalive_seconds = 1, proxied_body_bytes = 1000 }\n\
                    upstream.response_timeout_seconds = 2";
    let world = World::with(Engine::Sqlite, settings).await;
    let (chat, feed) = (websocket_service().await, event_service().await);
    let cookies = Browser::of(&world.member_at(101, &chat).await).cookie_header("/");
    let mut socket = open_socket(&world.public.url, &[("cookie", &cookies), ("origin", &world.public.url)]).await;
    let mut events = open_events(&world.member_at(102, &feed.url).await.api).await;

    assert!(tokio::time::timeout(Duration::from_secs(3), events.chunk()).await.is_err(), "the event stream ended");
    assert_echoes(&mut socket).await;
    drop((socket, events));
    eventually("both are counted as over", async || world.node.metric("cba_requests_in_flight", &[]).await == 0.0)
        .await;
}

#[tokio::test]
async fn asking_for_a_stream_does_not_lift_the_timeout_of_a_plain_answer() {
    let world =
        World::with(Engine::Sqlite, "http.body_timeout_seconds = 1\nupstream.response_timeout_seconds = 1").await;
    let stalling =
        async || Body::from_stream(stream::iter([std::io::Result::Ok("data: hello\n\n")]).chain(stream::pending()));
    let service = Upstream::start(Router::new().fallback(stalling)).await;
    let mut answer = open_events(&world.member_at(101, &service.url).await.api).await;
    assert!(soon("the answer is cut off", answer.chunk()).await.is_err());
}
