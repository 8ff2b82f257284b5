//! Groups.

mod firms;
mod members;
mod second_factor;

use cba_directory::{
    Result,
    people::groups::{ALL_GROUP, Group, GroupPatch, NewGroup},
};
use cba_web::{
    cells,
    kit::{Field, Outcome, Page, Reply, Screen, SignedInVisit, Tone, html},
    say, screens,
};

use super::{
    editing::{Record, editor, version},
    labels,
};

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/groups" => list;
        "/groups/new" => new_form, create;
        "/groups/{group}" => members::list;
        "/groups/{group}/edit" => edit_form, save;
        "/groups/{group}/delete" => delete_form, delete;
        "/groups/{group}/members/add" => members::add_form, members::add;
        "/groups/{group}/members/put-back" => members::put_back_form, members::add;
        "/groups/{group}/members/{user}/remove" => members::remove_form, members::remove;
        "/groups/{group}/second-factor" => second_factor::show, second_factor::set;
        "/groups/{group}/firms" => firms::list;
        "/groups/{group}/firms/add" => firms::add_form, firms::add;
        "/groups/{group}/firms/{firm}/remove" => firms::remove_form, firms::remove;
    )
}

/// The group that the path names, and the address of its page.
async fn named(visit: &SignedInVisit) -> Result<(Group, String)> {
    let group = visit.directory.group(&visit.actor, visit.parameter("group")?).await?;
    let page = format!("/groups/{}", group.id);
    Ok((group, page))
}

fn frame(visit: &SignedInVisit, group: &Group, page: &str) -> Page {
    let editable = visit.actor.is_csa() && group.id != ALL_GROUP;
    let about = [
        Some(say!(visit, "groups-numbered", number = group.id)),
        group.username_prefix.as_ref().map(|prefix| say!(visit, "groups-prefixed", prefix = prefix)),
        group.description.clone(),
    ];
    let tabs = [
        Some(visit.link("groups-members", page)),
        Some(visit.link("firms-title", format!("{page}/firms"))),
        visit.link("factors-title", format!("{page}/second-factor")).when(group.id != ALL_GROUP),
    ];
    visit
        .page(&group.name)
        .lead(about.into_iter().flatten().collect::<Vec<_>>().join(" · "))
        .back(visit.link("groups-title", "/groups"))
        .action(visit.link("ui-edit", format!("{page}/edit")).icon("edit").when(editable))
        .action(visit.link("ui-delete", format!("{page}/delete")).danger().when(editable))
        .tabs(visit.path(), tabs.into_iter().flatten())
        .with((group.id == ALL_GROUP).then(|| visit.notice(Tone::Plain, "groups-about-all")))
        .with((!group.active).then(|| visit.notice(Tone::Warning, "groups-inactive-note")))
}

async fn list(visit: &SignedInVisit) -> Outcome {
    let groups = visit.directory.groups(&visit.actor, &visit.paging()).await?;
    let rows = groups.items.iter().map(|group| {
        let about = if group.id == ALL_GROUP { Some(visit.say("groups-about-all")) } else { group.description.clone() };
        cells![
            html::titled(html::link(format!("/groups/{}", group.id), &group.name), about),
            group.id,
            html::code(group.username_prefix.as_ref()),
            labels::active(visit, group.active),
        ]
    });
    let table = visit.table(&["groups-group", "groups-number", "groups-prefix", "ui-status"], rows);
    visit
        .page("groups-title")
        .lead(visit.say("groups-lead"))
        .action(visit.add("groups-new", "/groups/new").when(visit.actor.is_csa()))
        .with(visit.filters("groups-search", []))
        .with(table.empty("groups-none").paged(groups.total))
        .show()
}

fn fields<'a>(visit: &'a SignedInVisit, group: Option<&Group>) -> [Field<'a>; 5] {
    let prefix = group.and_then(|group| group.username_prefix.as_ref());
    [
        visit.text("name", "ui-name").value(group.map(|group| &group.name)).required(),
        visit.text("usernamePrefix", "groups-prefix").value(prefix).hint("groups-prefix-hint").half(),
        visit.number("id", "groups-number").hint("ui-next-number").when(group.is_none()).half(),
        visit.text("description", "ui-description").value(group.and_then(|group| group.description.as_ref())),
        visit
            .toggle("active", "ui-active", group.is_some_and(|g| g.active))
            .hint("groups-active-hint")
            .when(group.is_some()),
    ]
}

async fn new_form(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_csa()?;
    visit.form("ui-create", fields(visit, None)).page("groups-new", "/groups")
}

async fn create(visit: &SignedInVisit) -> Outcome {
    let new = NewGroup {
        id: visit.posted.parse("id")?,
        name: visit.posted.text("name"),
        username_prefix: visit.posted.optional("usernamePrefix"),
        description: visit.posted.optional("description"),
        require_second_factor: false,
    };
    Reply::done(format!("/groups/{}/firms", visit.directory.create_group(&visit.actor, new).await?.id), "saved")
}

async fn edit_form(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_csa()?;
    let (group, page) = named(visit).await?;
    visit
        .form("ui-save", fields(visit, Some(&group)))
        .editing(version(&group))
        .page(say!(visit, "ui-editing", name = group.name), page)
}

async fn save(visit: &SignedInVisit) -> Outcome {
    let (group, page) = named(visit).await?;
    let patch = GroupPatch {
        name: Some(visit.posted.text("name")),
        username_prefix: Some(visit.posted.optional("usernamePrefix")),
        description: Some(visit.posted.optional("description")),
        active: Some(visit.posted.has("active")),
        require_second_factor: None,
    };
    visit.directory.update_group(&editor(visit, Record::Group(group.id)), group.id, patch).await?;
    Reply::done(page, "saved")
}

async fn delete_form(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_csa()?;
    let (group, page) = named(visit).await?;
    visit.confirm("ui-delete", say!(visit, "ui-delete-question", name = group.name), page)
}

async fn delete(visit: &SignedInVisit) -> Outcome {
    visit.directory.delete_group(&visit.actor, visit.parameter("group")?).await?;
    Reply::done("/groups", "deleted")
}
