//! "Why was this refused?"

use cba_directory::{Error, Kind, Result, text};
use cba_gate::host::{ExplainRequest, Explanation};
use cba_web::{
    cells,
    kit::{Html, Input, Outcome, Screen, SignedInVisit, Tone, html},
    say, screens,
};
use serde_json::value::RawValue;

use super::{firms::InFirm, grants, labels, pickers::Source};

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit: "/firms/{firm}/explain" => linked, asked;)
}

/// A link from the decision log asks through the query.
async fn linked(visit: &SignedInVisit) -> Outcome {
    let answer = if visit.query.has("path") && !visit.is_posted() {
        answer(visit, &visit.query).await
    } else {
        Ok(Html::default())
    };
    match answer {
        Err(error) if matches!(error.kind, Kind::Invalid | Kind::Malformed) => {
            page(visit, visit.notice(Tone::Bad, error.detail.render(visit.language))).await
        }
        answer => page(visit, answer?).await,
    }
}

async fn asked(visit: &SignedInVisit) -> Outcome {
    page(visit, answer(visit, &visit.posted).await?).await
}

async fn page(visit: &SignedInVisit, answer: Html) -> Outcome {
    let firm = InFirm::administered(visit).await?;
    let subject = visit.radios("userId", "users-user", []).value(visit.query.optional("userId"));
    let fields = [
        visit.output("about", "", html::quiet(visit.say("explain-lead"))),
        Source::Subjects(firm.id).pick(visit, subject).await?.brief(!answer.is_empty()),
        visit
            .text("method", "routes-method")
            .value(visit.query.optional("method").or(Some("GET".to_owned())))
            .required()
            .half(),
        visit
            .text("path", "routes-path")
            .value(visit.query.optional("path"))
            .attribute("placeholder", "/api/…")
            .required()
            .half(),
        visit.area("body", "explain-body").hint("explain-body-hint"),
    ];
    let answer = (!answer.is_empty()).then(|| html::group("stack", [answer]));
    firm.page(visit).with(answer).with(visit.form("explain-ask", fields)).show()
}

async fn answer(visit: &SignedInVisit, input: &Input) -> Result<Html> {
    let body = input.optional("body").map(RawValue::from_string).transpose();
    let request = ExplainRequest {
        user_id: input.require("userId")?,
        firm_id: visit.parameter("firm")?,
        method: input.text("method"),
        path: input.text("path"),
        body: body.map_err(|cause| Error::invalid("body", text!("malformed-json", cause = cause)))?,
        ..Default::default()
    };
    let Explanation { allow, outcome, reason, path, rule, policies, grants: allowing, obligations, input } =
        visit.app.gate.explain(&visit.actor, &request).await?;
    let capability = rule.as_ref().map(|rule| labels::capability_title(visit, &rule.capability));
    let verdict = [
        Some(visit.term("outcome", outcome)),
        capability.filter(|_| outcome == "denied").map(|title| say!(visit, "explain-needs", capability = title)),
        obligations.as_ref().map(|_| visit.say("explain-partly")),
    ];
    let verdict = visit.notice(
        if allow { Tone::Good } else { Tone::Bad },
        verdict.into_iter().flatten().collect::<Vec<_>>().join(" "),
    );
    let facts = visit.facts([
        ("decisions-request", super::route_tables::request(&request.method.to_uppercase(), &path)),
        ("routes-rule", html::code(rule.as_ref().map(|rule| rule.label()))),
        ("capabilities-capability", html::code(rule.map(|rule| rule.capability))),
        ("explain-reason", policies.is_empty().then_some(reason).into()),
    ]);
    let rows = policies.iter().map(|answer| {
        let version = [
            Some(say!(visit, "policies-numbered", version = answer.version)),
            answer.shadow.then(|| visit.say("policies-in-shadow")),
        ];
        let name = html::titled(&answer.policy, version.into_iter().flatten().collect::<Vec<_>>().join(" · "));
        cells![name, labels::verdict(visit, answer.allow), answer.failure.as_ref().or(answer.reason.as_ref())]
    });
    let answers =
        (!policies.is_empty()).then(|| visit.table(&["policies-policy", "ui-result", "explain-reason"], rows));
    let obligations = obligations.map(|value| html::listing(&visit.say("explain-obligations"), &labels::json(&value)));
    let input = input.and_then(|raw| serde_json::from_str::<serde_json::Value>(raw.get()).ok());
    let input = input.map(|value| html::listing(&visit.say("explain-input"), &labels::json(&value)));
    let give = format!("/firms/{}/grants?assignedTo={}", request.firm_id, request.user_id);
    let details = visit.card(
        "ui-details",
        Some(visit.link("grants-title", give)),
        facts + answers.into() + obligations.into() + input.into(),
    );
    let table = grants::held_table(visit, &allowing).await?;
    Ok(verdict + details + (!allowing.is_empty()).then(|| visit.card("explain-allowed-by", None, table)).into())
}
