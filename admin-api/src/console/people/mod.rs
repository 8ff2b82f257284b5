//! A firm's people, as its own administrators run them.

mod create;
mod list;
mod person;

use cba_directory::{Result, people::accounts::Account};
use cba_web::{
    kit::{Screen, SignedInVisit},
    screens,
};

use super::firms::InFirm;

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/firms/{firm}/people" => list::show;
        "/firms/{firm}/people/new" => create::form, create::create;
        "/firms/{firm}/people/{user}" => person::form, person::save;
        "/firms/{firm}/people/{user}/reset-password" => person::reset_form, person::reset;
        "/firms/{firm}/people/{user}/reset-factors" => person::reset_factors_form, person::reset_factors;
        "/firms/{firm}/people/{user}/unlock" => person::unlock_form, person::unlock;
        "/firms/{firm}/people/{user}/off" => person::off_form, person::off;
        "/firms/{firm}/people/{user}/on" => person::on_form, person::on;
    )
}

/// The firm and the account that the path names. The account is one of that firm's people.
async fn named(visit: &SignedInVisit) -> Result<(InFirm, Account)> {
    let (firm, id) = (InFirm::named(visit).await?, visit.parameter("user")?);
    visit.directory.firm_person(&visit.actor, firm.id, id).await?;
    Ok((firm, visit.directory.account(&visit.actor, id).await?))
}
