//! Accounts, sessions, groups, import, mapping and the audit trail.

mod audit;
mod authors;
mod carried_over;
mod dotted_names;
mod group_admins;
mod groups;
mod if_match;
mod import;
mod journey;
mod lockout;
mod mail;
mod mapping;
mod memberships;
mod password_forms;
mod passwords;
mod prefix_groups;
mod route_rules;
mod scale;
mod service_keys;
mod sessions;
mod signin;
mod signin_rules;
mod tokens;
mod upgrades;
mod users;
