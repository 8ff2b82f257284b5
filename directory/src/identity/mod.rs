//! Proving who is asking: sign-in, sessions, tokens and service keys.

pub mod service_keys;
pub mod sessions;
pub mod signin;
pub mod tokens;
