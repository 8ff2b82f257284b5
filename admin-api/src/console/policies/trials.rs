//! Trying a version before it is in force: in shadow, and against the decision log.

use std::collections::BTreeMap;

use cba_directory::policies::{DecisionFilter, DecisionKind, PolicyPatch};
use cba_gate::host::{Effect, ReplayOptions};
use cba_web::{
    cells,
    kit::{Html, Outcome, SignedInVisit, Tone, html},
    say,
};

use super::{frame, named, named_version, steps::update};
use crate::console::{cause, labels, pickers::Source, route_tables::request};

/// Keeps one answer to seconds; the report offers to go on from where it stopped.
const ENTRIES_AT_ONCE: u32 = 10_000;
const LISTED_CASES: usize = 200;

pub async fn shadow_form(visit: &SignedInVisit) -> Outcome {
    let (version, page) = named_version(visit).await?;
    visit
        .ask("policies-shadow", say!(visit, "policies-shadow-question", version = version.version))
        .page("policies-shadow", page)
}

pub async fn start_shadow(visit: &SignedInVisit) -> Outcome {
    update(
        visit,
        PolicyPatch { shadow_version: Some(Some(visit.parameter("version")?)), ..Default::default() },
        "saved",
    )
    .await
}

pub async fn stop_shadow(visit: &SignedInVisit) -> Outcome {
    update(visit, PolicyPatch { shadow_version: Some(None), ..Default::default() }, "saved").await
}

pub async fn disagreements(visit: &SignedInVisit) -> Outcome {
    let (policy, page) = named(visit).await?;
    let filter =
        DecisionFilter { kind: Some(DecisionKind::Shadow), policy: Some(policy.name.clone()), ..Default::default() };
    let records = visit.directory.decisions(&visit.actor, &filter, &visit.paging()).await?;
    let mut rows = Vec::new();
    for record in &records.items {
        let (decision, mut shadows) = (&record.decision, Vec::new());
        for answer in decision.policies.iter().filter(|answer| answer.shadow) {
            let version = html::quiet(format!("{} v{}", answer.policy, answer.version));
            let why = cause::of_refusals(visit, decision.firm_id, std::slice::from_ref(answer)).await?;
            let logged = answer.failure.as_ref().or(answer.reason.as_ref());
            let logged = logged.map(|text| html::listing(&visit.say("why-details"), text));
            let said = html::lines([html::several([labels::verdict(visit, answer.allow), version]), html::quiet(why)]);
            shadows.push(said + Html::from(logged));
        }
        rows.push(cells![
            html::titled(&decision.username, labels::firm_name(visit, decision.firm_id)),
            request(&decision.method, &decision.path),
            labels::verdict(visit, decision.allow),
            shadows.into_iter().collect::<Html>(),
            visit.time(decision.at),
        ]);
    }
    let table =
        visit.table(&["users-user", "decisions-request", "policies-decided", "policies-in-shadow", "ui-time"], rows);
    let running = policy
        .shadow_version
        .map(|version| visit.ask("policies-stop-shadow", say!(visit, "policies-shadow-running", version = version)));
    frame(visit, &policy, &page)
        .with(running)
        .with(table.empty("policies-no-disagreements").paged(records.total))
        .show()
}

pub async fn replay_form(visit: &SignedInVisit) -> Outcome {
    let (version, page) = named_version(visit).await?;
    let fields = [
        visit.output("about", "", visit.say("policies-replay-lead")),
        visit.input("date", "from", "ui-from").half(),
        visit.input("date", "to", "ui-to").half(),
        Source::Firms
            .pick(visit, visit.radios("firmId", "firms-firm", []))
            .await?
            .brief(true)
            .or_none("policies-all-firms"),
    ];
    let title = say!(visit, "policies-replay-of", name = version.name, version = version.version);
    visit.form("policies-replay", fields).busy("policies-replaying").page(title, page)
}

pub async fn replay(visit: &SignedInVisit) -> Outcome {
    let (version, page) = named_version(visit).await?;
    let ((from, to), firm_id) = (visit.posted.period()?, visit.posted.parse("firmId")?);
    let options =
        ReplayOptions { firm_id, from, to, after: visit.posted.parse("after")?, limit: Some(ENTRIES_AT_ONCE) };
    let report = visit.app.gate.replay(&visit.actor, &version.name, version.version, &options).await?;
    let counts = visit.facts([
        ("policies-replayed", report.replayed.into()),
        ("policies-newly-denied", report.newly_denied.into()),
        ("policies-newly-allowed", report.newly_allowed.into()),
        ("policies-obligations-changed", report.obligations_changed.into()),
        ("policies-failed", report.failed.into()),
    ]);

    let mut cases = BTreeMap::new();
    for case in &report.cases {
        cases.entry((case.effect, case.firm_id, &case.username, &case.rule)).or_insert((case, 0_usize)).1 += 1;
    }
    let mut rows = Vec::new();
    for (case, count) in cases.values().take(LISTED_CASES) {
        let tone = match case.effect {
            Effect::Lost => Tone::Bad,
            Effect::Gained => Tone::Good,
            Effect::ObligationsChanged => Tone::Warning,
        };
        let who = html::titled(&case.username, labels::firm_name(visit, case.firm_id));
        let causes = cause::of_refusals(visit, case.firm_id, &case.answers).await?;
        rows.push(cells![
            who,
            html::badge(tone, visit.term("effect", case.effect)),
            html::code(&case.rule),
            *count,
            html::quiet(causes)
        ]);
    }
    let table =
        visit.table(&["users-user", "audit-change", "routes-rule", "policies-requests", "explain-reason"], rows);
    let table = table.empty(if report.replayed == 0 { "policies-nothing-logged" } else { "policies-no-change" });
    let rest = report.next.map(|after| {
        let form = visit
            .ask("ui-continue", say!(visit, "policies-replay-partial", scanned = report.scanned, total = report.total));
        let kept = ["from", "to", "firmId"]
            .into_iter()
            .fold(form, |form, name| form.and(visit.hidden(name, visit.posted.raw(name))));
        Html::from(kept.and(visit.hidden("after", after)).busy("policies-replaying"))
    });
    visit
        .page(say!(visit, "policies-replay-of", name = version.name, version = version.version))
        .back(visit.link(&version.name, &page))
        .action(visit.link("policies-activate", format!("{page}/versions/{}/activate", version.version)).primary())
        .with(rest)
        .with(visit.card("", None, counts))
        .with(table.excerpt(cases.len() as i64, None))
        .show()
}
