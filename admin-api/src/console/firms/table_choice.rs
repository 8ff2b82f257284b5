//! Choosing a firm's route table by what it is for.

use cba_directory::{
    Result,
    access::routes::{MEMBERS_TABLE, RouteTable},
    people::firms::Firm,
};
use cba_web::{
    kit::{Choice, Field, SignedInVisit},
    say,
};

use crate::console::{labels, pickers::every};

pub async fn field<'a>(visit: &'a SignedInVisit, firm: Option<&Firm>) -> Result<Field<'a>> {
    let mut tables = every(|paging| async move { visit.directory.route_tables(&visit.actor, &paging).await }).await?;
    tables.sort_by_key(|table| (table.name == MEMBERS_TABLE, table.catalog.is_none()));
    let chosen = firm.map_or_else(|| usual(visit, &tables), |firm| firm.route_table.clone());
    let mut choices: Vec<_> = tables.iter().map(|table| choice(visit, table)).collect();
    choices.push(Choice::new("", visit.say("firms-refuse-all")));
    let has_catalog = tables.iter().any(|table| table.catalog.is_some());
    let hint = if has_catalog { "checklist-table-hint" } else { "checklist-table-hint-no-catalog" };
    visit.radios("routeTable", "routes-table", choices).value(chosen).hint(hint).searched_when_long()
}

fn choice(visit: &SignedInVisit, table: &RouteTable) -> Choice {
    let about = match table.name.as_str() {
        MEMBERS_TABLE => Some(visit.say("routes-about-members")),
        _ => table.catalog.as_ref().and_then(|name| visit.lookup(&format!("catalog--{name}"), &[])),
    };
    let about = about.unwrap_or_else(|| say!(visit, "checklist-rule-count", count = table.rules.len()));
    Choice::new(&table.name, labels::catalog_title(visit, &table.name)).detail(about)
}

/// For a new firm, the table that most firms have. Never the one that checks no role: that is opened by choice.
fn usual(visit: &SignedInVisit, tables: &[RouteTable]) -> Option<String> {
    let cluster = visit.directory.cluster();
    let firms_with = |table: &RouteTable| {
        cluster.firms.values().filter(|firm| firm.record.route_table.as_ref() == Some(&table.name)).count()
    };
    let checking = tables.iter().filter(|table| table.name != MEMBERS_TABLE && !table.rules.is_empty());
    checking.min_by_key(|table| std::cmp::Reverse(firms_with(table))).map(|table| table.name.clone())
}
