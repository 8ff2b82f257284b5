//! Customers' own identity providers.

mod edit;
pub(super) mod links;

use cba_directory::{
    Result,
    identity::providers::{Errand, Provider},
};
use cba_web::{
    cells,
    kit::{Html, Outcome, Reply, Screen, SignedInVisit, Tone, html},
    say, screens,
};

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/providers" => list;
        "/providers/new" => edit::new_form, edit::create;
        "/providers/{provider}" => show, try_out;
        "/providers/{provider}/edit" => edit::form, edit::save;
        "/providers/{provider}/delete" => delete_form, delete;
        "/users/{user}/unlink" => links::unlink_form, links::unlink;
    )
}

/// The provider that the path names, and the address of its page.
async fn named(visit: &SignedInVisit) -> Result<(Provider, String)> {
    let provider = visit.directory.provider(&visit.actor, visit.parameter("provider")?).await?;
    let page = format!("/providers/{}", provider.id);
    Ok((provider, page))
}

async fn group_link(visit: &SignedInVisit, provider: &Provider) -> Result<Html> {
    let group = visit.directory.group(&visit.actor, provider.group_id).await?;
    Ok(html::link(format!("/groups/{}", group.id), group.name))
}

fn options(visit: &SignedInVisit, provider: &Provider) -> Html {
    let all = [
        (provider.required, "providers-required"),
        (provider.create_accounts, "providers-create"),
        (provider.trust_second_factor, "providers-trust"),
    ];
    html::lines(all.into_iter().filter(|(is_on, _)| *is_on).map(|(_, label)| visit.say(label).into()))
}

async fn list(visit: &SignedInVisit) -> Outcome {
    let providers = visit.directory.providers(&visit.actor, &visit.paging()).await?;
    let mut rows = Vec::new();
    for provider in &providers.items {
        let name = html::link(format!("/providers/{}", provider.id), &provider.name);
        let group = group_link(visit, provider).await?;
        rows.push(cells![html::titled(name, provider.email_domains.join(", ")), group, options(visit, provider)]);
    }
    let table = visit.table(&["ui-name", "groups-group", "providers-options"], rows).empty("providers-none");
    visit
        .page("company-title")
        .lead(visit.say("providers-lead"))
        .action(visit.add("providers-new", "/providers/new"))
        .with(table.paged(providers.total))
        .show()
}

async fn show(visit: &SignedInVisit) -> Outcome {
    let (provider, page) = named(visit).await?;
    visit.expect_provider()?;
    let details = visit.facts([
        ("groups-group", group_link(visit, &provider).await?),
        ("providers-domains", provider.email_domains.join(", ").into()),
        ("providers-issuer", html::code(&provider.issuer)),
        ("providers-client", html::code(&provider.client_id)),
        ("providers-options", options(visit, &provider)),
    ]);
    let addresses =
        [("providers-redirect", &provider.redirect_uri), ("providers-logout", &provider.backchannel_logout_uri)];
    let addresses = addresses.map(|(label, url)| html::lines([html::quiet(visit.say(label)), visit.secret(url)]));
    visit
        .page(&provider.name)
        .back(visit.link("company-title", "/providers"))
        .action(visit.link("ui-edit", format!("{page}/edit")).icon("edit"))
        .action(visit.link("ui-delete", format!("{page}/delete")).danger())
        .with((!provider.has_client_secret).then(|| visit.notice(Tone::Bad, "providers-secret-lost")))
        .with(visit.card("providers-register", None, html::group("company", addresses)))
        .with(visit.ask("providers-try", visit.say("providers-try-about")))
        .with(visit.card("ui-details", None, details))
        .show()
}

async fn try_out(visit: &SignedInVisit) -> Outcome {
    visit.go_to_provider(visit.parameter("provider")?, Errand::Trial(&visit.who)).await
}

async fn delete_form(visit: &SignedInVisit) -> Outcome {
    let (provider, page) = named(visit).await?;
    visit.confirm("ui-delete", say!(visit, "providers-delete-question", name = provider.name), page)
}

async fn delete(visit: &SignedInVisit) -> Outcome {
    visit.directory.delete_provider(&visit.actor, visit.parameter("provider")?).await?;
    Reply::done("/providers", "deleted")
}
