//! Moves a request to the service, and its answer back: through pingora's proxy, or the short way.

mod hooks;
pub(super) mod small;
