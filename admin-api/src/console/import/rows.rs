//! A report's rows: their faults, and every value that is stored for them.

use std::collections::BTreeMap;

use cba_directory::import::{RowFault, RowReport, column_title, reader::Column};
use cba_web::{
    cells,
    kit::{Html, SignedInVisit, Tone, html},
    say,
};

use crate::console::labels;

const HEADINGS: [&str; 12] = [
    "import-position",
    "users-first-name",
    "users-last-name",
    "users-username",
    "users-email",
    "users-phone",
    "groups-group",
    "roles-role",
    "people-place",
    "grants-team",
    "mapping-profile",
    "mapping-korid",
];

pub fn faults<'a>(visit: &SignedInVisit, rows: impl Iterator<Item = &'a RowReport>) -> Html {
    let fault = |RowFault { field, message }: &RowFault| {
        let column = Column::named(field).map(|column| html::badge(Tone::Bad, column_title(column, visit.language)));
        html::several([column.into(), message.into()])
    };
    let rows = rows.map(|row| {
        cells![position(visit, row), html::titled(&row.username, &row.email), html::lines(row.errors.iter().map(fault))]
    });
    visit.table(&["import-position", "users-user", "import-fault"], rows).into()
}

/// Without the columns that no row fills.
pub fn values<'a>(visit: &SignedInVisit, rows: impl Iterator<Item = &'a RowReport>) -> Html {
    let rows: Vec<_> = rows.map(|row| cells_of(visit, row)).collect();
    let is_used = |index: usize| rows.iter().any(|row| row.get(index).is_some_and(|cell| !cell.is_empty()));
    let used: Vec<_> = (0..HEADINGS.len()).filter(|index| is_used(*index)).collect();
    let headings: Vec<_> = used.iter().filter_map(|index| HEADINGS.get(*index).copied()).collect();
    let shown = rows.iter().map(|row| used.iter().filter_map(|index| row.get(*index).cloned()).collect());
    html::group("preview-rows", [visit.table(&headings, shown).into()])
}

fn cells_of(visit: &SignedInVisit, row: &RowReport) -> Vec<Html> {
    let values = &row.values;
    let scope =
        values.scope.clone().or_else(|| values.firm.as_ref().map(|firm| say!(visit, "import-whole-firm", firm = firm)));
    let by_firm = |numbers: &BTreeMap<i64, i64>| {
        html::lines(
            numbers.iter().map(|(firm, number)| format!("{}: {number}", labels::firm_name(visit, *firm)).into()),
        )
    };
    cells![
        position(visit, row),
        values.first_name.as_ref(),
        values.last_name.as_ref(),
        &row.username,
        &row.email,
        values.phone.as_ref(),
        html::lines(values.groups.iter().map(Html::from)),
        values.role.as_ref().map(|role| html::titled(role, scope)),
        values.location.as_ref(),
        values.team.as_ref(),
        by_firm(&values.profiles),
        by_firm(&values.korids),
    ]
}

fn position(visit: &SignedInVisit, row: &RowReport) -> Html {
    html::titled(format!("#{}", row.position), row.line.map(|line| say!(visit, "import-line", line = line)))
}
