//! The audit trail.

use std::collections::BTreeSet;

use cba_directory::{
    Result,
    audit::{AuditFilter, AuditRecord},
    spreadsheet::Separator,
};
use cba_web::{
    cells,
    kit::{Desk, Html, Outcome, Reply, html},
};
use serde_json::Value;

use super::common_filters;
use crate::console::{CSV, labels, pickers::Source};

const TARGETS: [&str; 11] =
    ["user", "group", "firm", "grant", "role", "unit", "service-key", "capability", "route-table", "catalog", "policy"];
/// A change with more than this many fields, or characters in one, is folded away.
const INLINE_FIELDS: usize = 3;
const INLINE_CHARS: usize = 120;

fn filter(d: &Desk) -> Result<AuditFilter> {
    let (from, to) = d.query.period()?;
    let (user_id, firm_id) = (d.query.parse("userId")?, d.query.parse("firmId")?);
    let (target_type, actor) = (d.query.optional("targetType"), d.query.optional("actor"));
    Ok(AuditFilter { target_type, actor, user_id, firm_id, from, to, ..Default::default() })
}

pub async fn list(d: &Desk) -> Outcome {
    let records = d.directory.audit(&d.actor, &filter(d)?, &d.paging()).await?;
    let rows = records.items.iter().map(|record| {
        let actor = record.actor.clone().unwrap_or_else(|| d.say("audit-someone-else"));
        cells![
            change(d, record),
            values(d, record),
            html::lines([actor.into(), html::quiet(record.address.as_ref())]),
            d.time(record.at)
        ]
    });
    let table = d.table(&["audit-change", "ui-details", "audit-actor", "ui-time"], rows).paged(records.total);
    let own = [
        d.select("targetType", "audit-target", d.terms("target", TARGETS)).or_none("ui-any"),
        d.text("actor", "audit-actor"),
        Source::Firms.filter(d, "firmId", "firms-firm").await?,
    ];
    let export = d.link("ui-export", d.requery("/audit/export", "page", "")).icon("download");
    d.page("audit-title")
        .lead(d.say("audit-lead"))
        .action(export.filtered())
        .with(d.filters("audit-search", own.into_iter().chain(common_filters(d).await?)))
        .with(table)
        .show()
}

pub async fn export(d: &Desk) -> Outcome {
    Reply::file(
        CSV,
        "audit.csv",
        d.directory.export_audit(&d.actor, &filter(d)?, &d.paging(), Separator::of_excel(d.language)).await?,
    )
}

pub fn change(d: &Desk, record: &AuditRecord) -> Html {
    let firm = record.firm_id.filter(|_| record.target_type != "firm").map(|id| labels::firm_name(d, id));
    let group =
        record.group_id.filter(|_| record.target_type != "group").map(|id| format!("{} {id}", d.say("groups-group")));
    let about = [Some(record.target.clone()).filter(|target| !target.is_empty()), firm, group];
    html::titled(d.term("action", &record.action), about.into_iter().flatten().collect::<Vec<_>>().join(" · "))
}

fn values(d: &Desk, record: &AuditRecord) -> Html {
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
        return html::listing(&d.say("audit-values"), &lines.join("\n"));
    }
    html::quiet(html::lines(lines.into_iter().map(html::code)))
}
