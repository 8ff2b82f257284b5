//! Who there is and where they work: accounts, groups, firms, and the mapping to firms' own users.

pub mod accounts;
pub mod firms;
pub mod groups;
pub mod mapping;
