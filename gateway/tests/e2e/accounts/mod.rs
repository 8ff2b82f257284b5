//! Accounts, sessions, groups, import, mapping and the audit trail.

mod audit;
mod group_admins;
mod groups;
mod import;
mod journey;
mod lockout;
mod mapping;
mod passwords;
mod route_rules;
mod scale;
mod service_keys;
mod sessions;
mod signin;
mod tokens;
mod users;
