//! Proving who is asking: sign-in, sessions, tokens and service keys.

pub mod doors;
pub mod factors;
pub mod providers;
pub mod service_keys;
pub mod sessions;
pub mod signin;
mod slips;
pub mod tokens;
