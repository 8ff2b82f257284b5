//! The audit trail.

use cba_directory::{
    Result,
    audit::{AuditFilter, AuditRecord},
};
use cba_web::kit::{Html, Outcome, Reply, SignedInVisit, html};
use serde_json::{Value, json};

use super::{common_filters, sentence::Narrator};
use crate::console::{CSV, differences::technical, new_sheet, pickers::Source};

const TARGETS: [&str; 13] = [
    "user",
    "group",
    "firm",
    "grant",
    "access-request",
    "role",
    "unit",
    "service-key",
    "capability",
    "route-table",
    "catalog",
    "policy",
    "identity-provider",
];

fn filter(visit: &SignedInVisit) -> Result<AuditFilter> {
    let (from, to) = visit.query.period()?;
    let (user_id, firm_id) = (visit.query.parse("userId")?, visit.query.parse("firmId")?);
    let (target_type, actor) = (visit.query.optional("targetType"), visit.query.optional("actor"));
    Ok(AuditFilter { target_type, actor, user_id, firm_id, from, to, searches_people: true, ..Default::default() })
}

pub async fn list(visit: &SignedInVisit) -> Outcome {
    let records = visit.directory.audit(&visit.actor, &filter(visit)?, &visit.paging()).await?;
    let narrator = Narrator::of(visit, &records.items).await?;
    let entries = records.items.iter().map(|record| {
        let particulars = html::bullets(narrator.particulars(record).into_iter().map(Html::from));
        entry(visit, &narrator, record, particulars + technical(visit, &facts(record)))
    });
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
        .with(visit.table(&[], []).around(entries.collect()).paged(records.total))
        .show()
}

/// The sentences alone.
pub async fn in_brief(visit: &SignedInVisit, records: &[AuditRecord]) -> Result<Html> {
    let narrator = Narrator::of(visit, records).await?;
    let entries = records.iter().map(|record| entry(visit, &narrator, record, Html::default()));
    Ok(visit.table(&[], []).around(entries.collect()).into())
}

fn entry(visit: &SignedInVisit, narrator: &Narrator<'_>, record: &AuditRecord, more: Html) -> Html {
    let said = html::group("told", [html::paragraph(narrator.sentence(record)), more]);
    html::group("entry", [html::titled(narrator.actor(record), visit.time(record.at)), said])
}

fn facts(record: &AuditRecord) -> Value {
    let AuditRecord { action, target_id, address, old_value, new_value, .. } = record;
    json!({"action": action, "targetId": target_id, "address": address, "oldValue": old_value, "newValue": new_value})
}

pub async fn export(visit: &SignedInVisit) -> Outcome {
    let headings = ["ui-time", "audit-actor", "audit-change", "ui-details", "logins-address", "audit-technical"];
    let mut sheet = new_sheet(visit, &headings)?;
    let mut batches = visit.directory.audit_batches(&visit.actor, &filter(visit)?, &visit.paging()).await?;
    while let Some(records) = batches.next_batch().await? {
        let narrator = Narrator::of(visit, &records).await?;
        for record in &records {
            sheet.row([
                visit.time_text(record.at),
                narrator.actor(record),
                narrator.sentence(record),
                narrator.particulars(record).join("\n"),
                record.address.clone().unwrap_or_default(),
                facts(record).to_string(),
            ])?;
        }
    }
    Reply::file(CSV, "audit.csv", sheet.finish()?)
}
