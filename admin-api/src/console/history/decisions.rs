//! The decision log, each entry with a way to ask why.

use cba_directory::policies::{DecisionFilter, DecisionKind};
use cba_web::{
    cells,
    kit::{Choice, Outcome, SignedInVisit, Tone, address, html},
};

use super::common_filters;
use crate::console::{labels, pickers::Source, route_tables::request};

pub async fn list(visit: &SignedInVisit) -> Outcome {
    let (from, to) = visit.query.period()?;
    let (firm_id, user_id, allow) =
        (visit.query.parse("firmId")?, visit.query.parse("userId")?, visit.query.parse("allow")?);
    let filter = DecisionFilter { firm_id, user_id, allow, from, to, ..Default::default() };
    let records = visit.directory.decisions(&visit.actor, &filter, &visit.paging()).await?;
    let rows = records.items.iter().map(|record| &record.decision).map(|decision| {
        let question =
            [("userId", &*decision.user_id.to_string()), ("method", &decision.method), ("path", &decision.path)];
        let why = address(&format!("/firms/{}/explain", decision.firm_id), &question);
        let disputed =
            (decision.kind == DecisionKind::Shadow).then(|| visit.badge(Tone::Warning, "decisions-disputed"));
        let refusing = decision.policies.iter().find(|answer| !answer.shadow && !answer.allow);
        let reason = refusing.and_then(|answer| answer.failure.as_ref().or(answer.reason.as_ref()));
        cells![
            html::titled(&decision.username, labels::firm_name(visit, decision.firm_id)),
            html::lines([request(&decision.method, &decision.path), html::quiet(reason)]),
            html::several([labels::verdict(visit, decision.allow), disputed.into()]),
            visit.time(decision.at),
            visit.link("decisions-why", why),
        ]
    });
    let table =
        visit.table(&["users-user", "decisions-request", "ui-result", "ui-time", ""], rows).empty("decisions-none");
    let results =
        [Choice::new(false, visit.say("decisions-refused")), Choice::new(true, visit.say("decisions-allowed"))];
    let own = [
        visit.select("allow", "ui-result", results).or_none("ui-any"),
        Source::Firms.filter(visit, "firmId", "firms-firm").await?,
    ];
    visit
        .page("decisions-title")
        .lead(visit.say("decisions-lead"))
        .with(visit.filters("decisions-search", own.into_iter().chain(common_filters(visit).await?)))
        .with(table.paged(records.total))
        .show()
}
