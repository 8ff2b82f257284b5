//! The product through real sockets, a module for each subject.

// A test that cannot go on should say so by panicking, in its helpers too.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic, clippy::indexing_slicing, clippy::string_slice)]

mod access;
mod accounts;
mod browser;
mod catalogs;
mod contract;
mod harness;
mod hosts;
mod operations;
mod pages;
mod policies;
mod proxy;
mod requests;
mod services;
mod sign_in;
