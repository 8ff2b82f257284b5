//! What happens to a request on its way to a firm's service and back.

mod bodies;
mod browser;
mod cookies;
mod cors;
mod identity;
mod limits;
mod paths;
mod routing;
mod service_cookies;
mod small;
mod streams;
mod tls;
mod upstreams;
