//! A group's accounts.

use cba_directory::{
    Paging,
    people::{accounts::RoleType, groups::ALL_GROUP},
};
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
            labels::author(visit, &member.assigned_by, member.assigned_by_id, member.assigned_at),
            remove.when(editable && (visit.actor.is_csa() || member.person.role_type == RoleType::User)),
        ]
    });
    let table = visit.table(&["users-user", "ui-status", "ui-added", ""], rows).empty("groups-no-members");
    let can_put_back =
        visit.actor.is_cga() && visit.directory.removed_people(&visit.actor, &Paging::default()).await?.total > 0;
    let put_back = visit.link("groups-put-back", format!("{page}/members/put-back")).when(can_put_back);
    let steps = [
        visit.link("users-new", format!("/users/new?groupId={}", group.id)),
        visit.add("groups-add-members", format!("{page}/members/add")),
    ];
    frame(visit, &group, &page)
        .with(html::toolbar(visit.filters("users-search", []), put_back.into_iter().chain(steps).filter(|_| editable)))
        .with(table.paged(members.total))
        .show()
}

pub async fn add_form(visit: &SignedInVisit) -> Outcome {
    let (group, page) = named(visit).await?;
    let accounts = Source::Accounts.pick(visit, visit.checkboxes("userIds", "users-title", []).bulk()).await?;
    let submit = if visit.actor.is_csa() { "ui-continue" } else { "ui-add" };
    let others = Source::Groups.pick(visit, visit.checkboxes("groupIds", "groups-also-to", [])).await?;
    let has_others = visit.directory.groups(&visit.actor, &Paging::default()).await?.total > 1;
    let fields = [accounts, others.without(Some(group.id)).when(has_others)];
    visit.form(submit, fields).page(say!(visit, "groups-add-members-to", name = group.name), page)
}

pub async fn put_back_form(visit: &SignedInVisit) -> Outcome {
    let (group, page) = named(visit).await?;
    let removed = visit.checkboxes("userIds", "users-title", []).hint("groups-put-back-hint");
    let removed = Source::Removed.pick(visit, removed).await?;
    visit.form("ui-add", [removed]).page(say!(visit, "groups-add-members-to", name = group.name), page)
}

pub async fn add(visit: &SignedInVisit) -> Outcome {
    let (group, page) = named(visit).await?;
    let ids: Vec<Uuid> = visit.posted.require_all("userIds")?;
    let mut group_ids: Vec<i64> = visit.posted.parse_all("groupIds")?;
    if visit.actor.is_csa() && !visit.posted.has(REVIEWED) {
        let mut accounts = Vec::new();
        for id in &ids {
            accounts.push(visit.directory.account(&visit.actor, *id).await?);
        }
        let chosen = ids.iter().map(|id| visit.hidden("userIds", id)).chain([visit.hidden(REVIEWED, "on")]);
        let chosen = chosen.chain(group_ids.iter().map(|id| visit.hidden("groupIds", id)));
        let title = say!(visit, "groups-add-members-to", name = group.name);
        return visit.form("ui-add", chosen.chain(handover::fields(visit, &accounts))).page(title, page);
    }
    group_ids.push(group.id);
    let change = async { visit.directory.add_memberships(&visit.actor, &group_ids, &ids).await.map(drop) };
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
