//! What happened: changes, sign-ins and decisions.

mod audit;
mod decisions;
mod logins;

use cba_directory::Result;
use cba_web::{
    kit::{Choice, Desk, Field, Screen},
    screens,
};

pub(super) use self::audit::change;

pub fn screens() -> Vec<Screen> {
    screens!(Desk:
        "/audit" => audit::list;
        "/audit/export" => audit::export;
        "/decisions" => decisions::list;
        "/logins" => logins::list;
    )
}

/// The period, and the account if a link has chosen one.
async fn common_filters(d: &Desk) -> Result<[Field<'_>; 3]> {
    let account = match d.query.parse("userId")? {
        Some(id) => Some(Choice::new(id, d.directory.account(&d.actor, id).await?.username)),
        None => None,
    };
    Ok([
        d.select("userId", "users-user", account).or_none("ui-any").when(d.query.has("userId")),
        d.input("date", "from", "ui-from"),
        d.input("date", "to", "ui-to"),
    ])
}
