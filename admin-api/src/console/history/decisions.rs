//! The decision log, each entry with a way to ask why.

use cba_directory::policies::{DecisionFilter, DecisionKind};
use cba_web::{
    cells,
    kit::{Choice, Desk, Outcome, Tone, address, html},
};

use super::common_filters;
use crate::console::{labels, pickers::Source, route_tables::request};

pub async fn list(d: &Desk) -> Outcome {
    let (from, to) = d.query.period()?;
    let (firm_id, user_id, allow) = (d.query.parse("firmId")?, d.query.parse("userId")?, d.query.parse("allow")?);
    let filter = DecisionFilter { firm_id, user_id, allow, from, to, ..Default::default() };
    let records = d.directory.decisions(&d.actor, &filter, &d.paging()).await?;
    let rows = records.items.iter().map(|record| &record.decision).map(|decision| {
        let question =
            [("userId", &*decision.user_id.to_string()), ("method", &decision.method), ("path", &decision.path)];
        let why = address(&format!("/firms/{}/explain", decision.firm_id), &question);
        let disputed = (decision.kind == DecisionKind::Shadow).then(|| d.badge(Tone::Warning, "decisions-disputed"));
        let refusing = decision.policies.iter().find(|answer| !answer.shadow && !answer.allow);
        let reason = refusing.and_then(|answer| answer.failure.as_ref().or(answer.reason.as_ref()));
        cells![
            html::titled(&decision.username, labels::firm_name(d, decision.firm_id)),
            html::lines([request(&decision.method, &decision.path), html::quiet(reason)]),
            html::several([labels::verdict(d, decision.allow), disputed.into()]),
            d.time(decision.at),
            d.link("decisions-why", why),
        ]
    });
    let table = d.table(&["users-user", "decisions-request", "ui-result", "ui-time", ""], rows).empty("decisions-none");
    let results = [Choice::new(false, d.say("decisions-refused")), Choice::new(true, d.say("decisions-allowed"))];
    let own = [
        d.select("allow", "ui-result", results).or_none("ui-any"),
        Source::Firms.filter(d, "firmId", "firms-firm").await?,
    ];
    d.page("decisions-title")
        .lead(d.say("decisions-lead"))
        .with(d.filters("decisions-search", own.into_iter().chain(common_filters(d).await?)))
        .with(table.paged(records.total))
        .show()
}
