//! A service that answers only when the test lets it.

use std::sync::Arc;

use axum::Router;
use tokio::sync::Semaphore;

use super::{Upstream, soon};

/// Answers `/quick` at once, and holds every other request.
pub struct Held {
    pub url: String,
    arrived: Arc<Semaphore>,
    released: Arc<Semaphore>,
}

impl Held {
    pub async fn start() -> Self {
        let (arrived, released) = (Arc::new(Semaphore::new(0)), Arc::new(Semaphore::new(0)));
        let gates = (arrived.clone(), released.clone());
        let hold = async move || {
            gates.0.add_permits(1);
            drop(gates.1.acquire().await);
            "released"
        };
        // A server that leaves a body unread may close the connection under the next request.
        let quick = axum::routing::any(async |_body: String| "quick");
        let upstream = Upstream::start(Router::new().route("/quick", quick).fallback(hold)).await;
        Self { url: upstream.url, arrived, released }
    }

    /// Waits until this many more requests have arrived.
    pub async fn holds(&self, requests: u32) {
        soon("the requests reach the service", self.arrived.acquire_many(requests)).await.unwrap().forget();
    }

    /// Answers those that it holds, and all later ones.
    pub fn release(&self) {
        self.released.close();
    }
}
