//! The cba binary: proxy, sign-in and command line.

pub mod auth;
pub mod cli;
pub mod config;
pub mod cookies;
mod demo;
mod local;
mod metrics;
mod ops;
mod pages;
mod proxy;
mod server;
mod upstreams;

pub use crate::{
    proxy::Client,
    server::{Gateway, Listeners, Startup, choose_crypto_provider},
};
