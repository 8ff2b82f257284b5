//! Accounts.

pub(super) mod create;
mod detail;
pub(super) mod edit;
pub(super) mod handover;
mod reach;
mod steps;

use cba_directory::{
    Result,
    people::accounts::{Account, AccountFilter, RoleType, Status},
};
use cba_web::{
    cells,
    kit::{Outcome, Screen, SignedInVisit},
    screens,
};

use super::{labels, pickers::Source};

const ROLE_TYPES: [RoleType; 3] = [RoleType::User, RoleType::Cga, RoleType::Csa];

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/users" => list;
        "/users/new" => create::form, create::create;
        "/users/{user}" => detail::show;
        "/users/{user}/firms" => detail::firms;
        "/users/{user}/edit" => edit::form, edit::save;
        "/users/{user}/groups" => reach::groups_form, reach::save_groups;
        "/users/{user}/type" => reach::type_form, reach::save_type;
        "/users/{user}/unlock" => steps::unlock_form, steps::unlock;
        "/users/{user}/reset-password" => steps::reset_form, steps::reset;
        "/users/{user}/end-sessions" => steps::end_sessions_form, steps::end_sessions;
        "/users/{user}/deactivate" => steps::deactivate_form, steps::deactivate;
        "/users/{user}/activate" => steps::activate_form, steps::activate;
    )
}

/// The account that the path names, and the address of its page.
async fn named(visit: &SignedInVisit) -> Result<(Account, String)> {
    visit.actor.require_admin()?;
    let account = visit.directory.account(&visit.actor, visit.parameter("user")?).await?;
    let page = format!("/users/{}", account.id);
    Ok((account, page))
}

async fn list(visit: &SignedInVisit) -> Outcome {
    let filter = AccountFilter {
        status: visit.query.variant("status")?,
        role_type: visit.query.variant("roleType")?,
        group_id: visit.query.parse("groupId")?,
        firm_id: visit.query.parse("firmId")?,
        username: None,
    };
    let accounts = visit.directory.accounts(&visit.actor, &filter, &visit.paging()).await?;
    let statuses = [Status::Active, Status::Locked, Status::Suspended, Status::Inactive];
    let filters = [
        visit.select("status", "ui-status", visit.terms("status", statuses)).or_none("ui-any"),
        visit.select("roleType", "users-type", visit.terms("role-type", ROLE_TYPES)).or_none("ui-any"),
        Source::Groups.filter(visit, "groupId", "groups-group").await?,
        Source::Firms.filter(visit, "firmId", "firms-firm").await?,
    ];
    let rows = accounts.items.iter().map(|account| {
        cells![
            labels::account(account),
            &account.email,
            visit.term("role-type", account.role_type),
            labels::status(visit, account.status),
            visit.time(account.last_login_at),
        ]
    });
    let table = visit.table(&["users-user", "users-email", "users-type", "ui-status", "users-last-login"], rows);
    visit
        .page("users-title")
        .lead(visit.say("users-lead"))
        .action(visit.link("import-title", "/import").icon("upload"))
        .action(visit.add("users-new", "/users/new"))
        .with(visit.filters("users-search", filters))
        .with(table.paged(accounts.total))
        .show()
}
