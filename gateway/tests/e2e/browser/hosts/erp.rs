//! A firm's service that knows nothing of other firms, and keeps in the browser all that an ERP keeps there.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use axum::{
    Form, Router,
    body::Body,
    middleware::map_response,
    response::{AppendHeaders, Html, IntoResponse, Response},
    routing::{get, post},
};
use futures_util::{StreamExt, stream};
use http::HeaderMap;
use tokio::{
    io::copy_bidirectional,
    net::{TcpListener, TcpStream},
};

use crate::harness::*;

/// A page that is sent every one of [`COOKIES`].
pub const PAGE: &str = "/reports/today";

/// The same page, which the service lets a browser keep for an hour.
pub const CACHED_PAGE: &str = "/reports/cached";

/// The names and attributes of the cookies that `POST /session` sets, each to the person's name.
pub const COOKIES: [(&str, &str); 6] = [
    ("session", "Path=/; HttpOnly"),
    ("readable", "Path=/; Max-Age=86400"),
    ("deep", "Path=/reports; HttpOnly"),
    ("deep_readable", "Path=/reports"),
    ("strict", "Path=/; HttpOnly; SameSite=Strict"),
    ("wide", "Path=/; Domain=cba.localhost"),
];

const PASSING_WORKER: &str = "addEventListener('fetch', (event) => event.respondWith(fetch(event.request)))";

pub struct Erp {
    pub url: String,
    records: Arc<Mutex<Vec<String>>>,
}

impl Erp {
    pub async fn start(firm: i64) -> Self {
        let records = Arc::new(Mutex::new(Vec::new()));
        let books = records.clone();
        let save = async move |request: HeaderMap, Form(form): Form<HashMap<String, String>>| {
            books.lock().unwrap().push(format!("{}: {}", person(&request), form["text"]));
            Html("<main>Posted</main>")
        };
        let cached = async move |request: HeaderMap| ([("cache-control", "max-age=3600")], page(firm, &request));
        let router = Router::new()
            .route("/records", post(save))
            .route("/session", post(async |request: HeaderMap| begin_session(&request)))
            .route("/balance.js", get(async || ([("content-type", "text/javascript")], "window.balance = 1000")))
            .route("/worker.js", get(async || ([("content-type", "text/javascript")], PASSING_WORKER)))
            .route("/app", get(async || Html(include_str!("app.html"))))
            .route("/events", get(async || events()))
            .route(CACHED_PAGE, get(cached))
            .fallback(async move |request: HeaderMap| page(firm, &request))
            .layer(map_response(careless));
        Self { url: with_websocket(Upstream::start(router).await).await, records }
    }

    /// What was saved, as `person: text`.
    pub fn records(&self) -> Vec<String> {
        self.records.lock().unwrap().clone()
    }
}

fn person(request: &HeaderMap) -> &str {
    request["x-cba-username"].to_str().unwrap()
}

fn page(firm: i64, request: &HeaderMap) -> Html<String> {
    let cookies = request.get("cookie").map_or("", |cookies| cookies.to_str().unwrap());
    let page = include_str!("erp.html").replace("{firm}", &firm.to_string());
    Html(page.replace("{person}", person(request)).replace("{cookies}", cookies))
}

fn begin_session(request: &HeaderMap) -> Response {
    let cookies = COOKIES.map(|(name, attributes)| ("set-cookie", format!("{name}={}; {attributes}", person(request))));
    AppendHeaders(cookies).into_response()
}

fn events() -> Response {
    let greeting = stream::iter([std::io::Result::Ok("data: hello\n\n")]);
    ([("content-type", "text/event-stream")], Body::from_stream(greeting.chain(stream::pending()))).into_response()
}

/// Lets any origin read the answer, so that only the gateway stands between two firms.
async fn careless(request: HeaderMap, mut response: Response) -> Response {
    let headers = response.headers_mut();
    headers.extend(request.get("origin").map(|origin| (http::header::ACCESS_CONTROL_ALLOW_ORIGIN, origin.clone())));
    headers.insert("access-control-allow-credentials", "true".parse().unwrap());
    // `with_websocket` sees only the first request of a connection.
    headers.insert("connection", "close".parse().unwrap());
    response
}

/// An address that echoes a WebSocket at `/live`, and leaves all else to `pages`.
async fn with_websocket(pages: Upstream) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            tokio::spawn(serve(stream, pages.url.replace("http://", "")));
        }
    });
    url
}

async fn serve(mut stream: TcpStream, pages: String) -> anyhow::Result<()> {
    let mut start = [0; 16];
    stream.peek(&mut start).await?;
    if start.starts_with(b"GET /live ") {
        let (sink, messages) = tokio_tungstenite::accept_async(stream).await?.split();
        messages.forward(sink).await?;
    } else {
        copy_bidirectional(&mut stream, &mut TcpStream::connect(pages).await?).await?;
    }
    Ok(())
}
