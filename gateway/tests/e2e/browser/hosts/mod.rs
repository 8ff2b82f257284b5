//! A host name for each firm: what a browser keeps apart, and what it carries from host to host.

mod balancer;
mod demo;
pub mod erp;
mod next_person;
mod office;
mod service_worker;
mod session_end;
mod shared_origin;
mod siblings;
mod sign_out;
mod tabs;

/// Runs each `async fn name(setup: Setup)` as a test for every set-up in which firms have hosts.
macro_rules! in_each_setup {
    ($($name:ident),+ $(,)?) => {$(
        mod $name {
            use super::Setup;

            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            async fn plain() {
                Box::pin(super::$name(Setup::Plain)).await;
            }

            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            async fn tls() {
                Box::pin(super::$name(Setup::Tls)).await;
            }

            #[tokio::test(flavor = "multi_thread", worker_threads = 2)]
            async fn two_gateways() {
                Box::pin(super::$name(Setup::TwoGateways)).await;
            }
        }
    )+};
}
use in_each_setup;
