//! Everything about one account.

use cba_directory::{
    Page, Paging, Result,
    accounts::{Account, Status},
    grants::GrantFilter,
    mapping::Mapping,
    units::UnitFilter,
};
use cba_web::{
    cells,
    kit::{Desk, Html, Outcome, Table, Tone, full_name, html},
    say,
};

use super::named;
use crate::console::{grants, labels, units};

const EXCERPT: Paging = Paging { page: None, page_size: Some(10), q: None };

pub async fn show(d: &Desk) -> Outcome {
    let (account, page) = named(d).await?;
    let (directory, actor, id) = (&d.directory, &d.actor, account.id);
    let step = |label: &'static str, step: &str| d.link(label, format!("{page}/{step}"));
    let (editable, is_live) = (account.editable, account.status.keeps_sessions());

    let mut groups = Vec::new();
    for group_id in &account.group_ids {
        // A CGA cannot open a group of theirs that is no longer active.
        let group = directory.group(actor, *group_id).await.ok();
        groups.extend(group.map(|group| html::link(format!("/groups/{group_id}"), group.name)));
    }
    let details = d.facts([
        (
            "ui-status",
            html::lines([
                labels::status(d, account.status),
                html::quiet(d.time((account.status != Status::Active).then_some(account.status_since))),
            ]),
        ),
        ("users-type", d.term("role-type", account.role_type).into()),
        ("users-email", (&account.email).into()),
        ("users-phone", account.phone.as_ref().into()),
        ("groups-title", html::lines(groups)),
        ("ui-created", labels::signature(d, &account.created_by, account.created_at)),
    ]);
    let detail_steps = [
        step("users-change-groups", "groups").when(labels::can_manage(d, &account)),
        step("users-change-type", "type").when(actor.is_csa()),
    ];
    let sessions = directory.sessions_of(actor, id, &EXCERPT).await?.total;
    let temporary = account.must_change_password.then(|| d.badge(Tone::Warning, "users-temporary"));
    let security = d.facts([
        ("users-last-login", account.last_login_at.map_or_else(|| d.say("users-never").into(), |at| d.time(at))),
        ("sessions-title", sessions.into()),
        (
            "users-password-set",
            html::several([labels::signature(d, &account.password_set_by, account.password_set_at), temporary.into()]),
        ),
        ("users-email-set", labels::signature(d, &account.email_set_by, account.email_set_at)),
    ]);
    let security_steps = [
        Some(d.link("logins-title", format!("/logins?userId={id}"))),
        Some(d.link("audit-title", format!("/audit?userId={id}"))),
        step("users-end-sessions", "end-sessions").when(editable && sessions > 0),
    ];

    let held = directory.grants(actor, &GrantFilter { assigned_to: Some(id), ..Default::default() }, &EXCERPT).await?;
    let held = grants::held_table(d, &held.items).await?.excerpt(held.total, None);
    let places = directory.units(actor, &UnitFilter { member_id: Some(id), ..Default::default() }, &EXCERPT).await?;
    let rows = places
        .items
        .iter()
        .map(|unit| cells![units::link(unit), d.term("kind", &unit.kind), labels::firm_name(d, unit.firm_id)]);
    let memberships = d.table(&["units-unit", "units-kind", "firms-firm"], rows).excerpt(places.total, None);

    let unlock = d.post("users-unlock", format!("{page}/unlock")).primary();
    let is_locked = account.status == Status::Locked;
    d.page(&account.username)
        .lead(full_name(&account.first_name, &account.last_name))
        .back(d.link("users-title", "/users"))
        .action(unlock.when(is_locked && labels::can_manage(d, &account)))
        .action(step("ui-edit", "edit").icon("edit").when(editable))
        .action(step("users-reset", "reset-password").icon("key").when(editable))
        .action(step("users-deactivate", "deactivate").danger().when(editable && is_live))
        .action(step("users-activate", "activate").primary().when(editable && !is_live))
        .with(is_locked.then(|| d.notice(Tone::Bad, "users-locked-note")))
        .with((!editable).then(|| d.notice(Tone::Plain, "users-not-editable")))
        .with(d.card("ui-details", detail_steps.into_iter().flatten(), details))
        .with(d.card("firms-title", None, firms_excerpt(d, &account).await?))
        .with(d.card("grants-title", None, held))
        .with((places.total > 0).then(|| d.card("users-memberships", None, memberships)))
        .with(d.card("users-security", security_steps.into_iter().flatten(), security))
        .show()
}

pub async fn firms(d: &Desk) -> Outcome {
    let (account, page) = named(d).await?;
    let firms = d.directory.firms_of_account(&d.actor, account.id, &d.paging()).await?;
    d.page(say!(d, "users-firms-of", name = account.username))
        .back(d.link(&account.username, page))
        .with(d.filters("firms-search", []))
        .with(firms_table(d, &firms).paged(firms.total))
        .show()
}

pub async fn firms_excerpt(d: &Desk, account: &Account) -> Result<Html> {
    let firms = d.directory.firms_of_account(&d.actor, account.id, &EXCERPT).await?;
    Ok(firms_table(d, &firms).excerpt(firms.total, format!("/users/{}/firms", account.id)).into())
}

fn firms_table<'a>(d: &'a Desk, firms: &Page<Mapping>) -> Table<'a> {
    let rows = firms.items.iter().map(|Mapping { user_id, firm_id, firm_name, korid, profile_id, .. }| {
        let korid = korid.map_or_else(|| d.say("mapping-unmapped"), |korid| korid.to_string());
        cells![
            html::titled(html::link(format!("/firms/{firm_id}"), firm_name), ""),
            html::link(format!("/firms/{firm_id}/mapping/{user_id}"), korid),
            *profile_id,
            d.link("grants-give-role", format!("/firms/{firm_id}/grants/new?userId={user_id}")).icon("plus"),
        ]
    });
    d.table(&["firms-firm", "mapping-korid", "mapping-profile", ""], rows).empty("users-no-firms")
}
