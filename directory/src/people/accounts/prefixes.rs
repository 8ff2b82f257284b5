//! A name such as `ime.prezime` and a group's prefix `ime` never exist together, so no account poses as a group's.

use super::names::first_part;
use crate::{Result, base::fields::Faults, store::Conn};

/// For the name of an account that has no prefix.
pub async fn check_unprefixed_name(conn: &mut Conn, username: &str, faults: &mut Faults) -> Result<()> {
    let Some(start) = first_part(username) else { return Ok(()) };
    if sql!("SELECT 1 FROM cba_groups WHERE username_prefix = $1", start).exists(conn).await? {
        faults.add("username", text!("username-starts-with-prefix", prefix = start));
    }
    Ok(())
}

/// For the prefix that a group is given. It has only letters and digits, which mean nothing to `LIKE`.
pub async fn check_group_prefix(conn: &mut Conn, prefix: &str, faults: &mut Faults) -> Result<()> {
    let names = sql!("SELECT username FROM cba_users WHERE unprefixed AND username LIKE $1", format!("{prefix}.%"));
    if let Some(username) = names.then(" ORDER BY username LIMIT 1").values::<String>(conn).await?.pop() {
        faults.add("usernamePrefix", text!("prefix-starts-a-username", username = username));
    }
    Ok(())
}
