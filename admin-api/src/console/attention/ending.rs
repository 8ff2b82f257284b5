//! Grants that are about to end.

use cba_directory::{Paging, Result};
use cba_web::{
    cells,
    kit::{SignedInVisit, Table, html},
};

use super::{contents, firm_link};

pub async fn table<'a>(visit: &'a SignedInVisit, firm: Option<i64>, paging: &Paging) -> Result<(Table<'a>, i64)> {
    let found = visit.directory.grants_ending(&visit.actor, firm, paging).await?;
    let mut rows = Vec::new();
    for grant in &found.items {
        let page = format!("/firms/{}/grants/{}", grant.firm_id, grant.id);
        // A delegation is not edited: its giver makes another.
        let (note, step) = match grant.delegated_from {
            Some(_) => ("attention-delegated", visit.link("ui-open", page)),
            None => ("", visit.link("attention-extend", format!("{page}/edit"))),
        };
        rows.push(cells![
            html::titled(&grant.assignee_name, visit.say(note)),
            firm_link(visit, grant.firm_id),
            contents(visit, grant).await?,
            grant.expiry_date.map(|day| visit.day(day)),
            step,
        ]);
    }
    Ok((visit.table(&["grants-holder", "firms-firm", "grants-contents", "attention-last-day", ""], rows), found.total))
}
