//! What happened: changes, sign-ins and decisions.

mod audit;
mod decisions;
mod logins;
mod sentence;

use cba_directory::Result;
use cba_web::{
    kit::{Choice, Field, Screen, SignedInVisit},
    screens,
};

pub(super) use self::audit::in_brief;

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/audit" => audit::list;
        "/audit/export" => audit::export;
        "/decisions" => decisions::list;
        "/logins" => logins::list;
    )
}

/// The period, and the account if a link has chosen one.
async fn common_filters(visit: &SignedInVisit) -> Result<[Field<'_>; 3]> {
    let account = match visit.query.parse("userId")? {
        Some(id) => Some(Choice::new(id, visit.directory.account(&visit.actor, id).await?.username)),
        None => None,
    };
    Ok([
        visit.select("userId", "users-user", account).or_none("ui-any").when(visit.query.has("userId")),
        visit.input("date", "from", "ui-from"),
        visit.input("date", "to", "ui-to"),
    ])
}
