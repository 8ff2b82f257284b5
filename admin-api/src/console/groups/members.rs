//! A group's accounts.

use cba_directory::people::{accounts::RoleType, groups::ALL_GROUP};
use cba_web::{
    cells,
    kit::{Outcome, Reply, SignedInVisit, html},
    say,
};
use uuid::Uuid;

use super::{frame, named};
use crate::console::{labels, pickers::Source, users::handover};

const REVIEWED: &str = "reviewed";

pub async fn list(visit: &SignedInVisit) -> Outcome {
    let (group, page) = named(visit).await?;
    let members = visit.directory.group_members(&visit.actor, group.id, &visit.paging()).await?;
    let editable = group.id != ALL_GROUP;
    let rows = members.items.iter().map(|member| {
        let remove = visit.link("ui-remove", format!("{page}/members/{}/remove", member.person.id));
        cells![
            labels::person(visit, &member.person),
            labels::status(visit, member.person.status),
            labels::signature(visit, &member.assigned_by, member.assigned_at),
            remove.when(editable && (visit.actor.is_csa() || member.person.role_type == RoleType::User)),
        ]
    });
    let table = visit.table(&["users-user", "ui-status", "ui-added", ""], rows).empty("groups-no-members");
    let steps = [
        visit.link("users-new", format!("/users/new?groupId={}", group.id)),
        visit.add("groups-add-members", format!("{page}/members/add")),
    ];
    frame(visit, &group, &page)
        .with(html::toolbar(visit.filters("users-search", []), steps.into_iter().filter(|_| editable)))
        .with(table.paged(members.total))
        .show()
}

pub async fn add_form(visit: &SignedInVisit) -> Outcome {
    let (group, page) = named(visit).await?;
    let accounts = Source::Accounts.pick(visit, visit.checkboxes("userIds", "users-title", []).bulk()).await?;
    let submit = if visit.actor.is_csa() { "ui-continue" } else { "ui-add" };
    visit.form(submit, [accounts]).page(say!(visit, "groups-add-members-to", name = group.name), page)
}

pub async fn add(visit: &SignedInVisit) -> Outcome {
    let (group, page) = named(visit).await?;
    let ids: Vec<Uuid> = visit.posted.require_all("userIds")?;
    if visit.actor.is_csa() && !visit.posted.has(REVIEWED) {
        let mut accounts = Vec::new();
        for id in &ids {
            accounts.push(visit.directory.account(&visit.actor, *id).await?);
        }
        let chosen = ids.iter().map(|id| visit.hidden("userIds", id)).chain([visit.hidden(REVIEWED, "on")]);
        let title = say!(visit, "groups-add-members-to", name = group.name);
        return visit.form("ui-add", chosen.chain(handover::fields(visit, &accounts))).page(title, page);
    }
    let change = async { visit.directory.add_group_members(&visit.actor, group.id, &ids).await.map(drop) };
    handover::reset_before(visit, change, page).await
}

pub async fn remove_form(visit: &SignedInVisit) -> Outcome {
    let (group, page) = named(visit).await?;
    let account = visit.directory.account(&visit.actor, visit.parameter("user")?).await?;
    visit.confirm(
        "ui-remove",
        say!(visit, "groups-remove-member-question", name = account.username, group = group.name),
        page,
    )
}

pub async fn remove(visit: &SignedInVisit) -> Outcome {
    let (group, page) = named(visit).await?;
    visit.directory.remove_group_member(&visit.actor, group.id, visit.parameter("user")?).await?;
    Reply::done(page, "removed")
}
