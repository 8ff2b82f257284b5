//! Stand-ins for a firm's service.

use std::{
    collections::BTreeMap,
    net::SocketAddr,
    sync::{Arc, Mutex},
};

use axum::{Json, Router, extract::Request};
use serde_json::{Value, json};
use tokio::net::{TcpListener, TcpSocket};

/// Any router on a free port, until the test ends.
pub struct Upstream {
    pub url: String,
}

impl Upstream {
    pub async fn start(router: Router) -> Self {
        Self::on(TcpListener::bind("127.0.0.1:0").await.unwrap(), router)
    }

    pub fn on(listener: TcpListener, router: Router) -> Self {
        let url = format!("http://{}", listener.local_addr().unwrap());
        tokio::spawn(async { axum::serve(listener, router).await.unwrap() });
        Self { url }
    }
}

/// Answers every request with `{service, method, path, query, headers, body}`, and remembers it.
/// Repeated headers are joined with `, `.
pub struct Echo {
    pub url: String,
    seen: Arc<Mutex<Vec<Value>>>,
}

impl Echo {
    pub async fn start(service: &str) -> Self {
        Self::on(TcpListener::bind("127.0.0.1:0").await.unwrap(), service)
    }

    pub fn on(listener: TcpListener, service: &str) -> Self {
        let seen = Arc::new(Mutex::new(Vec::new()));
        let (service, log) = (service.to_owned(), seen.clone());
        let router = Router::new().fallback(async move |request: Request| {
            let (head, body) = request.into_parts();
            // A body that was cut short never counts as received.
            let body = axum::body::to_bytes(body, usize::MAX).await.map_err(|_| http::StatusCode::BAD_REQUEST)?;
            let joined = |name| {
                let values = head.headers.get_all(name).iter().map(|value| String::from_utf8_lossy(value.as_bytes()));
                values.collect::<Vec<_>>().join(", ")
            };
            let headers: BTreeMap<_, _> = head.headers.keys().map(|name| (name.as_str(), joined(name))).collect();
            let echo = json!({
                "service": service, "method": head.method.as_str(), "path": head.uri.path(), "query": head.uri.query(),
                "headers": headers, "body": String::from_utf8_lossy(&body),
            });
            log.lock().unwrap().push(echo.clone());
            Ok::<_, http::StatusCode>(Json(echo))
        });
        Self { url: Upstream::on(listener, router).url, seen }
    }

    pub fn seen(&self) -> Vec<Value> {
        self.seen.lock().unwrap().clone()
    }
}

/// A port of our own that refuses connections until it is told to listen.
pub struct DeadPort(TcpSocket);

impl DeadPort {
    pub fn reserve() -> Self {
        let socket = TcpSocket::new_v4().unwrap();
        socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
        Self(socket)
    }

    pub fn address(&self) -> SocketAddr {
        self.0.local_addr().unwrap()
    }

    pub fn url(&self) -> String {
        format!("http://{}", self.address())
    }

    pub fn listen(self, backlog: u32) -> TcpListener {
        self.0.listen(backlog).unwrap()
    }
}
