//! What happens to a request on its way to a firm's service and back.

mod addresses;
mod bodies;
mod browser;
mod closing;
mod cookies;
mod cors;
mod forwarded;
mod habits;
mod http_cases;
mod identity;
mod limits;
mod paths;
mod relay;
mod routing;
mod scripted;
mod service_cookies;
mod signed_out;
mod spellings;
mod streams;
mod tls;
mod upstreams;
