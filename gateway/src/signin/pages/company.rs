//! Setting out for a company's provider: to sign in, to link one's account, or to confirm a second factor.

use cba_directory::{
    Error, Result,
    identity::{
        providers::{Errand, OwnProvider},
        sessions::Authenticated,
    },
    text,
};
use cba_web::{
    kit::{Html, Outcome, Reply, Screen, SignedInVisit, Tone, Visit, html},
    say, screens,
};
use uuid::Uuid;

use super::{account::current_password, factors::ask_for_a_recent_one};

pub fn screens() -> Vec<Screen> {
    let open = screens!(Visit:
        "/sso" => address_form, sign_in_by_address;
        "/sso/confirm" => confirm_form, confirm;
    );
    let own = screens!(SignedInVisit:
        "/company" => list, sign_in_again;
        "/company/{provider}/link" => link_form, link;
        "/company/{provider}/unlink" => unlink_form, unlink;
    );
    [open, own].concat()
}

async fn address_form(visit: &Visit) -> Outcome {
    visit.expect_provider()?;
    let email =
        visit.text("email", "company-address").attribute("inputmode", "email").attribute("autocomplete", "email");
    let form = visit.form("ui-continue", [email.attribute("autofocus", "").required()]).cancel(visit.own("/login"));
    visit.page("company-title").lead(visit.say("company-address-lead")).with(form).show()
}

async fn sign_in_by_address(visit: &Visit) -> Outcome {
    let address = visit.posted.raw("email").trim();
    let provider = visit.directory.provider_for(address).await?;
    let provider = provider.ok_or_else(|| Error::invalid("email", text!("no-provider-for-address")))?;
    visit.go_to_provider(provider, Errand::SignIn { address }).await
}

/// Whether a sign-in by password has opened nothing.
pub async fn is_the_only_way(visit: &Visit, who: &Authenticated) -> Result<bool> {
    Ok(who.lacks_a_provider() && visit.directory.all_own_firms(who).await?.is_empty())
}

/// For the list of firms.
pub fn more_firms(visit: &SignedInVisit) -> Option<Html> {
    let link = html::link(visit.own("/company"), visit.say("company-more-firms"));
    visit.who.lacks_a_provider().then(|| html::notice(Tone::Plain, link))
}

/// For the account's page.
pub async fn summary(visit: &SignedInVisit) -> Result<Option<Html>> {
    let providers = visit.directory.own_providers(&visit.who).await?;
    let states = providers.iter().map(|provider| html::several([(&provider.name).into(), state(visit, provider)]));
    let manage = visit.link("factors-manage", visit.own("/company")).when(visit.who.require_no_provider().is_ok());
    Ok((!providers.is_empty()).then(|| visit.card("company-title", manage, html::paragraph(html::lines(states)))))
}

fn state(visit: &Visit, provider: &OwnProvider) -> Html {
    match provider.linked_at {
        Some(_) => visit.badge(Tone::Good, "company-linked"),
        None => visit.badge(Tone::Plain, "company-not-linked"),
    }
}

async fn list(visit: &SignedInVisit) -> Outcome {
    if visit.who.require_no_provider().is_err() {
        return Reply::go(visit.own("/account"));
    }
    visit.expect_provider()?;
    let providers = visit.directory.own_providers(&visit.who).await?;
    let cards = providers.iter().map(|provider| {
        let step = |name: &str| visit.own(&format!("/company/{}/{name}", provider.id));
        let ways = match provider.linked_at {
            Some(_) => [
                visit.form("company-use", [visit.hidden("provider", provider.id)]).into(),
                visit.link("company-unlink", step("unlink")).danger().into(),
            ],
            None => [visit.link("company-link", step("link")).primary().into(), Html::default()],
        };
        let required = provider.required.then(|| html::paragraph(visit.say("company-required")));
        let body = [html::paragraph(state(visit, provider)), required.into(), html::group("ways", ways)];
        visit.card(&provider.name, None, html::group("company", body))
    });
    visit
        .page("company-title")
        .lead(visit.say(if providers.is_empty() { "company-none" } else { "company-lead" }))
        .back(visit.link("account-title", visit.own("/account")))
        .with(cards.collect::<Html>())
        .show()
}

async fn sign_in_again(visit: &SignedInVisit) -> Outcome {
    visit.go_to_provider(visit.posted.require("provider")?, Errand::SignIn { address: &visit.who.person.email }).await
}

async fn named(visit: &SignedInVisit) -> Result<OwnProvider> {
    let (id, providers) = (visit.parameter::<Uuid>("provider")?, visit.directory.own_providers(&visit.who).await?);
    providers.into_iter().find(|provider| provider.id == id).ok_or_else(Error::not_found)
}

async fn link_form(visit: &SignedInVisit) -> Outcome {
    if let Some(detour) = ask_for_a_recent_one(visit).await? {
        return Ok(detour);
    }
    visit.expect_provider()?;
    let lead = say!(visit, "company-link-lead", name = named(visit).await?.name);
    let password = current_password(visit, "password", "factors-password").attribute("autofocus", "");
    visit
        .page("company-link")
        .lead(lead)
        .with(visit.form("ui-continue", [password]).cancel(visit.own("/company")))
        .show()
}

async fn link(visit: &SignedInVisit) -> Outcome {
    let errand = Errand::Link { who: &visit.who, password: visit.posted.raw("password") };
    visit.go_to_provider(named(visit).await?.id, errand).await
}

async fn unlink_form(visit: &SignedInVisit) -> Outcome {
    if let Some(detour) = ask_for_a_recent_one(visit).await? {
        return Ok(detour);
    }
    let question = say!(visit, "company-unlink-question", name = named(visit).await?.name);
    visit.confirm("company-unlink", question, visit.own("/company"))
}

async fn unlink(visit: &SignedInVisit) -> Outcome {
    visit.directory.unlink_own_identity(&visit.who, named(visit).await?.id, &visit.origin).await?;
    Reply::done(visit.own("/company"), "removed")
}

/// Empty unless the session's own provider is trusted for a second factor.
pub async fn step_up_button(visit: &Visit, who: &Authenticated) -> Result<Html> {
    let is_trusted = who.way.provider_id.is_some()
        && visit.directory.own_providers(who).await?.iter().any(|provider| provider.trust_second_factor);
    if !is_trusted {
        return Ok(Html::default());
    }
    visit.expect_provider()?;
    Ok(html::group("ways", [visit.post("company-confirm", visit.own("/sso/confirm")).icon("firm").primary().into()]))
}

async fn confirm_form(visit: &Visit) -> Outcome {
    visit.who()?;
    visit.expect_provider()?;
    visit.page("confirm-title").with(visit.form("company-confirm", []).cancel(visit.own("/step-up"))).show()
}

async fn confirm(visit: &Visit) -> Outcome {
    let who = visit.who()?;
    visit.go_to_provider(who.way.provider_id.ok_or_else(Error::not_found)?, Errand::StepUp(who)).await
}
