//! An account's links to the providers of its groups.

use cba_directory::{Result, people::accounts::Account};
use cba_web::{
    cells,
    kit::{Html, Outcome, Reply, SignedInVisit},
    say,
};

/// For an account's page.
pub async fn card(visit: &SignedInVisit, account: &Account) -> Result<Option<Html>> {
    let providers = visit.directory.providers_of_account(&visit.actor, account.id).await?;
    let rows = providers.iter().map(|provider| {
        let linked = provider.linked_at.map_or_else(|| visit.say("company-not-linked").into(), |at| visit.time(at));
        cells![&provider.name, linked]
    });
    let is_linked = providers.iter().any(|provider| provider.linked_at.is_some());
    let unlink = visit.link("company-unlink", format!("/users/{}/unlink", account.id)).danger();
    let table = visit.table(&["ui-name", "company-linked"], rows);
    Ok((!providers.is_empty()).then(|| visit.card("company-title", unlink.when(is_linked && account.editable), table)))
}

pub async fn unlink_form(visit: &SignedInVisit) -> Outcome {
    let account = visit.directory.account(&visit.actor, visit.parameter("user")?).await?;
    let question = say!(visit, "providers-unlink-question", name = account.username);
    visit.confirm("company-unlink", question, format!("/users/{}", account.id))
}

pub async fn unlink(visit: &SignedInVisit) -> Outcome {
    let id = visit.parameter("user")?;
    visit.directory.unlink_identities(&visit.actor, id).await?;
    Reply::done(format!("/users/{id}"), "removed")
}
