//! The audit trail.

use std::collections::BTreeSet;

use cba_directory::{
    Result,
    audit::{AuditFilter, AuditRecord},
    spreadsheet::Separator,
};
use cba_web::{
    cells,
    kit::{Html, Outcome, Reply, SignedInVisit, html},
};
use serde_json::Value;

use super::common_filters;
use crate::console::{CSV, labels, pickers::Source};

const TARGETS: [&str; 11] =
    ["user", "group", "firm", "grant", "role", "unit", "service-key", "capability", "route-table", "catalog", "policy"];
/// A change with more than this many fields, or characters in one, is folded away.
const INLINE_FIELDS: usize = 3;
const INLINE_CHARS: usize = 120;

fn filter(visit: &SignedInVisit) -> Result<AuditFilter> {
    let (from, to) = visit.query.period()?;
    let (user_id, firm_id) = (visit.query.parse("userId")?, visit.query.parse("firmId")?);
    let (target_type, actor) = (visit.query.optional("targetType"), visit.query.optional("actor"));
    Ok(AuditFilter { target_type, actor, user_id, firm_id, from, to, ..Default::default() })
}

pub async fn list(visit: &SignedInVisit) -> Outcome {
    let records = visit.directory.audit(&visit.actor, &filter(visit)?, &visit.paging()).await?;
    let rows = records.items.iter().map(|record| {
        let actor = record.actor.clone().unwrap_or_else(|| visit.say("audit-someone-else"));
        cells![
            change(visit, record),
            values(visit, record),
            html::lines([actor.into(), html::quiet(record.address.as_ref())]),
            visit.time(record.at)
        ]
    });
    let table = visit.table(&["audit-change", "ui-details", "audit-actor", "ui-time"], rows).paged(records.total);
    let own = [
        visit.select("targetType", "audit-target", visit.terms("target", TARGETS)).or_none("ui-any"),
        visit.text("actor", "audit-actor"),
        Source::Firms.filter(visit, "firmId", "firms-firm").await?,
    ];
    let export = visit.link("ui-export", visit.requery("/audit/export", "page", "")).icon("download");
    visit
        .page("audit-title")
        .lead(visit.say("audit-lead"))
        .action(export.filtered())
        .with(visit.filters("audit-search", own.into_iter().chain(common_filters(visit).await?)))
        .with(table)
        .show()
}

pub async fn export(visit: &SignedInVisit) -> Outcome {
    Reply::file(
        CSV,
        "audit.csv",
        visit
            .directory
            .export_audit(&visit.actor, &filter(visit)?, &visit.paging(), Separator::of_excel(visit.language))
            .await?,
    )
}

pub fn change(visit: &SignedInVisit, record: &AuditRecord) -> Html {
    let firm = record.firm_id.filter(|_| record.target_type != "firm").map(|id| labels::firm_name(visit, id));
    let group = record
        .group_id
        .filter(|_| record.target_type != "group")
        .map(|id| format!("{} {id}", visit.say("groups-group")));
    let about = [Some(record.target.clone()).filter(|target| !target.is_empty()), firm, group];
    html::titled(visit.term("action", &record.action), about.into_iter().flatten().collect::<Vec<_>>().join(" · "))
}

fn values(visit: &SignedInVisit, record: &AuditRecord) -> Html {
    let [old, new] = [&record.old_value, &record.new_value].map(|value| value.as_deref().unwrap_or(&Value::Null));
    let plain = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let names: BTreeSet<_> =
        [old, new].into_iter().filter_map(Value::as_object).flat_map(|fields| fields.keys()).collect();
    let lines = names.into_iter().filter_map(|name| {
        match [old, new].map(|value| value.get(name).filter(|value| !value.is_null()).map(plain)) {
            [None, None] => None,
            [Some(before), after] if !new.is_null() => {
                Some(format!("{name}: {before} → {}", after.as_deref().unwrap_or("—")))
            }
            [before, after] => Some(format!("{name}: {}", after.or(before)?)),
        }
    });
    let mut lines: Vec<_> = lines.collect();
    // A route table is recorded as the list of its rules, of which only those that differ are of interest.
    for (sign, own, other) in [("−", old, new), ("+", new, old)] {
        let differing =
            own.as_array().into_iter().flatten().filter(|item| !other.as_array().is_some_and(|all| all.contains(item)));
        lines.extend(differing.map(|item| format!("{sign} {item}")));
    }
    if lines.len() > INLINE_FIELDS || lines.iter().any(|line| line.len() > INLINE_CHARS) {
        return html::listing(&visit.say("audit-values"), &lines.join("\n"));
    }
    html::quiet(html::lines(lines.into_iter().map(html::code)))
}
