//! Accounts.

mod create;
mod detail;
mod edit;
pub(super) mod handover;
mod reach;
mod steps;

use cba_directory::{
    Result,
    accounts::{Account, AccountFilter, RoleType, Status},
};
use cba_web::{
    cells,
    kit::{Desk, Outcome, Screen},
    screens,
};

use super::{labels, pickers::Source};

const ROLE_TYPES: [RoleType; 3] = [RoleType::User, RoleType::Cga, RoleType::Csa];

pub fn screens() -> Vec<Screen> {
    screens!(Desk:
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
async fn named(d: &Desk) -> Result<(Account, String)> {
    let account = d.directory.account(&d.actor, d.parameter("user")?).await?;
    let page = format!("/users/{}", account.id);
    Ok((account, page))
}

async fn list(d: &Desk) -> Outcome {
    let filter = AccountFilter {
        status: d.query.variant("status")?,
        role_type: d.query.variant("roleType")?,
        group_id: d.query.parse("groupId")?,
        firm_id: d.query.parse("firmId")?,
        username: None,
    };
    let accounts = d.directory.accounts(&d.actor, &filter, &d.paging()).await?;
    let statuses = [Status::Active, Status::Locked, Status::Suspended, Status::Inactive];
    let filters = [
        d.select("status", "ui-status", d.terms("status", statuses)).or_none("ui-any"),
        d.select("roleType", "users-type", d.terms("role-type", ROLE_TYPES)).or_none("ui-any"),
        Source::Groups.filter(d, "groupId", "groups-group").await?,
        Source::Firms.filter(d, "firmId", "firms-firm").await?,
    ];
    let rows = accounts.items.iter().map(|account| {
        cells![
            labels::account(account),
            &account.email,
            d.term("role-type", account.role_type),
            labels::status(d, account.status),
            d.time(account.last_login_at),
        ]
    });
    let table = d.table(&["users-user", "users-email", "users-type", "ui-status", "users-last-login"], rows);
    d.page("users-title")
        .lead(d.say("users-lead"))
        .action(d.link("import-title", "/import").icon("upload"))
        .action(d.add("users-new", "/users/new"))
        .with(d.filters("users-search", filters))
        .with(table.paged(accounts.total))
        .show()
}
