//! The surroundings in which each fault is tried.

use std::time::Duration;

use cba_directory::Time;
use tokio::task::JoinHandle;

use super::pooler::{Pooler, database_with_own_role};
use crate::harness::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setup {
    Plain,
    /// Behind PgBouncer in transaction mode.
    Pooled,
    /// The gateways run in this process, since only there can their clock be moved.
    JumpingClock,
}

/// Runs each `async fn name(setup: Setup)` in every setup.
macro_rules! every_setup {
    ($($name:ident),+ $(,)?) => {$(
        mod $name {
            use $crate::operations::rig::Setup;

            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            async fn plain() {
                Box::pin(super::$name(Setup::Plain)).await;
            }

            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            async fn pooled() {
                Box::pin(super::$name(Setup::Pooled)).await;
            }

            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            async fn jumping_clock() {
                Box::pin(super::$name(Setup::JumpingClock)).await;
            }
        }
    )+};
}
pub(super) use every_setup;

/// Must be kept for as long as its world is used.
pub struct Rig {
    setup: Setup,
    _pooler: Option<Pooler>,
    jumps: Option<JoinHandle<()>>,
}

impl Rig {
    pub async fn sqlite() -> (Self, World) {
        (Self { setup: Setup::Plain, _pooler: None, jumps: None }, World::real_process(Engine::Sqlite, "").await)
    }

    /// On the shared server.
    pub async fn postgres(setup: Setup) -> (Self, World) {
        let (name, url) = database_with_own_role(Postgres::shared()).await;
        let (rig, mut world) = Self::on(setup, &url, "").await;
        world.site.database = Some(name);
        (rig, world)
    }

    pub async fn on(setup: Setup, url: &str, settings: &str) -> (Self, World) {
        let pooler = if setup == Setup::Pooled { Some(Pooler::start(url, "transaction").await) } else { None };
        let urls = match &pooler {
            Some(pooler) => format!("database_url = {:?}\ndirect_database_url = {url:?}", pooler.url),
            None => format!("database_url = {url:?}"),
        };
        let settings = format!("{urls}\n{settings}");
        let world = match setup {
            Setup::JumpingClock => World::with(Engine::Sqlite, &settings).await,
            Setup::Plain | Setup::Pooled => World::real_process(Engine::Sqlite, &settings).await,
        };
        (Self { setup, _pooler: pooler, jumps: None }, world)
    }

    pub fn has_real_processes(&self) -> bool {
        self.setup != Setup::JumpingClock
    }

    pub async fn another_gateway(&self, world: &World) -> Node {
        if self.has_real_processes() { Node::real_process(&world.site).await } else { world.second_gateway().await }
    }

    /// Called once everyone has signed in. The clock goes years back, and as far ahead as their tokens last.
    pub fn start_jumping(&mut self, world: &World) {
        if self.setup != Setup::JumpingClock {
            return;
        }
        let (clock, right) = (world.clock.clone(), world.clock.now());
        let times: [Time; 3] = [right.minus_days(6 * 365), right.plus_seconds(7 * 3600), right];
        self.jumps = Some(tokio::spawn(async move {
            for time in times.into_iter().cycle() {
                clock.set(time);
                tokio::time::sleep(Duration::from_millis(35)).await;
            }
        }));
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        self.jumps.iter().for_each(JoinHandle::abort);
    }
}
