//! Who there is and where they work: accounts, groups, firms, the mapping to firms' own users, and import.

pub mod accounts;
pub mod firms;
pub mod groups;
pub mod import;
pub mod mapping;
