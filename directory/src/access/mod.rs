//! What people may do: capabilities, roles, units, grants, route tables and catalogues.

pub mod attention;
pub mod capabilities;
pub mod catalogs;
pub mod grants;
mod levels;
pub mod newcomers;
mod period;
pub mod plans;
pub mod review;
pub mod roles;
pub mod routes;
pub mod units;

pub use crate::model::custom::{Attributes, Identifiers};
