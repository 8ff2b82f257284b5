//! The cba binary: proxy, sign-in and command line.

pub mod auth;
