//! Capability keys, and the wildcards that stand for them.

/// The level of a grant that has no scope.
pub const FIRM_LEVEL: &str = "firm";

/// What every member of a firm holds without a grant.
pub const MEMBER_CAPABILITIES: [&str; 2] = ["firm:access", "auth:me"];

/// Whether `pattern` (`tasks:read`, `tasks:*`, `*:read` or `*:*`) stands for everything that `key` does.
pub fn pattern_covers(pattern: &str, key: &str) -> bool {
    match (pattern.split_once(':'), key.split_once(':')) {
        (Some((area, action)), Some((key_area, key_action))) => {
            (area == "*" || area == key_area) && (action == "*" || action == key_action)
        }
        _ => false,
    }
}

/// What no wildcard gives: a role or a grant must name it.
pub const NAMED_ONLY_CAPABILITIES: [&str; 2] = ["admin:accounts_manage", "admin:units_manage"];

/// Whether a role or a grant that lists `pattern` holds the capability `key`.
pub fn pattern_gives(pattern: &str, key: &str) -> bool {
    pattern == key || (pattern_covers(pattern, key) && !NAMED_ONLY_CAPABILITIES.contains(&key))
}
