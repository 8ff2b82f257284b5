//! An account's name and contact details.

use cba_directory::accounts::{Account, AccountPatch};
use cba_web::{
    kit::{Desk, Field, Outcome, Reply},
    say,
};

use super::named;

pub fn contact_fields<'a>(d: &'a Desk, account: Option<&Account>) -> [Field<'a>; 4] {
    [
        d.text("firstName", "users-first-name").value(account.and_then(|account| account.first_name.as_ref())),
        d.text("lastName", "users-last-name").value(account.and_then(|account| account.last_name.as_ref())),
        d.text("email", "users-email").attribute("inputmode", "email").value(account.map(|a| &a.email)).required(),
        d.input("tel", "phone", "users-phone").value(account.and_then(|account| account.phone.as_ref())),
    ]
    .map(|field| field.attribute("autocomplete", "off").half())
}

pub async fn form(d: &Desk) -> Outcome {
    let (account, page) = named(d).await?;
    let username =
        d.text("username", "users-username").value([&account.username]).hint("users-keeps-prefix").required();
    let fields = [username].into_iter().chain(contact_fields(d, Some(&account)));
    d.form("ui-save", fields).page(say!(d, "ui-editing", name = account.username), page)
}

pub async fn save(d: &Desk) -> Outcome {
    let (account, page) = named(d).await?;
    let patch = AccountPatch {
        username: Some(d.posted.text("username")),
        email: Some(d.posted.text("email")),
        first_name: Some(d.posted.optional("firstName")),
        last_name: Some(d.posted.optional("lastName")),
        phone: Some(d.posted.optional("phone")),
        ..AccountPatch::default()
    };
    d.directory.update_account(&d.actor, account.id, patch).await?;
    Reply::done(page, "saved")
}
