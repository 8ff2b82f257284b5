//! The records that `live` keeps in memory or a change checks: their types, what makes them valid, and how they are
//! read. Changing them is for the wings, which also export them. A record that only its own wing needs stays there.

pub mod account;
pub mod actor;
pub mod capability;
pub mod custom;
pub mod firm;
pub mod grant;
pub mod money;
pub mod reach;
pub mod role;
pub mod route;
pub mod session;
pub mod signing_key;
pub mod unit;
pub mod way;
