//! One's own second factors: the list, removing one, and new recovery codes.

use cba_directory::{
    Error, Result,
    identity::{
        factors::{Factor, FactorKind, RecoveryCodes},
        sessions::STEP_UP_REQUIRED,
    },
};
use cba_web::{
    cells,
    kit::{Html, Link, Outcome, Reply, Screen, SignedInVisit, Tone, Visit, address, html},
    say, screens,
};

/// With no more recovery codes than this, the list advises new ones.
const FEW_CODES: i64 = 3;

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/factors" => list;
        "/factors/codes" => renew_form, renew;
        "/factors/{id}/remove" => remove_form, remove;
    )
}

/// For the account's page.
pub async fn summary(visit: &SignedInVisit) -> Result<Html> {
    let is_on = !visit.directory.own_factors(&visit.who).await?.is_empty();
    let link =
        visit.link(if is_on { "factors-manage" } else { "factors-set-up" }, visit.own("/factors")).icon("shield");
    let state = if is_on { visit.badge(Tone::Good, "factors-on") } else { visit.badge(Tone::Warning, "factors-off") };
    let state = html::paragraph(html::several([state, visit.say("factors-lead").into()]));
    Ok(visit.card("factors-title", link.when(visit.who.require_no_provider().is_ok()), state))
}

/// `Some` is the detour to the prompt, from which the person comes back to this page.
pub async fn ask_for_a_recent_one(visit: &Visit) -> Result<Option<Reply>> {
    match visit.directory.check_may_change_factors(visit.who()?).await {
        Err(error) if error.code == STEP_UP_REQUIRED => {
            let (prompt, here) = (format!("{}/step-up", visit.place().root()), visit.requery(visit.path(), "", ""));
            Reply::go(address(&prompt, &[("next", &here)])).map(Some)
        }
        checked => checked.map(|()| None),
    }
}

fn name_of(visit: &Visit, factor: &Factor) -> String {
    factor.name.clone().unwrap_or_else(|| visit.term("factor", factor.kind))
}

async fn list(visit: &SignedInVisit) -> Outcome {
    visit.who.require_no_provider()?;
    let factors = visit.directory.own_factors(&visit.who).await?;
    let rows = factors.items.iter().map(|factor| {
        let last_used = visit.time_text(factor.last_used_at.unwrap_or(factor.created_at));
        cells![
            html::titled(name_of(visit, factor), format!("{}: {last_used}", visit.say("factors-last-used"))),
            visit.link("ui-remove", visit.own(&format!("/factors/{}/remove", factor.id))).danger(),
        ]
    });
    let left = factors.recovery_codes_left;
    let codes = visit.facts([("factors-codes-left", left.into())])
        + Html::from((left <= FEW_CODES).then(|| visit.notice(Tone::Warning, "factors-few-codes")));
    let renew = visit.link("factors-new-codes", visit.own("/factors/codes"));
    let app = if factors.has(FactorKind::Totp) { "factors-replace-app" } else { "factors-add-app" };
    visit
        .page("factors-title")
        .lead(visit.say("factors-lead"))
        .back(visit.link("account-title", visit.own("/account")))
        .action(visit.link(app, visit.own("/factors/app")).icon("plus"))
        .action(
            visit
                .link("factors-add-passkey", visit.own("/factors/passkey"))
                .icon("key")
                .when(visit.passkey_door().is_some()),
        )
        .with(visit.table(&["factors-title", ""], rows).empty("factors-none"))
        .with((!factors.is_empty()).then(|| visit.card("factors-codes", Some(renew), codes)))
        .show()
}

async fn remove_form(visit: &SignedInVisit) -> Outcome {
    if let Some(detour) = ask_for_a_recent_one(visit).await? {
        return Ok(detour);
    }
    let (id, factors) = (visit.parameter::<uuid::Uuid>("id")?, visit.directory.own_factors(&visit.who).await?);
    let factor = factors.items.iter().find(|factor| factor.id == id).ok_or_else(Error::not_found)?;
    let question = if factors.total == 1 { "factors-remove-last" } else { "factors-remove-question" };
    visit.confirm("ui-remove", say!(visit, question, name = name_of(visit, factor)), visit.own("/factors"))
}

async fn remove(visit: &SignedInVisit) -> Outcome {
    visit.directory.remove_factor(&visit.who, visit.parameter("id")?, &visit.origin).await?;
    Reply::done(visit.own("/factors"), "removed")
}

async fn renew_form(visit: &SignedInVisit) -> Outcome {
    if let Some(detour) = ask_for_a_recent_one(visit).await? {
        return Ok(detour);
    }
    visit.ask("factors-new-codes", visit.say("factors-new-codes-question")).page("factors-codes", visit.own("/factors"))
}

async fn renew(visit: &SignedInVisit) -> Outcome {
    let codes = visit.directory.renew_recovery_codes(&visit.who, &visit.origin).await?;
    show_codes(visit, &codes, visit.link("factors-codes-kept", visit.own("/factors")))
}

pub fn show_codes(visit: &Visit, codes: &RecoveryCodes, onward: Link) -> Outcome {
    visit
        .page("factors-codes")
        .lead(visit.say("factors-codes-lead"))
        .with(visit.notice(Tone::Warning, "factors-codes-once"))
        .with(html::group("codes", [visit.secret(&codes.recovery_codes.join("\n"))]))
        .with(html::group("ways", [onward.primary().into()]))
        .show()
}
