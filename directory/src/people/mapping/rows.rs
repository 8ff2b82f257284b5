//! Reads and writes the stored mappings.

use std::collections::HashSet;

use serde_json::json;
use uuid::Uuid;

use super::{AccountMapping, Mapping, SELECT};
use crate::{
    Actor, Result,
    changes::{Change, audit::Entry},
    live::Topic,
    people::{
        accounts::{self, RoleType, require_user_account},
        firms::firm_person,
        groups::{
            self, Whom,
            leavers::{self, Columns},
        },
    },
    store::{Conn, Sql},
};

/// The firm's mappings that the actor sees. A leaver's has no name.
pub fn stored(actor: &Actor, firm_id: i64) -> Sql {
    let columns = Columns { account: "m.acc_id", firm: "m.firid" };
    let query = sql!(
        "SELECT m.acc_id AS user_id, COALESCE(u.username, $1) AS username, f.firid AS firm_id, f.name AS firm_name,
                m.korid, m.profile_id
         FROM cba_mappings m JOIN cba_firms f ON f.firid = m.firid LEFT JOIN cba_users u ON u.acc_id = m.acc_id AND ",
        leavers::NAMELESS
    );
    leavers::listed(leavers::known(query, actor, columns).push(" WHERE m.firid = ? AND ", firm_id), actor, columns)
}

/// The mapping of an account that the actor knows of, empty or not, or one that a leaver left behind.
pub async fn current(conn: &mut Conn, actor: &Actor, firm_id: i64, id: Uuid) -> Result<Option<Mapping>> {
    let query = sql!(SELECT).push(" AND f.firid = ?", firm_id).push(" AND u.acc_id = ? AND ", id);
    match leavers::in_own_groups(query, actor, "u.acc_id").optional(conn).await? {
        None => stored(actor, firm_id).push(" AND m.acc_id = ?", id).optional(conn).await,
        known => Ok(known),
    }
}

/// The mapping as it is. An account that has left the firm can still be unmapped, which frees its `korid`.
pub async fn mappable(change: &mut Change<'_>, firm_id: i64, wanted: &AccountMapping) -> Result<Option<Mapping>> {
    let (actor, conn) = (change.actor, &mut change.conn);
    let Some(mapping) = current(conn, actor, firm_id, wanted.user_id).await? else { return Ok(None) };
    let only_clears = wanted.korid.flatten().is_none() && wanted.profile_id.flatten().is_none();
    // What kind of account a leaver has now is not the actor's to learn.
    if mapping.username == leavers::NAMELESS {
        return Ok(only_clears.then_some(mapping));
    }
    let role_type = accounts::person(conn, wanted.user_id).await?.role_type;
    require_user_account(actor, role_type)?;
    let belongs = role_type == RoleType::Csa || firm_person(conn, actor, firm_id, wanted.user_id).await?.is_some();
    Ok((belongs || only_clears).then_some(mapping))
}

pub async fn korids_taken(conn: &mut Conn, firm_id: i64) -> Result<HashSet<i64>> {
    let korids = sql!("SELECT korid FROM cba_mappings WHERE firid = $1 AND korid IS NOT NULL", firm_id);
    Ok(korids.values(conn).await?.into_iter().collect())
}

/// Writes mappings, each beside its former self.
pub async fn save(change: &mut Change<'_>, edits: &[(Mapping, Mapping)]) -> Result<()> {
    let values = |mapping: &Mapping| json!({"korid": mapping.korid, "profileId": mapping.profile_id});
    let mut rows = Vec::new();
    for (old, new) in edits {
        sql!("DELETE FROM cba_mappings WHERE acc_id = $1 AND firid = $2", new.user_id, new.firm_id)
            .run(&mut change.conn)
            .await?;
        let remains = new.korid.is_some() || new.profile_id.is_some();
        rows.extend(remains.then(|| row![new.user_id, new.firm_id, new.korid, new.profile_id]));
        let username = match new.username.as_str() {
            leavers::NAMELESS => accounts::person(&mut change.conn, new.user_id).await?.username,
            shown => shown.to_owned(),
        };
        let entry = Entry::on_user(if remains { "MAPPING_SET" } else { "MAPPING_REMOVED" }, new.user_id, &username);
        change.audit(entry.firm(new.firm_id).changed(values(old), values(new)));
        if old.profile_id != new.profile_id {
            let model = change.directory.firm_model(new.firm_id).await?;
            let roles = |mapping: &Mapping| json!({"roles": Vec::from_iter(mapping.profile_id.and_then(|profile| model.profiles.get(&profile)))});
            let entry = Entry::on_user("USER_ROLE_CHANGED", new.user_id, &username);
            change.audit(entry.firm(new.firm_id).changed(roles(old), roles(new)));
        }
        change.touch(Topic::Subject(new.user_id));
    }
    crate::store::insert_rows(
        &mut change.conn,
        "INSERT INTO cba_mappings (acc_id, firid, korid, profile_id)",
        rows,
        "",
    )
    .await?;
    groups::sync_all_group(change, Whom::Accounts(&edits.iter().map(|(_, new)| new.user_id).collect::<Vec<_>>())).await
}
