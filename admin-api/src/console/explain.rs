//! How a request would be decided now, without making it.

use cba_directory::{Error, Kind, Result, text};
use cba_gate::host::{ExplainRequest, Explanation};
use cba_web::{
    kit::{Html, Input, Outcome, Screen, SignedInVisit, Tone, html},
    screens,
};
use serde_json::value::RawValue;

use super::{cause::Wording, firms::InFirm, grants, labels, pickers::Source};

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit: "/firms/{firm}/explain" => linked, asked;)
}

/// A link may ask through the query.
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
    let explanation = visit.app.gate.explain(&visit.actor, &request).await?;
    let Explanation { allow, outcome, rule, policies, grants: allowing, obligations, .. } = &explanation;
    let model = visit.directory.firm_model(request.firm_id).await?;
    let mut lines = vec![visit.say(if *allow { "explain-allowed" } else { "explain-refused" })];
    lines.extend(Wording { visit, firm_id: request.firm_id, model: &model }.causes(*outcome, policies));
    lines.extend(obligations.as_ref().map(|_| visit.say("explain-partly")));
    let verdict =
        html::notice(if *allow { Tone::Good } else { Tone::Bad }, html::lines(lines.into_iter().map(Html::from)));
    let facts = visit.facts([
        ("decisions-request", super::route_tables::request(&request.method.to_uppercase(), &explanation.path)),
        ("why-action", rule.as_ref().map(|rule| labels::capability_title(visit, &rule.capability)).into()),
    ]);
    let whole = html::listing(&visit.say("why-details"), &labels::json(&serde_json::json!(explanation)));
    let give = format!("/firms/{}/grants?assignedTo={}", request.firm_id, request.user_id);
    let details = visit.card("ui-details", Some(visit.link("grants-title", give)), facts + whole);
    let table = grants::held_table(visit, allowing).await?;
    Ok(verdict + details + (!allowing.is_empty()).then(|| visit.card("explain-allowed-by", None, table)).into())
}
