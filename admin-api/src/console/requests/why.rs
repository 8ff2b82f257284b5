//! "Why?": what was decided at the time, and apart from that what would be decided now.

use cba_directory::{
    Result,
    policies::PolicyAnswer,
    requests::{AccessRequest, RequestStatus},
};
use cba_gate::host::{Ending, Retrial};
use cba_policy_sdk::{Cause, UnitRef};
use cba_web::{
    kit::{Html, Link, Outcome, SignedInVisit, Tone, html},
    say,
};
use serde_json::json;

use super::{Case, LIST, answer, page_of, remedies};
use crate::console::{
    cause::{UNSEEN_GRANT, Wording, ending_of},
    grants::sentence,
    labels, roles,
};

const MAX_NAMED_GRANTS: usize = 3;

pub async fn show(visit: &SignedInVisit) -> Outcome {
    let case = Case::named(visit).await?;
    let (attempt, firm) = (&case.attempt, &case.firm);
    let model = visit.directory.firm_model(firm.id).await?;
    let wording = Wording { visit, firm_id: firm.id, model: &model };
    let now = visit.app.gate.retry(attempt).await?;
    let then = Retrial {
        ending: ending_of(attempt),
        is_partial: attempt.policies.iter().any(|answer| !answer.shadow && answer.obligations.is_some()),
        policies: attempt.policies.to_vec(),
    };
    let parts = [
        visit.card("why-then", None, verdict(&wording, &case, &then, ["why-was-allowed", "why-was-refused"]).await?),
        visit.card("why-now", None, verdict(&wording, &case, &now, ["why-would-pass", "why-would-fail"]).await?),
    ];

    let (title, back) = match (&case.request, attempt.allow) {
        (Some(_), _) => (say!(visit, "requests-of", name = case.person()), None),
        (None, true) => (visit.say("why-allowed-title"), Some(visit.link("decisions-title", "/decisions"))),
        (None, false) => {
            (visit.say("why-refused-title"), visit.link("decisions-title", "/decisions").when(firm.rights.administers))
        }
    };
    let list = if firm.rights.administers { LIST.to_owned() } else { firm.at(LIST) };
    let decline = case.open_request().map(|request| format!("{}/decline", page_of(request.refusal_code)));
    let cure = match now.ending {
        Ending::Allowed => answer::closing_form(visit, &case),
        Ending::Denied if !attempt.allow => remedies::offer(&wording, &case).await?,
        _ => Html::default(),
    };
    visit
        .page(title)
        .lead(&firm.name)
        .back(back.unwrap_or_else(|| visit.link("requests-title", list)))
        .action(where_to_mend(visit, &case, &now))
        .action(visit.link("why-grants", firm.at(format!("/grants?assignedTo={}", attempt.user_id))))
        .action(decline.map(|href| visit.link("requests-decline", href).danger()))
        .with(case.request.as_ref().map(|request| standing(visit, request)))
        .with(visit.card("", None, facts(&wording, &case) + details(visit, &case)))
        .with(html::group("columns", parts))
        .with(cure)
        .show()
}

/// `headings` are for an allow and for a refusal.
pub async fn verdict(
    wording: &Wording<'_>,
    case: &Case,
    outcome: &Retrial,
    headings: [&'static str; 2],
) -> Result<Html> {
    let (visit, [allowed, refused]) = (wording.visit, headings);
    let (tone, heading) = match outcome.ending {
        Ending::Allowed => (Tone::Good, allowed),
        Ending::Unknown => (Tone::Plain, ""),
        _ => (Tone::Warning, refused),
    };
    let mut lines = wording.causes(outcome.ending, &as_far_as_seen(visit, case, &outcome.policies).await);
    if outcome.ending == Ending::Allowed {
        lines.extend(outcome.is_partial.then(|| visit.say("explain-partly")));
        let named = outcome.policies.iter().filter(|answer| !answer.shadow).flat_map(|answer| &answer.grants);
        let ids: Vec<_> = named.filter_map(|id| id.parse().ok()).take(MAX_NAMED_GRANTS).collect();
        for id in ids {
            // A policy may name anything, and a grant may have been revoked since.
            if let Some(grant) =
                visit.directory.grant(&visit.actor, id).await.ok().filter(|g| g.firm_id == case.firm.id)
            {
                lines.push(sentence::as_it_stands(visit, &grant).await?);
            }
        }
    }
    let lines = [html::titled(visit.say(heading), "")].into_iter().chain(lines.into_iter().map(Html::from));
    Ok(html::notice(tone, html::lines(lines)))
}

/// A firm's own people read neither an operator's reasons, nor the terms of a grant outside their scopes.
async fn as_far_as_seen(visit: &SignedInVisit, case: &Case, answers: &[PolicyAnswer]) -> Vec<PolicyAnswer> {
    let mut answers = answers.to_vec();
    if case.firm.rights.administers {
        return answers;
    }
    for answer in &mut answers {
        answer.reason = None;
        let Some(cause) = answer.cause.as_mut().filter(|cause| cause.value("grant").is_some()) else { continue };
        let is_seen = match cause.value("grant").and_then(|id| id.parse().ok()) {
            Some(id) => visit.directory.grant(&visit.actor, id).await.is_ok(),
            None => false,
        };
        if !is_seen {
            *cause = Cause::new(UNSEEN_GRANT).with("capability", cause.value("capability"));
        }
    }
    answers
}

fn facts(wording: &Wording<'_>, Case { attempt, request, .. }: &Case) -> Html {
    let (visit, resource) = (wording.visit, attempt.resource());
    let unit = resource.unit.map(|unit| wording.unit_name(&UnitRef { kind: unit.kind, key: unit.key }));
    let amount = resource.amount.and_then(|amount| {
        Some(format!("{}\u{a0}{}", visit.amount(amount.value?), amount.currency.unwrap_or_default()))
    });
    visit.facts([
        ("users-user", labels::spoken(&attempt.username, &attempt.first_name, &attempt.last_name).into()),
        ("why-action", labels::capability_title(visit, &attempt.capability).into()),
        ("units-unit", unit.into()),
        ("routes-amount", amount.into()),
        ("asking-address", (&attempt.path).into()),
        ("ui-time", visit.time(attempt.at)),
        ("asking-code", html::code(attempt.code.map(|code| code.to_string()))),
        ("asking-note", request.as_ref().and_then(|request| request.note.as_ref()).into()),
    ])
}

fn details(visit: &SignedInVisit, Case { attempt, firm, .. }: &Case) -> Html {
    let logged = json!({
        "method": attempt.method, "path": attempt.path, "rule": attempt.rule, "capability": attempt.capability,
        "policies": attempt.policies, "input": attempt.input,
    });
    firm.rights.administers.then(|| html::listing(&visit.say("why-details"), &labels::json(&logged))).into()
}

fn standing(visit: &SignedInVisit, request: &AccessRequest) -> Html {
    let by = request.answered_by.as_deref().filter(|name| *name != cba_directory::Actor::HIDDEN_NAME);
    let by = by.map_or_else(|| visit.say("audit-someone-else"), str::to_owned);
    let time = visit.time_text(request.answered_at.unwrap_or(request.created_at));
    let (tone, text) = match request.status {
        RequestStatus::Open => return visit.notice(Tone::Accent, say!(visit, "requests-is-open", time = time)),
        RequestStatus::Granted => (Tone::Good, say!(visit, "requests-is-granted", name = by, time = time)),
        RequestStatus::Declined => (Tone::Plain, say!(visit, "requests-is-declined", name = by, time = time)),
    };
    let reply = request.reply.as_ref().map(|reply| say!(visit, "asking-reply", reply = reply));
    // The form that was sent is gone, and with it the place where its refusal would stand.
    let too_late = visit.posted.has(answer::REQUEST).then(|| visit.notice(Tone::Bad, "requests-too-late"));
    Html::from(too_late) + html::notice(tone, html::lines([text.into(), reply.into()]))
}

/// For a cause that no grant can remove, and that only a CSA can.
fn where_to_mend(visit: &SignedInVisit, case: &Case, now: &Retrial) -> Option<Link> {
    let link = match now.ending {
        Ending::NoRule => match roles::catalog_of(visit, case.firm.id) {
            Some(table) => visit.link("why-open-table", format!("/route-tables/{table}")),
            None => visit.link("why-choose-table", case.firm.at("/edit")),
        },
        _ => {
            let stands_in_the_way =
                |answer: &&PolicyAnswer| !answer.allow && (!answer.primary || answer.failure.is_some());
            visit.link("why-open-policy", format!("/policies/{}", now.policies.iter().find(stands_in_the_way)?.policy))
        }
    };
    link.when(visit.actor.is_csa())
}
