//! Deletes what is too old, or too much.

use super::TOLERANCE_SECONDS;
use crate::{Result, Settings, Time, policies::DecisionKind, store::Conn};

/// For this long an expired refresh token is still told that its session has ended.
const EXPIRED_TOKEN_DAYS: u32 = 30;
/// The audit trail remembers a request for access after this.
const ACCESS_REQUEST_DAYS: u32 = 180;

/// What an entry of the decision log counts for against each bound. The 256 stands for its small columns and indexes.
const AS_ONE: &str = "1";
const IN_BYTES: &str = "256 + OCTET_LENGTH(path) + OCTET_LENGTH(answers) + OCTET_LENGTH(input)";

/// `past` has surely passed. Nothing here reads a clock.
pub async fn run(conn: &mut Conn, settings: &Settings, past: Time) -> Result<()> {
    let Settings { audit, decisions, .. } = settings;
    for (table, days) in [
        ("cba_audit", audit.retention_days),
        ("cba_logins", audit.login_retention_days),
        ("cba_decisions", decisions.retention_days),
    ] {
        prune_history(conn, table, past, days).await?;
    }
    for kind in DecisionKind::ALL {
        trim_decisions(conn, kind, AS_ONE, decisions.max_entries.into()).await?;
        trim_decisions(conn, kind, IN_BYTES, i64::from(decisions.max_mebibytes) << 20).await?;
    }
    let (logins_before, tokens_before) =
        (past.minus_days(audit.login_retention_days), past.minus_days(EXPIRED_TOKEN_DAYS));
    let tokens = |table| {
        sql!("DELETE FROM ")
            .then(table)
            .push(" WHERE expires_at < ?", past)
            .push(" AND (spent_at IS NOT NULL OR expires_at < ?)", tokens_before)
    };
    let statements = [
        sql!("DELETE FROM cba_unknown_names WHERE last_failure_at < $1", logins_before),
        // A session stays for as long as the record of its sign-in, whatever dates the clock gave it.
        sql!(
            "DELETE FROM cba_sessions WHERE expires_at < $1 AND NOT EXISTS (SELECT 1 FROM cba_logins l
             WHERE l.acc_id = cba_sessions.acc_id AND l.result = 'success' AND l.session_id = cba_sessions.session_id)",
            logins_before
        ),
        tokens("cba_refresh_tokens"),
        tokens("cba_host_tokens"),
        sql!("DELETE FROM cba_hand_overs WHERE expires_at < $1", past),
        sql!("DELETE FROM cba_spent_slips WHERE expires_at < $1", past),
        sql!("DELETE FROM cba_factors WHERE enrolling_session IS NOT NULL AND created_at < $1", past),
        sql!("DELETE FROM cba_password_resets WHERE expires_at < $1", past),
        sql!(
            "DELETE FROM cba_access_requests WHERE COALESCE(answered_at, created_at) < $1",
            past.minus_days(ACCESS_REQUEST_DAYS)
        ),
        sql!("DELETE FROM cba_obligations WHERE expires_at < $1", past),
        sql!("DELETE FROM cba_signing_keys WHERE expires_at < $1", past),
        // Last, because it takes the change lock. The newest entry stays: gateways know their history by it.
        sql!(
            "UPDATE cba_state SET pruned_seq = COALESCE(
                (SELECT MAX(seq) FROM cba_changes WHERE at < $1 AND seq < (SELECT MAX(seq) FROM cba_changes)), pruned_seq)",
            past
        ),
        sql!("DELETE FROM cba_changes WHERE seq <= (SELECT pruned_seq FROM cba_state)"),
    ];
    for statement in statements {
        statement.run(conn).await?;
    }
    Ok(())
}

/// A row that was written after one that must stay is younger than that one, even if a slow clock dated it long ago.
async fn prune_history(conn: &mut Conn, table: &'static str, past: Time, days: u32) -> Result<()> {
    let (cutoff, latest_plausible) = (past.minus_days(days), past.plus_seconds(2 * TOLERANCE_SECONDS));
    let staying =
        sql!("SELECT id FROM ").then(table).push(" WHERE at >= ?", cutoff).push(" AND at <= ?", latest_plausible);
    let first_to_stay: Option<i64> = staying.then(" ORDER BY id LIMIT 1").values(conn).await?.pop();
    let expired = sql!("DELETE FROM ").then(table).push(" WHERE at < ?", cutoff).filter("id < ?", first_to_stay);
    expired.run(conn).await.map(drop)
}

/// Cuts the firms that have the most, so that one firm's flood does not push out another's entries.
async fn trim_decisions(conn: &mut Conn, kind: DecisionKind, size: &'static str, mut room: i64) -> Result<()> {
    let totals = sql!("SELECT firid, SUM(").then(size).push(") FROM cba_decisions WHERE kind = ?", kind);
    let totals: Vec<(i64, i64)> = totals.then(" GROUP BY firid ORDER BY 2").all(conn).await?;
    for ((firm_id, total), firms_left) in totals.iter().zip((1..=totals.len() as i64).rev()) {
        let kept = (room / firms_left).min(*total);
        room -= kept;
        if kept < *total {
            let surplus = sql!("DELETE FROM cba_decisions WHERE id IN (SELECT id FROM (SELECT id, SUM(")
                .then(size)
                .push(") OVER (ORDER BY id DESC) AS with_newer FROM cba_decisions WHERE kind = ?", kind)
                .push(" AND firid = ?", firm_id)
                .push(") sized WHERE with_newer > ?)", kept);
            surplus.run(conn).await?;
        }
    }
    Ok(())
}
