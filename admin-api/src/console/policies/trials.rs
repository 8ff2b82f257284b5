//! Trying a version before it is in force: in shadow, and against the decision log.

use std::collections::BTreeMap;

use cba_directory::policies::{DecisionFilter, DecisionKind, PolicyPatch};
use cba_gate::host::{Effect, ReplayOptions};
use cba_web::{
    cells,
    kit::{Desk, Html, Outcome, Tone, html},
    say,
};

use super::{frame, named, named_version, steps::update};
use crate::console::{labels, pickers::Source, route_tables::request};

/// Keeps one answer to seconds; the report offers to go on from where it stopped.
const ENTRIES_AT_ONCE: u32 = 10_000;
const LISTED_CASES: usize = 200;

pub async fn shadow_form(d: &Desk) -> Outcome {
    let (version, page) = named_version(d).await?;
    d.ask("policies-shadow", say!(d, "policies-shadow-question", version = version.version))
        .page("policies-shadow", page)
}

pub async fn start_shadow(d: &Desk) -> Outcome {
    update(d, PolicyPatch { shadow_version: Some(Some(d.parameter("version")?)), ..Default::default() }, "saved").await
}

pub async fn stop_shadow(d: &Desk) -> Outcome {
    update(d, PolicyPatch { shadow_version: Some(None), ..Default::default() }, "saved").await
}

pub async fn disagreements(d: &Desk) -> Outcome {
    let (policy, page) = named(d).await?;
    let filter =
        DecisionFilter { kind: Some(DecisionKind::Shadow), policy: Some(policy.name.clone()), ..Default::default() };
    let records = d.directory.decisions(&d.actor, &filter, &d.paging()).await?;
    let rows = records.items.iter().map(|record| &record.decision).map(|decision| {
        let shadows = decision.policies.iter().filter(|answer| answer.shadow).map(|answer| {
            let version = html::quiet(format!("{} v{}", answer.policy, answer.version));
            let reason = html::quiet(answer.failure.as_ref().or(answer.reason.as_ref()));
            html::lines([html::several([labels::verdict(d, answer.allow), version]), reason])
        });
        cells![
            html::titled(&decision.username, labels::firm_name(d, decision.firm_id)),
            request(&decision.method, &decision.path),
            labels::verdict(d, decision.allow),
            html::lines(shadows),
            d.time(decision.at),
        ]
    });
    let table =
        d.table(&["users-user", "decisions-request", "policies-decided", "policies-in-shadow", "ui-time"], rows);
    let running = policy
        .shadow_version
        .map(|version| d.ask("policies-stop-shadow", say!(d, "policies-shadow-running", version = version)));
    frame(d, &policy, &page).with(running).with(table.empty("policies-no-disagreements").paged(records.total)).show()
}

pub async fn replay_form(d: &Desk) -> Outcome {
    let (version, page) = named_version(d).await?;
    let fields = [
        d.output("about", "", d.say("policies-replay-lead")),
        d.input("date", "from", "ui-from").half(),
        d.input("date", "to", "ui-to").half(),
        Source::Firms.pick(d, d.radios("firmId", "firms-firm", [])).await?.brief(true).or_none("policies-all-firms"),
    ];
    let title = say!(d, "policies-replay-of", name = version.name, version = version.version);
    d.form("policies-replay", fields).busy("policies-replaying").page(title, page)
}

pub async fn replay(d: &Desk) -> Outcome {
    let (version, page) = named_version(d).await?;
    let ((from, to), firm_id) = (d.posted.period()?, d.posted.parse("firmId")?);
    let options = ReplayOptions { firm_id, from, to, after: d.posted.parse("after")?, limit: Some(ENTRIES_AT_ONCE) };
    let report = d.app.gate.replay(&d.actor, &version.name, version.version, &options).await?;
    let counts = d.facts([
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
    let rows = cases.values().take(LISTED_CASES).map(|(case, count)| {
        let tone = match case.effect {
            Effect::Lost => Tone::Bad,
            Effect::Gained => Tone::Good,
            Effect::ObligationsChanged => Tone::Warning,
        };
        let who = html::titled(&case.username, labels::firm_name(d, case.firm_id));
        cells![
            who,
            html::badge(tone, d.term("effect", case.effect)),
            html::code(&case.rule),
            *count,
            html::quiet(&case.reason)
        ]
    });
    let table = d.table(&["users-user", "audit-change", "routes-rule", "policies-requests", "explain-reason"], rows);
    let table = table.empty(if report.replayed == 0 { "policies-nothing-logged" } else { "policies-no-change" });
    let rest = report.next.map(|after| {
        let form =
            d.ask("ui-continue", say!(d, "policies-replay-partial", scanned = report.scanned, total = report.total));
        let kept =
            ["from", "to", "firmId"].into_iter().fold(form, |form, name| form.and(d.hidden(name, d.posted.raw(name))));
        Html::from(kept.and(d.hidden("after", after)).busy("policies-replaying"))
    });
    d.page(say!(d, "policies-replay-of", name = version.name, version = version.version))
        .back(d.link(&version.name, &page))
        .action(d.link("policies-activate", format!("{page}/versions/{}/activate", version.version)).primary())
        .with(rest)
        .with(d.card("", None, counts))
        .with(table.excerpt(cases.len() as i64, None))
        .show()
}
