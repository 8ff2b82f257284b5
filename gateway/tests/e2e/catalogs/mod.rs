//! The catalogues on a running gateway.

mod cli;
mod own_firm;
mod statements;
