//! Sockets, TLS, and the two HTTP versions, up to a request whose head has arrived. It knows no proxy: a [`Site`]
//! takes it from there.
//!
//! pingora's own `Server` is left out. It cannot limit headers or back out of a failed upgrade, so sockets are
//! accepted here and pingora's sessions get the requests.

mod connection;
mod gathering;
mod head_fault;
mod http1;
mod http2;
mod linger;
mod link;
mod session;
mod sockets;
mod tls;
pub(crate) mod upgrade;
mod workers;

pub(crate) use self::{
    connection::{Line, Peer, Rules},
    link::Link,
    session::{Session, Site, declared_length},
    sockets::{accept, raise_descriptor_limit},
    tls::{Certificates, check_authorities},
    workers::{ProxyThread, Worker},
};
pub use self::{sockets::Listeners, tls::choose_crypto_provider};

pub(crate) const REQUEST_ID: http::HeaderName = http::HeaderName::from_static("x-request-id");
