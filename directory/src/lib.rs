//! Accounts, sessions, groups, firms and grants: the rules, and the only SQL.
