//! The decision log, each entry with a way to ask why.

use cba_directory::policies::{Attempt, DecisionFilter, DecisionKind};
use cba_web::{
    cells,
    kit::{Choice, Html, Outcome, SignedInVisit, Tone, html},
};

use super::common_filters;
use crate::console::{
    cause::{Wording, ending_of},
    labels,
    pickers::Source,
    route_tables::request,
};

pub async fn list(visit: &SignedInVisit) -> Outcome {
    let (from, to) = visit.query.period()?;
    let (firm_id, user_id, allow) =
        (visit.query.parse("firmId")?, visit.query.parse("userId")?, visit.query.parse("allow")?);
    let filter = DecisionFilter { firm_id, user_id, allow, from, to, ..Default::default() };
    let records = visit.directory.decisions(&visit.actor, &filter, &visit.paging()).await?;
    let mut rows = Vec::new();
    for record in &records.items {
        let (decision, attempt) = (&record.decision, Attempt::from(&record.decision));
        let model = visit.directory.firm_model(decision.firm_id).await?;
        let causes =
            Wording { visit, firm_id: decision.firm_id, model: &model }.causes(ending_of(&attempt), &attempt.policies);
        let asked = [
            labels::capability_title(visit, &decision.capability).into(),
            html::quiet((!decision.method.is_empty()).then(|| request(&decision.method, &decision.path))),
            html::quiet(Html::from(causes.join(" "))),
        ];
        let disputed =
            (decision.kind == DecisionKind::Shadow).then(|| visit.badge(Tone::Warning, "decisions-disputed"));
        rows.push(cells![
            html::titled(&decision.username, labels::firm_name(visit, decision.firm_id)),
            html::lines(asked),
            html::several([labels::verdict(visit, decision.allow), disputed.into()]),
            html::lines([visit.time(decision.at), html::quiet(html::code(attempt.code.map(|code| code.to_string())))]),
            visit.link("decisions-why", format!("/decisions/{}", record.id)),
        ]);
    }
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
