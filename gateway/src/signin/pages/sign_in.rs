//! The sign-in page: a password, then a second factor where there is one, or a passkey alone, or a company address.

use cba_directory::{
    Result,
    identity::{
        factors::{FactorKind, Proof},
        providers::Errand,
        sessions::{Authenticated, SignedIn},
        signin::{Login, SecondStep},
        tokens::TokenKind,
    },
};
use cba_web::{
    kit::{Outcome, Prompting, Reply, Screen, Tone, Visit, html},
    say, screens,
};

use super::{
    account::{UNSAVED, current_password},
    company,
    step_up::{posted_proof, prompt, require_passkey_door},
};

pub fn screens() -> Vec<Screen> {
    screens!(Visit: "/login" => form, sign_in;)
}

async fn form(visit: &Visit) -> Outcome {
    if let Some(who) = visit.who().ok().filter(|_| !visit.is_posted()) {
        if !visit.query.has(UNSAVED) {
            return visit.place().resume(visit, who).await;
        }
        let onward = html::several([visit.link("ui-continue", visit.own("/login")).primary().into()]);
        return visit.message("alert", "account-unsaved-title", "account-unsaved-retry", onward).show();
    }
    match visit.directory.second_step(visit.posted.raw("ticket")).await {
        Ok(step) => second_step(visit, &step).await,
        Err(_) => first_step(visit).await,
    }
}

async fn first_step(visit: &Visit) -> Outcome {
    let is_public = visit.place().shares_origin();
    let name = visit.text("username", "account-name").attribute("autocomplete", "username");
    let name = name.attribute("autocapitalize", "none").attribute("spellcheck", "false").required();
    // Passwords can still be typed while the database is away.
    let has_providers = visit.door().is_some() && visit.directory.has_providers().await.unwrap_or(false);
    let password = if has_providers {
        visit.expect_provider()?;
        visit.input("password", "password", "account-password").attribute("autocomplete", "current-password")
    } else {
        current_password(visit, "password", "account-password")
    };
    let company =
        has_providers.then(|| html::group("ways", [visit.link("company-use", visit.own("/sso")).icon("firm").into()]));
    let fields = match visit.posted.has("username") {
        true => [name, password.attribute("autofocus", "")],
        false => [name.attribute("autofocus", ""), password],
    };
    let any_passkey = visit.passkey_door().map(|door| visit.directory.ask_for_any_passkey(&door)).transpose()?;
    let passkey =
        any_passkey.map(|asked| visit.passkey_form("passkey-use", &asked, Prompting::Offered, &[("passkeyOf", "")]));
    let forgotten =
        is_public.then(|| html::paragraph(html::link(visit.own("/forgot-password"), visit.say("forgot-link"))));
    let unsaved = visit.query.has(UNSAVED).then(|| visit.notice(Tone::Warning, "account-unsaved"));
    let lead = visit.say(if is_public { "account-sign-in-lead" } else { "account-console-lead" });
    visit
        .page("account-sign-in-title")
        .lead(lead)
        .with(unsaved)
        .with(visit.form("account-sign-in", fields))
        .with(passkey)
        .with(company)
        .with(forgotten)
        .show()
}

async fn second_step(visit: &Visit, SecondStep { ticket, username, methods }: &SecondStep) -> Outcome {
    let has = |kind| methods.contains(&kind);
    let ways = prompt(visit, username, has(FactorKind::Totp), has(FactorKind::Passkey), &[("ticket", ticket)]).await?;
    visit
        .page("confirm-title")
        .lead(say!(visit, "confirm-sign-in-lead", name = username))
        .with(ways)
        .with(html::paragraph(html::quiet(visit.say("confirm-lost"))))
        .with(html::paragraph(html::link(visit.own("/login"), visit.say("forgot-back"))))
        .show()
}

async fn named_passkey(visit: &Visit, name: &str) -> Outcome {
    let asked = visit.directory.ask_for_passkey_of(&require_passkey_door(visit)?, name).await?;
    visit
        .page("passkey-use")
        .lead(say!(visit, "passkey-of", name = name))
        .with(visit.passkey_form("passkey-use", &asked, Prompting::Awaited, &[]))
        .with(html::paragraph(html::link(visit.own("/login"), visit.say("forgot-back"))))
        .show()
}

async fn sign_in(visit: &Visit) -> Outcome {
    let (directory, posted, origin, door) = (&visit.directory, &visit.posted, &visit.origin, visit.passkey_door());
    if posted.raw("password").is_empty()
        && let Some(provider) = directory.provider_for(posted.raw("username")).await?
    {
        return visit.go_to_provider(provider, Errand::SignIn { address: posted.raw("username").trim() }).await;
    }
    let outcome = match posted_proof(visit, door.as_ref()) {
        proof if posted.has("ticket") => directory.finish_login(posted.raw("ticket"), proof, origin).await,
        Proof::Passkey(answer) => directory.login_by_passkey(answer, origin).await,
        Proof::Code(_) if posted.has("passkeyOf") => return named_passkey(visit, posted.raw("passkeyOf").trim()).await,
        Proof::Code(code) => {
            match directory.login(posted.raw("username"), posted.raw("password"), Some(code), origin).await {
                Ok(Login::Halfway(step)) => return second_step(visit, &step).await,
                Ok(Login::Done(tokens)) => Ok(*tokens),
                Err(refusal) => Err(refusal),
            }
        }
    };
    visit.app.gate.metrics.count_login(&outcome);
    go_on(visit, &remember(visit, &outcome?).await?).await
}

/// Gives the session that this browser has from now on.
pub async fn remember(visit: &Visit, tokens: &SignedIn) -> Result<Authenticated> {
    let directory = &visit.directory;
    let fresh = directory.authenticate(&tokens.cluster_token, &[TokenKind::Cluster]).await?;
    if let Ok(former) = visit.who() {
        // The other tabs go on with the session that they have, unless the two reach different firms.
        if former.person.id == fresh.person.id && former.way.provider_id.or(fresh.way.provider_id).is_none() {
            directory.carry_on(former, &fresh, &visit.origin).await?;
            return directory.look_again(former).await;
        }
        // Its cookies are about to be replaced, and nobody could end it afterwards.
        directory.logout(former, &visit.origin).await?;
    }
    visit.place().remember(visit, tokens);
    Ok(fresh)
}

/// To whatever the session still lacks, and otherwise to work.
pub async fn go_on(visit: &Visit, who: &Authenticated) -> Outcome {
    if who.must_change_password {
        Reply::go(visit.own("/password"))
    } else if who.must_give_factor {
        Reply::go(visit.own("/step-up"))
    } else if company::is_the_only_way(visit, who).await? {
        Reply::go(visit.own("/company"))
    } else {
        visit.place().onward(visit, who).await
    }
}
