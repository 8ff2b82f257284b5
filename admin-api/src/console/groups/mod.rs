//! Groups.

mod firms;
mod members;

use cba_directory::{
    Result,
    groups::{ALL_GROUP, Group, GroupPatch, NewGroup},
};
use cba_web::{
    cells,
    kit::{Desk, Field, Outcome, Page, Reply, Screen, Tone, html},
    say, screens,
};

use super::labels;

pub fn screens() -> Vec<Screen> {
    screens!(Desk:
        "/groups" => list;
        "/groups/new" => new_form, create;
        "/groups/{group}" => members::list;
        "/groups/{group}/edit" => edit_form, save;
        "/groups/{group}/delete" => delete_form, delete;
        "/groups/{group}/members/add" => members::add_form, members::add;
        "/groups/{group}/members/{user}/remove" => members::remove_form, members::remove;
        "/groups/{group}/firms" => firms::list;
        "/groups/{group}/firms/add" => firms::add_form, firms::add;
        "/groups/{group}/firms/{firm}/remove" => firms::remove_form, firms::remove;
    )
}

/// The group that the path names, and the address of its page.
async fn named(d: &Desk) -> Result<(Group, String)> {
    let group = d.directory.group(&d.actor, d.parameter("group")?).await?;
    let page = format!("/groups/{}", group.id);
    Ok((group, page))
}

fn frame(d: &Desk, group: &Group, page: &str) -> Page {
    let editable = d.actor.is_csa() && group.id != ALL_GROUP;
    let about = [
        Some(say!(d, "groups-numbered", number = group.id)),
        group.username_prefix.as_ref().map(|prefix| say!(d, "groups-prefixed", prefix = prefix)),
        group.description.clone(),
    ];
    d.page(&group.name)
        .lead(about.into_iter().flatten().collect::<Vec<_>>().join(" · "))
        .back(d.link("groups-title", "/groups"))
        .action(d.link("ui-edit", format!("{page}/edit")).icon("edit").when(editable))
        .action(d.link("ui-delete", format!("{page}/delete")).danger().when(editable))
        .tabs(d.path(), [d.link("groups-members", page), d.link("firms-title", format!("{page}/firms"))])
        .with((group.id == ALL_GROUP).then(|| d.notice(Tone::Plain, "groups-about-all")))
        .with((!group.active).then(|| d.notice(Tone::Warning, "groups-inactive-note")))
}

async fn list(d: &Desk) -> Outcome {
    let groups = d.directory.groups(&d.actor, &d.paging()).await?;
    let rows = groups.items.iter().map(|group| {
        let about = if group.id == ALL_GROUP { Some(d.say("groups-about-all")) } else { group.description.clone() };
        cells![
            html::titled(html::link(format!("/groups/{}", group.id), &group.name), about),
            group.id,
            html::code(group.username_prefix.as_ref()),
            labels::active(d, group.active),
        ]
    });
    let table = d.table(&["groups-group", "groups-number", "groups-prefix", "ui-status"], rows);
    d.page("groups-title")
        .lead(d.say("groups-lead"))
        .action(d.add("groups-new", "/groups/new").when(d.actor.is_csa()))
        .with(d.filters("groups-search", []))
        .with(table.empty("groups-none").paged(groups.total))
        .show()
}

fn fields<'a>(d: &'a Desk, group: Option<&Group>) -> [Field<'a>; 5] {
    let prefix = group.and_then(|group| group.username_prefix.as_ref());
    [
        d.text("name", "ui-name").value(group.map(|group| &group.name)).required(),
        d.text("usernamePrefix", "groups-prefix").value(prefix).hint("groups-prefix-hint").half(),
        d.number("id", "groups-number").hint("ui-next-number").when(group.is_none()).half(),
        d.text("description", "ui-description").value(group.and_then(|group| group.description.as_ref())),
        d.toggle("active", "ui-active", group.is_some_and(|g| g.active))
            .hint("groups-active-hint")
            .when(group.is_some()),
    ]
}

async fn new_form(d: &Desk) -> Outcome {
    d.actor.require_csa()?;
    d.form("ui-create", fields(d, None)).page("groups-new", "/groups")
}

async fn create(d: &Desk) -> Outcome {
    let new = NewGroup {
        id: d.posted.parse("id")?,
        name: d.posted.text("name"),
        username_prefix: d.posted.optional("usernamePrefix"),
        description: d.posted.optional("description"),
    };
    Reply::done(format!("/groups/{}/firms", d.directory.create_group(&d.actor, new).await?.id), "saved")
}

async fn edit_form(d: &Desk) -> Outcome {
    d.actor.require_csa()?;
    let (group, page) = named(d).await?;
    d.form("ui-save", fields(d, Some(&group))).page(say!(d, "ui-editing", name = group.name), page)
}

async fn save(d: &Desk) -> Outcome {
    let (group, page) = named(d).await?;
    let patch = GroupPatch {
        name: Some(d.posted.text("name")),
        username_prefix: Some(d.posted.optional("usernamePrefix")),
        description: Some(d.posted.optional("description")),
        active: Some(d.posted.has("active")),
    };
    d.directory.update_group(&d.actor, group.id, patch).await?;
    Reply::done(page, "saved")
}

async fn delete_form(d: &Desk) -> Outcome {
    d.actor.require_csa()?;
    let (group, page) = named(d).await?;
    d.confirm("ui-delete", say!(d, "ui-delete-question", name = group.name), page)
}

async fn delete(d: &Desk) -> Outcome {
    d.directory.delete_group(&d.actor, d.parameter("group")?).await?;
    Reply::done("/groups", "deleted")
}
