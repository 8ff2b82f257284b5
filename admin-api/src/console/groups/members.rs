//! A group's accounts.

use cba_directory::{accounts::RoleType, groups::ALL_GROUP};
use cba_web::{
    cells,
    kit::{Desk, Outcome, Reply, html},
    say,
};
use uuid::Uuid;

use super::{frame, named};
use crate::console::{labels, pickers::Source, users::handover};

const REVIEWED: &str = "reviewed";

pub async fn list(d: &Desk) -> Outcome {
    let (group, page) = named(d).await?;
    let members = d.directory.group_members(&d.actor, group.id, &d.paging()).await?;
    let editable = group.id != ALL_GROUP;
    let rows = members.items.iter().map(|member| {
        let remove = d.link("ui-remove", format!("{page}/members/{}/remove", member.person.id));
        cells![
            labels::person(d, &member.person),
            labels::status(d, member.person.status),
            labels::signature(d, &member.assigned_by, member.assigned_at),
            remove.when(editable && (d.actor.is_csa() || member.person.role_type == RoleType::User)),
        ]
    });
    let table = d.table(&["users-user", "ui-status", "ui-added", ""], rows).empty("groups-no-members");
    let steps = [
        d.link("users-new", format!("/users/new?groupId={}", group.id)),
        d.add("groups-add-members", format!("{page}/members/add")),
    ];
    frame(d, &group, &page)
        .with(html::toolbar(d.filters("users-search", []), steps.into_iter().filter(|_| editable)))
        .with(table.paged(members.total))
        .show()
}

pub async fn add_form(d: &Desk) -> Outcome {
    let (group, page) = named(d).await?;
    let accounts = Source::Accounts.pick(d, d.checkboxes("userIds", "users-title", []).bulk()).await?;
    let submit = if d.actor.is_csa() { "ui-continue" } else { "ui-add" };
    d.form(submit, [accounts]).page(say!(d, "groups-add-members-to", name = group.name), page)
}

pub async fn add(d: &Desk) -> Outcome {
    let (group, page) = named(d).await?;
    let ids: Vec<Uuid> = d.posted.require_all("userIds")?;
    if d.actor.is_csa() && !d.posted.has(REVIEWED) {
        let mut accounts = Vec::new();
        for id in &ids {
            accounts.push(d.directory.account(&d.actor, *id).await?);
        }
        let chosen = ids.iter().map(|id| d.hidden("userIds", id)).chain([d.hidden(REVIEWED, "on")]);
        let title = say!(d, "groups-add-members-to", name = group.name);
        return d.form("ui-add", chosen.chain(handover::fields(d, &accounts))).page(title, page);
    }
    let change = async { d.directory.add_group_members(&d.actor, group.id, &ids).await.map(drop) };
    handover::reset_before(d, change, page).await
}

pub async fn remove_form(d: &Desk) -> Outcome {
    let (group, page) = named(d).await?;
    let account = d.directory.account(&d.actor, d.parameter("user")?).await?;
    d.confirm("ui-remove", say!(d, "groups-remove-member-question", name = account.username, group = group.name), page)
}

pub async fn remove(d: &Desk) -> Outcome {
    let (group, page) = named(d).await?;
    d.directory.remove_group_member(&d.actor, group.id, d.parameter("user")?).await?;
    Reply::done(page, "removed")
}
