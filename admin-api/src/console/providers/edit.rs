//! The form of a provider.

use cba_directory::identity::providers::{NewProvider, Provider, ProviderPatch};
use cba_web::{
    kit::{Field, Outcome, Reply, SignedInVisit},
    say,
};

use super::named;
use crate::console::{
    editing::{Record, editor, version},
    pickers::Source,
};

fn fields<'a>(visit: &'a SignedInVisit, known: Option<&Provider>) -> [Field<'a>; 8] {
    let is_on = |option: fn(&Provider) -> bool| known.is_some_and(option);
    let secret = visit.input("password", "clientSecret", "providers-secret").attribute("autocomplete", "new-password");
    let domains = known.map(|provider| provider.email_domains.join(", "));
    [
        visit.text("name", "ui-name").value(known.map(|p| &p.name)).hint("providers-name-hint").required().half(),
        visit.text("emailDomains", "providers-domains").value(domains).hint("providers-domains-hint").required().half(),
        visit
            .text("issuer", "providers-issuer")
            .value(known.map(|p| &p.issuer))
            .hint("providers-issuer-hint")
            .required(),
        visit.text("clientId", "providers-client").value(known.map(|p| &p.client_id)).required().half(),
        if known.is_some() { secret.hint("providers-secret-hint") } else { secret.required() }.half(),
        visit.toggle("createAccounts", "providers-create", is_on(|p| p.create_accounts)).hint("providers-create-hint"),
        visit.toggle("required", "providers-required", is_on(|p| p.required)).hint("providers-required-hint"),
        visit
            .toggle("trustSecondFactor", "providers-trust", is_on(|p| p.trust_second_factor))
            .hint("providers-trust-hint"),
    ]
}

fn posted_domains(visit: &SignedInVisit) -> Vec<String> {
    let typed = visit.posted.raw("emailDomains").split([' ', ',', ';']);
    typed.filter(|domain| !domain.is_empty()).map(str::to_owned).collect()
}

pub async fn new_form(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_csa()?;
    let group = Source::Groups.pick(visit, visit.radios("groupId", "groups-group", [])).await?;
    visit.form("ui-create", [group].into_iter().chain(fields(visit, None))).page("providers-new", "/providers")
}

pub async fn create(visit: &SignedInVisit) -> Outcome {
    let posted = &visit.posted;
    let new = NewProvider {
        name: posted.text("name"),
        group_id: posted.require("groupId")?,
        issuer: posted.text("issuer"),
        client_id: posted.text("clientId"),
        client_secret: posted.text("clientSecret"),
        email_domains: posted_domains(visit),
        create_accounts: posted.has("createAccounts"),
        required: posted.has("required"),
        trust_second_factor: posted.has("trustSecondFactor"),
    };
    Reply::done(format!("/providers/{}", visit.directory.create_provider(&visit.actor, new).await?.id), "saved")
}

pub async fn form(visit: &SignedInVisit) -> Outcome {
    let (provider, page) = named(visit).await?;
    let form = visit.form("ui-save", fields(visit, Some(&provider))).editing(version(&provider));
    form.page(say!(visit, "ui-editing", name = provider.name), page)
}

pub async fn save(visit: &SignedInVisit) -> Outcome {
    let ((provider, page), posted) = (named(visit).await?, &visit.posted);
    let patch = ProviderPatch {
        name: Some(posted.text("name")),
        issuer: Some(posted.text("issuer")),
        client_id: Some(posted.text("clientId")),
        client_secret: posted.optional("clientSecret"),
        email_domains: Some(posted_domains(visit)),
        create_accounts: Some(posted.has("createAccounts")),
        required: Some(posted.has("required")),
        trust_second_factor: Some(posted.has("trustSecondFactor")),
    };
    visit.directory.update_provider(&editor(visit, Record::Provider(provider.id)), provider.id, patch).await?;
    Reply::done(page, "saved")
}
