//! Whoever last set an account's password or email can sign in as it. So before a CSA widens an account's reach,
//! they are shown who that was, and offered a reset.

use cba_directory::{Result, accounts::Account};
use cba_web::{
    cells,
    kit::{Choice, Desk, Field, Html, Outcome, Reply, Tone, html},
};

use crate::console::labels;

const RESET: &str = "resetIds";

pub fn fields<'a>(d: &'a Desk, accounts: &[Account]) -> [Field<'a>; 3] {
    let rows = accounts.iter().map(|account| {
        cells![
            html::titled(&account.username, &account.email),
            labels::signature(d, &account.password_set_by, account.password_set_at),
            labels::signature(d, &account.email_set_by, account.email_set_at),
        ]
    });
    let setters = d.table(&["users-user", "users-password-set", "users-email-set"], rows);
    let choices = accounts.iter().map(|account| Choice::new(account.id, &account.username));
    [
        d.output("handover", "", d.notice(Tone::Warning, "users-handover")),
        d.output("setters", "", setters),
        d.checkboxes(RESET, "users-reset-first", choices).hint("users-reset-first-hint"),
    ]
    .map(|field| field.when(d.actor.is_csa()))
}

/// Resets the ticked accounts' passwords before `change`, so that the old ones never open the wider reach.
pub async fn reset_before(d: &Desk, change: impl Future<Output = Result<()>>, back: String) -> Outcome {
    let mut issued = Vec::new();
    let outcome = async {
        for id in d.posted.parse_all(RESET)? {
            let username = d.directory.account(&d.actor, id).await?.username;
            issued.push((username, d.directory.reset_password(&d.actor, id).await?.temporary_password));
        }
        change.await
    };
    let outcome = outcome.await;
    if issued.is_empty() {
        return outcome.and_then(|()| Reply::done(back, "saved"));
    }
    // The new passwords are in force whatever became of the change, and this is the only time that they are shown.
    let verdict = match outcome {
        Ok(()) => html::notice(Tone::Good, d.term("done", "saved")),
        Err(error) => html::notice(
            Tone::Bad,
            html::lines([d.say("users-only-reset").into(), error.detail.render(d.language).into()]),
        ),
    };
    d.page("users-reset-done")
        .action(d.link("ui-continue", back).primary())
        .with(verdict)
        .with(passwords(d, issued))
        .show()
}

/// Temporary passwords by username.
pub fn passwords(d: &Desk, issued: impl IntoIterator<Item = (String, String)>) -> Html {
    let rows = issued.into_iter().map(|(username, password)| cells![html::titled(username, ""), d.secret(&password)]);
    d.notice(Tone::Warning, "users-shown-once") + d.table(&["users-username", "password-temporary"], rows).into()
}
