//! What is known of a request on any listener, how it is counted, and how the gateway's own routes answer it.

mod arrival;
mod bridge;
pub(crate) mod client;
mod forwarded;
mod tally;
pub(crate) mod trace;

pub(crate) use self::{
    arrival::Arrival,
    bridge::{Routes, respond},
    client::Client,
    tally::{ACCESS_LOG, Tally},
};
