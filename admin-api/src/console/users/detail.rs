//! Everything about one account.

use cba_directory::{
    Page, Paging, Result,
    access::{grants::GrantFilter, units::UnitFilter},
    people::{
        accounts::{Account, Status},
        mapping::Mapping,
    },
};
use cba_web::{
    cells,
    kit::{Html, Outcome, SignedInVisit, Table, Tone, full_name, html},
    say,
};

use super::{handover, named};
use crate::console::{grants, labels, providers, second_factors, units};

const EXCERPT: Paging = Paging { page: None, page_size: Some(10), q: None };

pub async fn show(visit: &SignedInVisit) -> Outcome {
    let (account, page) = named(visit).await?;
    let (directory, actor, id) = (&visit.directory, &visit.actor, account.id);
    let step = |label: &'static str, step: &str| visit.link(label, format!("{page}/{step}"));
    let (editable, is_live) = (account.editable, account.status.keeps_sessions());

    let mut groups = Vec::new();
    for group_id in &account.group_ids {
        // A CGA cannot open a group of theirs that is no longer active.
        let group = directory.group(actor, *group_id).await.ok();
        groups.extend(group.map(|group| html::link(format!("/groups/{group_id}"), group.name)));
    }
    let details = visit.facts([
        (
            "ui-status",
            html::lines([
                labels::status(visit, account.status),
                html::quiet(visit.time((account.status != Status::Active).then_some(account.status_since))),
            ]),
        ),
        ("users-type", visit.term("role-type", account.role_type).into()),
        ("users-email", (&account.email).into()),
        ("users-phone", account.phone.as_ref().into()),
        ("groups-title", html::lines(groups)),
        ("ui-created", labels::author(visit, &account.created_by, account.created_by_id, account.created_at)),
    ]);
    let detail_steps = [
        step("users-change-groups", "groups").when(labels::can_manage(visit, &account)),
        step("users-change-type", "type").when(actor.is_csa()),
    ];
    let sessions = directory.sessions_of(actor, id, &EXCERPT).await?.total;
    let temporary = account.must_change_password.then(|| visit.badge(Tone::Warning, "users-temporary"));
    let security = visit.facts([
        (
            "users-last-login",
            account.last_login_at.map_or_else(|| visit.say("users-never").into(), |at| visit.time(at)),
        ),
        ("sessions-title", sessions.into()),
        ("users-password-set", html::several([handover::password_setter(visit, &account), temporary.into()])),
        ("users-email-set", labels::signature(visit, &account.email_set_by, account.email_set_at)),
    ]);
    let security_steps = [
        Some(visit.link("logins-title", format!("/logins?userId={id}"))),
        Some(visit.link("audit-title", format!("/audit?userId={id}"))),
        step("users-end-sessions", "end-sessions").when(editable && sessions > 0),
    ];

    let held = directory.grants(actor, &GrantFilter { assigned_to: Some(id), ..Default::default() }, &EXCERPT).await?;
    let held = grants::held_table(visit, &held.items).await?.excerpt(held.total, None);
    let places = directory.units(actor, &UnitFilter { member_id: Some(id), ..Default::default() }, &EXCERPT).await?;
    let rows = places
        .items
        .iter()
        .map(|unit| cells![units::link(unit), visit.term("kind", &unit.kind), labels::firm_name(visit, unit.firm_id)]);
    let memberships = visit.table(&["units-unit", "units-kind", "firms-firm"], rows).excerpt(places.total, None);

    let unlock = visit.post("users-unlock", format!("{page}/unlock")).primary();
    let is_locked = account.status == Status::Locked;
    visit
        .page(&account.username)
        .lead(full_name(&account.first_name, &account.last_name))
        .back(visit.link("users-title", "/users"))
        .action(unlock.when(is_locked && labels::can_manage(visit, &account)))
        .action(step("ui-edit", "edit").icon("edit").when(editable))
        .action(step("users-reset", "reset-password").icon("key").when(editable))
        .action(step("users-deactivate", "deactivate").danger().when(editable && is_live))
        .action(step("users-activate", "activate").primary().when(editable && !is_live))
        .with(is_locked.then(|| visit.notice(Tone::Bad, "users-locked-note")))
        .with((!is_live).then(|| visit.notice(Tone::Warning, "users-stopped-note")))
        .with((!editable).then(|| visit.notice(Tone::Plain, "users-not-editable")))
        .with(visit.card("ui-details", detail_steps.into_iter().flatten(), details))
        .with(visit.card("firms-title", None, firms_excerpt(visit, &account).await?))
        .with(visit.card("grants-title", None, held))
        .with((places.total > 0).then(|| visit.card("users-memberships", None, memberships)))
        .with(visit.card("users-security", security_steps.into_iter().flatten(), security))
        .with(second_factors::card(visit, &account).await?)
        .with(providers::links::card(visit, &account).await?)
        .show()
}

pub async fn firms(visit: &SignedInVisit) -> Outcome {
    let (account, page) = named(visit).await?;
    let firms = visit.directory.firms_of_account(&visit.actor, account.id, &visit.paging()).await?;
    visit
        .page(say!(visit, "users-firms-of", name = account.username))
        .back(visit.link(&account.username, page))
        .with(visit.filters("firms-search", []))
        .with(firms_table(visit, &firms).paged(firms.total))
        .show()
}

pub async fn firms_excerpt(visit: &SignedInVisit, account: &Account) -> Result<Html> {
    let firms = visit.directory.firms_of_account(&visit.actor, account.id, &EXCERPT).await?;
    Ok(firms_table(visit, &firms).excerpt(firms.total, format!("/users/{}/firms", account.id)).into())
}

fn firms_table<'a>(visit: &'a SignedInVisit, firms: &Page<Mapping>) -> Table<'a> {
    let rows = firms.items.iter().map(|Mapping { user_id, firm_id, firm_name, korid, profile_id, .. }| {
        let korid = korid.map_or_else(|| visit.say("mapping-unmapped"), |korid| korid.to_string());
        cells![
            html::titled(html::link(format!("/firms/{firm_id}"), firm_name), ""),
            html::link(format!("/firms/{firm_id}/mapping/{user_id}"), korid),
            *profile_id,
            visit.link("grants-give-role", format!("/firms/{firm_id}/grants/new?userId={user_id}")).icon("plus"),
        ]
    });
    visit.table(&["firms-firm", "mapping-korid", "mapping-profile", ""], rows).empty("users-no-firms")
}
