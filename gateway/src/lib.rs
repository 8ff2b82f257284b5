//! The cba binary. Each folder imports only those listed after it.
//!
//! - `cli`, `demo`: the commands
//! - `assembly`: a running gateway, wired together
//! - `proxy`: a request's steps, from its head to its firm's service and back
//! - `signin`: everything about signing in, for programs and for browsers
//! - `request`: what is known of any request, and answering one here
//! - `metrics`, `upstreams`, `listen`, `cookies`, `config`

mod assembly;
pub mod cli;
pub mod config;
pub mod cookies;
mod demo;
mod listen;
mod metrics;
mod proxy;
mod request;
mod signin;
mod upstreams;

pub use crate::{
    assembly::{Gateway, Startup},
    listen::{Listeners, choose_crypto_provider},
};
