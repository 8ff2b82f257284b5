//! Who an actor may know of among those that a firm's records name.
//!
//! Grants, unit memberships and mappings stay when their account leaves the firm. The account may now be another
//! customer's, so they are shown without a name, which is enough to clear them.

use crate::{Actor, model::account::RoleType, store::Sql};

pub const NAMELESS: &str = "(hidden)";

/// The columns that hold a record's account and its firm.
#[derive(Clone, Copy)]
pub struct Columns {
    pub account: &'static str,
    pub firm: &'static str,
}

/// Appends a condition: the actor may know who the account is. Its cost does not depend on how many they know.
pub fn known(query: Sql, actor: &Actor, columns: Columns) -> Sql {
    if actor.require_admin().is_ok() { in_own_groups(query, actor, columns.account) } else { reaches(query, columns) }
}

/// Appends a condition: the actor sees the record, with or without the name. Another customer's people stay unseen.
pub fn listed(query: Sql, actor: &Actor, columns: Columns) -> Sql {
    if !actor.is_cga() {
        return query.then("TRUE");
    }
    has_left(in_own_groups(query.then("("), actor, columns.account).then(" OR "), columns).then(")")
}

/// Appends a condition that only a CGA can fail: the account is in one of their groups.
pub fn in_own_groups(query: Sql, actor: &Actor, account: &'static str) -> Sql {
    if !actor.is_cga() {
        return query.then("TRUE");
    }
    actor.reach.shares_a_group(query, account)
}

pub fn reaches(query: Sql, Columns { account, firm }: Columns) -> Sql {
    query
        .then("EXISTS (SELECT 1 FROM cba_reach r WHERE r.acc_id = ")
        .then(account)
        .then(" AND r.firid = ")
        .then(firm)
        .then(")")
}

/// An inactive group may come back, so its people have not left. Nor has a CSA, who needs no group.
pub fn has_left(query: Sql, Columns { account, firm }: Columns) -> Sql {
    query
        .then("NOT EXISTS (SELECT 1 FROM cba_user_groups ug JOIN cba_group_firms gf ON gf.group_id = ug.group_id")
        .push(" WHERE ug.group_id <> ? AND ug.acc_id = ", super::ALL_GROUP)
        .then(account)
        .then(" AND gf.firid = ")
        .then(firm)
        .push(") AND NOT EXISTS (SELECT 1 FROM cba_users csa WHERE csa.role_type = ? AND csa.acc_id = ", RoleType::Csa)
        .then(account)
        .then(")")
}
