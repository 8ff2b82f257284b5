//! People without a role.

use cba_directory::{Paging, Result, access::attention::Roleless};
use cba_web::{
    cells,
    kit::{SignedInVisit, Table},
};

use super::firm_link;
use crate::console::labels;

pub async fn table<'a>(visit: &'a SignedInVisit, firm: Option<i64>, paging: &Paging) -> Result<(Table<'a>, i64)> {
    let found = visit.directory.people_without_role(&visit.actor, firm, paging).await?;
    let rows = found.items.iter().map(|Roleless { person, firm_id }| {
        let give = visit.link("grants-give-role", format!("/firms/{firm_id}/grants/new?userId={}", person.id));
        cells![labels::person(visit, person), firm_link(visit, *firm_id), give.icon("plus")]
    });
    Ok((visit.table(&["users-user", "firms-firm", ""], rows), found.total))
}
