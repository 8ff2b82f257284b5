//! Whoever last set an account's password or email can sign in as it. So before a CSA widens an account's reach,
//! they are shown who that was, and offered a reset.

use cba_directory::{Result, people::accounts::Account};
use cba_web::{
    cells,
    kit::{Choice, Field, Html, Outcome, Reply, SignedInVisit, Tone, html},
};

use crate::console::labels;

const RESET: &str = "resetIds";

pub fn fields<'a>(visit: &'a SignedInVisit, accounts: &[Account]) -> [Field<'a>; 3] {
    let rows = accounts.iter().map(|account| {
        cells![
            html::titled(&account.username, &account.email),
            password_setter(visit, account),
            labels::signature(visit, &account.email_set_by, account.email_set_at),
        ]
    });
    let setters = visit.table(&["users-user", "users-password-set", "users-email-set"], rows);
    let choices = accounts.iter().map(|account| Choice::new(account.id, &account.username));
    [
        visit.output("handover", "", visit.notice(Tone::Warning, "users-handover")),
        visit.output("setters", "", setters),
        visit.checkboxes(RESET, "users-reset-first", choices).hint("users-reset-first-hint"),
    ]
    .map(|field| field.when(visit.actor.is_csa()))
}

/// The last administrator who knew a password, and any later change from within the account.
pub fn password_setter(visit: &SignedInVisit, account: &Account) -> Html {
    let issued = labels::signature(visit, &account.password_set_by, account.password_issued_at);
    if !account.password_changed_by_holder {
        return issued;
    }
    let changed = html::several([visit.say("users-changed-by-holder").into(), visit.time(account.password_set_at)]);
    html::lines([issued, html::quiet(changed)])
}

/// Resets the ticked accounts' passwords before `change`, so that the old ones never open the wider reach.
pub async fn reset_before(visit: &SignedInVisit, change: impl Future<Output = Result<()>>, back: String) -> Outcome {
    let mut issued = Vec::new();
    let outcome = async {
        for id in visit.posted.parse_all(RESET)? {
            let username = visit.directory.account(&visit.actor, id).await?.username;
            issued.push((username, visit.directory.reset_password(&visit.actor, id).await?.temporary_password));
        }
        change.await
    };
    let outcome = outcome.await;
    if issued.is_empty() {
        return outcome.and_then(|()| Reply::done(back, "saved"));
    }
    // The new passwords are in force whatever became of the change, and this is the only time that they are shown.
    let verdict = match outcome {
        Ok(()) => html::notice(Tone::Good, visit.term("done", "saved")),
        Err(error) => html::notice(
            Tone::Bad,
            html::lines([visit.say("users-only-reset").into(), error.detail.render(visit.language).into()]),
        ),
    };
    visit
        .page("users-reset-done")
        .action(visit.link("ui-continue", back).primary())
        .with(verdict)
        .with(passwords(visit, issued))
        .show()
}

/// Temporary passwords by username.
pub fn passwords(visit: &SignedInVisit, issued: impl IntoIterator<Item = (String, String)>) -> Html {
    let rows =
        issued.into_iter().map(|(username, password)| cells![html::titled(username, ""), visit.secret(&password)]);
    visit.notice(Tone::Warning, "users-shown-once")
        + visit.table(&["users-username", "password-temporary"], rows).into()
}
