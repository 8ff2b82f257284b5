//! The records that several wings share.

pub mod actor;
