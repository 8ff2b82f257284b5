//! The catalogues on a running gateway.

mod cli;
mod statements;
