//! Coming back from a company's provider. It knows one address, on the sign-in host, which passes the answer on to
//! wherever the trip began, since only there does the browser have the trip's cookie.

use cba_directory::{
    Error, Result,
    identity::providers::{Homecoming, Recognised, SignedOn, Trial},
};
use cba_web::{
    api::Problem,
    kit::{Html, Outcome, Reply, Screen, Tone, Visit, address, html},
    say, screens,
};
use uuid::Uuid;

use super::{sign_in, step_up};

pub fn on_sign_in_host() -> Vec<Screen> {
    screens!(Visit: "/sso/{provider}/callback" => pass_on;)
}

pub fn screens() -> Vec<Screen> {
    screens!(Visit: "/sso/{provider}/finish" => finish;)
}

async fn pass_on(visit: &Visit) -> Outcome {
    let provider: Uuid = visit.parameter("provider")?;
    let (console, next) = match visit.directory.start_of_sign_on(provider, visit.query.raw("state")) {
        Ok(start) => start,
        Err(error) => return refusal(visit, error),
    };
    let page = format!("{}/sso/{provider}/finish", console.as_deref().unwrap_or("/auth"));
    let answer = ["state", "code", "error", "iss"].map(|name| (name, visit.query.raw(name)));
    Reply::go(address(&address(&page, &answer), &[("next", &next)]))
}

async fn finish(visit: &Visit) -> Outcome {
    let (provider, query) = (visit.parameter("provider")?, &visit.query);
    let back = Homecoming {
        provider,
        state: query.raw("state"),
        code: query.raw("code"),
        error: query.raw("error"),
        issuer: query.raw("iss"),
        browser_secret: visit.browser_secret(),
    };
    let outcome = visit.directory.finish_sign_on(visit.who().ok(), back, &visit.origin).await;
    if matches!(outcome, Ok(SignedOn::SignedIn(_)) | Err(_)) {
        visit.app.gate.metrics.count_login(&outcome);
    }
    match outcome {
        Ok(SignedOn::SignedIn(tokens)) => sign_in::go_on(visit, &sign_in::remember(visit, &tokens).await?).await,
        Ok(SignedOn::Linked) => Reply::done(visit.own("/company"), "linked"),
        Ok(SignedOn::SteppedUp) => step_up::go_back(visit).await,
        Ok(SignedOn::Tried(trial)) => report(visit, provider, &trial),
        Err(error) => refusal(visit, error),
    }
}

fn refusal(visit: &Visit, error: Error) -> Outcome {
    let back = if visit.who().is_ok() { "ui-back" } else { "forgot-back" };
    let back = html::several([visit.link(back, visit.own("/login")).primary().into()]);
    let cause = error.detail.render(visit.language);
    visit.message("alert", "company-failed", cause, back).status(Problem::from(error).status).show()
}

/// What a CSA's test sign-in came to.
fn report(visit: &Visit, provider: Uuid, trial: &Trial) -> Outcome {
    let answer = |is_so: bool| Html::from(visit.say(if is_so { "ui-yes" } else { "company-no" }));
    let facts = visit.facts([
        ("users-email", trial.email.as_ref().into()),
        ("company-trial-verified", answer(trial.is_verified)),
        ("company-trial-factor", answer(trial.gave_second_factor)),
    ]);
    visit
        .page("company-trial-title")
        .lead(visit.say("company-trial-lead"))
        .back(visit.link("ui-back", format!("/providers/{provider}")))
        .with(verdict(visit, &trial.outcome))
        .with(visit.card("", None, facts))
        .show()
}

fn verdict(visit: &Visit, outcome: &Result<Recognised>) -> Html {
    match outcome {
        Ok(Recognised::Linked(person) | Recognised::Linkable(person)) => {
            visit.notice(Tone::Good, say!(visit, "company-trial-known", name = person.username))
        }
        Ok(Recognised::Newcomer) => visit.notice(Tone::Good, "company-trial-new"),
        Err(error) => visit
            .notice(Tone::Warning, say!(visit, "company-trial-refused", cause = error.detail.render(visit.language))),
    }
}
