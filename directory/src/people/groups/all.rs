//! Keeps ALL's members equal to the accounts that reach, or are mapped to, any of its firms.

use uuid::Uuid;

use crate::{Actor, Result, changes::Change, store::Sql};

/// Whose membership a change may have affected.
#[derive(Clone, Copy)]
pub enum Whom<'a> {
    Accounts(&'a [Uuid]),
    MembersOf(i64),
    Everyone,
}

/// Whether `u.acc_id` belongs in ALL, which is group 1.
const BELONGS: &str = "(EXISTS (SELECT 1 FROM cba_reach r JOIN cba_group_firms a ON a.firid = r.firid AND a.group_id = 1
                                WHERE r.acc_id = u.acc_id)
                     OR EXISTS (SELECT 1 FROM cba_mappings m JOIN cba_group_firms a ON a.firid = m.firid AND a.group_id = 1
                                WHERE m.acc_id = u.acc_id AND m.korid IS NOT NULL))";

pub async fn sync_all_group(change: &mut Change<'_>, whom: Whom<'_>) -> Result<()> {
    let batches = match whom {
        Whom::Accounts(ids) => ids.chunks(500).map(Whom::Accounts).collect(),
        other => vec![other],
    };
    for whom in batches {
        let leave = sql!("DELETE FROM cba_user_groups AS u WHERE u.group_id = 1 AND NOT ").then(BELONGS);
        among(leave, whom).run(&mut change.conn).await?;
        let join = sql!(
            "INSERT INTO cba_user_groups (acc_id, group_id, assigned_at, assigned_by)
             SELECT u.acc_id, 1, $1, $2 FROM cba_users u WHERE ",
            change.now,
            Actor::system().name
        );
        among(join.then(BELONGS), whom).then(" ON CONFLICT DO NOTHING").run(&mut change.conn).await?;
    }
    Ok(())
}

fn among(query: Sql, whom: Whom<'_>) -> Sql {
    match whom {
        Whom::Accounts(ids) => query.then(" AND u.acc_id IN ").list(ids),
        Whom::MembersOf(id) => {
            query.push(" AND u.acc_id IN (SELECT acc_id FROM cba_user_groups WHERE group_id = ?)", id)
        }
        Whom::Everyone => query,
    }
}
