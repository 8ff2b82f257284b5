//! What people may do: capabilities, roles, units, grants, route tables and catalogues.

pub mod capabilities;
pub mod catalogs;
pub mod grants;
pub mod roles;
pub mod routes;
pub mod units;
