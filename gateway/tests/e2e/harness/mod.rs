//! Starts real gateways on real databases, and talks to them through sockets.
//!
//! ```ignore
//! both_engines!(a_member_reaches_the_firm);
//!
//! async fn a_member_reaches_the_firm(engine: Engine) {
//!     let world = World::start(engine).await;
//!     let firm = world.firm(101).await;
//!     let worker = world.member(&firm, "worker").await;
//!     assert_eq!(worker.api.get("/api/tasks").await.expect(200)["service"], "firm 101");
//! }
//! ```

mod authority;
mod client;
mod echo;
mod held;
mod mail_server;
mod node;
pub mod postgres;
mod process;
mod records;
mod shortcuts;
mod site;
mod wire;
mod world;

use std::{
    net::TcpListener,
    sync::{
        LazyLock,
        atomic::{AtomicU32, Ordering},
    },
    time::{Duration, Instant},
};

pub use serde_json::{Value, json};

pub use self::{
    authority::Authority,
    client::{Answer, Api, Call, claims},
    echo::{DeadPort, Echo, Upstream},
    held::Held,
    mail_server::MailServer,
    node::Node,
    postgres::Postgres,
    process::{Finished, Process, cba, run},
    records::{Firm, Member, PASSWORD, User},
    shortcuts::pluck,
    site::{ADMIN_PASSWORD, Engine, Site},
    wire::Wire,
    world::World,
};

/// How long a test waits for something that should happen, on a machine that may be very busy.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// Runs each `async fn name(engine: Engine)` as the tests `name::sqlite` and `name::postgres`.
macro_rules! both_engines {
    ($($name:ident),+ $(,)?) => {$(
        mod $name {
            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            async fn sqlite() {
                Box::pin(super::$name($crate::harness::Engine::Sqlite)).await;
            }

            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            async fn postgres() {
                Box::pin(super::$name($crate::harness::Engine::Postgres)).await;
            }
        }
    )+};
}
pub(crate) use both_engines;

/// Polls until `check` holds, and fails with `what` if it never does.
pub async fn eventually(what: &str, mut check: impl AsyncFnMut() -> bool) {
    let started = Instant::now();
    while !check().await {
        assert!(started.elapsed() < PATIENCE, "never happened: {what}");
        tokio::time::sleep(Duration::from_millis(25)).await;
    }
}

/// Awaits `future`, and fails with `what` if it never ends.
pub async fn soon<T>(what: &str, future: impl IntoFuture<Output = T>) -> T {
    tokio::time::timeout(PATIENCE, future).await.unwrap_or_else(|_| panic!("never happened: {what}"))
}

/// Checks a promise of "within 1 s". The median is judged, since a busy machine can stall any one attempt.
#[track_caller]
pub fn assert_within_a_second(what: &str, mut delays: Vec<Duration>) {
    delays.sort();
    println!("{what}: {delays:?}");
    assert!(delays[delays.len() / 2] <= Duration::from_secs(1), "{what} took {delays:?}");
}

/// A port for another process to bind. It lies below those that the kernel hands out, so it stays free.
pub fn free_port() -> u16 {
    static NEXT: LazyLock<AtomicU32> = LazyLock::new(|| AtomicU32::new(fastrand::u32(..20_000)));
    let candidates = std::iter::repeat_with(|| 10_000 + (NEXT.fetch_add(1, Ordering::Relaxed) % 20_000) as u16);
    candidates.take(1000).find(|port| TcpListener::bind(("127.0.0.1", *port)).is_ok()).expect("no free port")
}
