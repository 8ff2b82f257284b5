//! An account's name and contact details.

use cba_directory::people::accounts::{Account, AccountPatch};
use cba_web::{
    kit::{Field, Form, Outcome, Reply, SignedInVisit},
    say,
};

use super::named;
use crate::console::editing::{Record, editor, version};

pub fn contact_fields<'a>(visit: &'a SignedInVisit, account: Option<&Account>) -> [Field<'a>; 4] {
    let email = visit.text("email", "users-email").attribute("inputmode", "email").value(account.map(|a| &a.email));
    let came_without_email = account.is_some_and(|account| account.email.is_empty());
    [
        visit.text("firstName", "users-first-name").value(account.and_then(|account| account.first_name.as_ref())),
        visit.text("lastName", "users-last-name").value(account.and_then(|account| account.last_name.as_ref())),
        if came_without_email { email } else { email.required() },
        visit.input("tel", "phone", "users-phone").value(account.and_then(|account| account.phone.as_ref())),
    ]
    .map(|field| field.attribute("autocomplete", "off").half())
}

pub fn details_form<'a>(visit: &'a SignedInVisit, account: &Account) -> Form<'a> {
    let username =
        visit.text("username", "users-username").value([&account.username]).hint("users-keeps-prefix").required();
    let fields = [username].into_iter().chain(contact_fields(visit, Some(account)));
    visit.form("ui-save", fields).editing(version(account))
}

pub fn posted_details(visit: &SignedInVisit) -> AccountPatch {
    AccountPatch {
        username: Some(visit.posted.text("username")),
        email: Some(visit.posted.text("email")),
        first_name: Some(visit.posted.optional("firstName")),
        last_name: Some(visit.posted.optional("lastName")),
        phone: Some(visit.posted.optional("phone")),
        ..AccountPatch::default()
    }
}

pub async fn form(visit: &SignedInVisit) -> Outcome {
    let (account, page) = named(visit).await?;
    details_form(visit, &account).page(say!(visit, "ui-editing", name = account.username), page)
}

pub async fn save(visit: &SignedInVisit) -> Outcome {
    let (account, page) = named(visit).await?;
    let editor = editor(visit, Record::Account(account.id));
    visit.directory.update_account(&editor, account.id, posted_details(visit)).await?;
    Reply::done(page, "saved")
}
