//! "Why was this refused?"

use cba_directory::{Error, Kind, Result, text};
use cba_gate::host::{ExplainRequest, Explanation};
use cba_web::{
    cells,
    kit::{Desk, Html, Input, Outcome, Screen, Tone, html},
    say, screens,
};
use serde_json::value::RawValue;

use super::{firms::InFirm, grants, labels, pickers::Source};

pub fn screens() -> Vec<Screen> {
    screens!(Desk: "/firms/{firm}/explain" => linked, asked;)
}

/// A link from the decision log asks through the query.
async fn linked(d: &Desk) -> Outcome {
    let answer = if d.query.has("path") && !d.is_posted() { answer(d, &d.query).await } else { Ok(Html::default()) };
    match answer {
        Err(error) if matches!(error.kind, Kind::Invalid | Kind::Malformed) => {
            page(d, d.notice(Tone::Bad, error.detail.render(d.language))).await
        }
        answer => page(d, answer?).await,
    }
}

async fn asked(d: &Desk) -> Outcome {
    page(d, answer(d, &d.posted).await?).await
}

async fn page(d: &Desk, answer: Html) -> Outcome {
    let firm = InFirm::administered(d).await?;
    let subject = d.radios("userId", "users-user", []).value(d.query.optional("userId"));
    let fields = [
        d.output("about", "", html::quiet(d.say("explain-lead"))),
        Source::Subjects(firm.id).pick(d, subject).await?.brief(!answer.is_empty()),
        d.text("method", "routes-method")
            .value(d.query.optional("method").or(Some("GET".to_owned())))
            .required()
            .half(),
        d.text("path", "routes-path")
            .value(d.query.optional("path"))
            .attribute("placeholder", "/api/…")
            .required()
            .half(),
        d.area("body", "explain-body").hint("explain-body-hint"),
    ];
    let answer = (!answer.is_empty()).then(|| html::group("stack", [answer]));
    firm.page(d).with(answer).with(d.form("explain-ask", fields)).show()
}

async fn answer(d: &Desk, input: &Input) -> Result<Html> {
    let body = input.optional("body").map(RawValue::from_string).transpose();
    let request = ExplainRequest {
        user_id: input.require("userId")?,
        firm_id: d.parameter("firm")?,
        method: input.text("method"),
        path: input.text("path"),
        body: body.map_err(|cause| Error::invalid("body", text!("malformed-json", cause = cause)))?,
        ..Default::default()
    };
    let Explanation { allow, outcome, reason, path, rule, policies, grants: allowing, obligations, input } =
        d.app.gate.explain(&d.actor, &request).await?;
    let capability = rule.as_ref().map(|rule| labels::capability_title(d, &rule.capability));
    let verdict = [
        Some(d.term("outcome", outcome)),
        capability.filter(|_| outcome == "denied").map(|title| say!(d, "explain-needs", capability = title)),
        obligations.as_ref().map(|_| d.say("explain-partly")),
    ];
    let verdict = d.notice(
        if allow { Tone::Good } else { Tone::Bad },
        verdict.into_iter().flatten().collect::<Vec<_>>().join(" "),
    );
    let facts = d.facts([
        ("decisions-request", super::route_tables::request(&request.method.to_uppercase(), &path)),
        ("routes-rule", html::code(rule.as_ref().map(|rule| rule.label()))),
        ("capabilities-capability", html::code(rule.map(|rule| rule.capability))),
        ("explain-reason", policies.is_empty().then_some(reason).into()),
    ]);
    let rows = policies.iter().map(|answer| {
        let version = [
            Some(say!(d, "policies-numbered", version = answer.version)),
            answer.shadow.then(|| d.say("policies-in-shadow")),
        ];
        let name = html::titled(&answer.policy, version.into_iter().flatten().collect::<Vec<_>>().join(" · "));
        cells![name, labels::verdict(d, answer.allow), answer.failure.as_ref().or(answer.reason.as_ref())]
    });
    let answers = (!policies.is_empty()).then(|| d.table(&["policies-policy", "ui-result", "explain-reason"], rows));
    let obligations = obligations.map(|value| html::listing(&d.say("explain-obligations"), &labels::json(&value)));
    let input = input.and_then(|raw| serde_json::from_str::<serde_json::Value>(raw.get()).ok());
    let input = input.map(|value| html::listing(&d.say("explain-input"), &labels::json(&value)));
    let give = format!("/firms/{}/grants?assignedTo={}", request.firm_id, request.user_id);
    let details = d.card(
        "ui-details",
        Some(d.link("grants-title", give)),
        facts + answers.into() + obligations.into() + input.into(),
    );
    let table = grants::held_table(d, &allowing).await?;
    Ok(verdict + details + (!allowing.is_empty()).then(|| d.card("explain-allowed-by", None, table)).into())
}
