//! The firms that a group leads to.

use cba_directory::people::groups::ALL_GROUP;
use cba_web::{
    cells,
    kit::{Outcome, Reply, SignedInVisit, html},
    say,
};

use super::{frame, named};
use crate::console::{firms, labels, pickers::Source};

pub async fn list(visit: &SignedInVisit) -> Outcome {
    let (group, page) = named(visit).await?;
    let linked = visit.directory.group_firms(&visit.actor, group.id, &visit.paging()).await?;
    let rows = linked.items.iter().map(|firm| {
        cells![
            html::titled(html::link(format!("/firms/{}", firm.id), &firm.name), firm.id),
            firms::condition(visit, firm.id, firm.active),
            labels::author(visit, &firm.assigned_by, firm.assigned_by_id, firm.assigned_at),
            visit.link("ui-remove", format!("{page}/firms/{}/remove", firm.id)).when(visit.actor.is_csa()),
        ]
    });
    let table = visit.table(&["firms-firm", "firms-service", "ui-added", ""], rows).empty("groups-no-firms");
    let add = visit.add("groups-add-firms", format!("{page}/firms/add")).when(visit.actor.is_csa());
    frame(visit, &group, &page)
        .with(html::toolbar(visit.filters("firms-search", []), add))
        .with(table.paged(linked.total))
        .show()
}

pub async fn add_form(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_csa()?;
    let (group, page) = named(visit).await?;
    let firms = Source::Firms.pick(visit, visit.checkboxes("firmIds", "firms-title", []).bulk()).await?;
    visit.form("ui-add", [firms]).page(say!(visit, "groups-add-firms-to", name = group.name), format!("{page}/firms"))
}

pub async fn add(visit: &SignedInVisit) -> Outcome {
    let (group, page) = named(visit).await?;
    visit.directory.add_group_firms(&visit.actor, group.id, &visit.posted.require_all("firmIds")?).await?;
    Reply::done(format!("{page}/firms"), "saved")
}

pub async fn remove_form(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_csa()?;
    let (group, page) = named(visit).await?;
    let firm = visit.directory.firm(&visit.actor, visit.parameter("firm")?).await?;
    let question = if group.id == ALL_GROUP {
        say!(visit, "groups-remove-firm-from-all-question", name = firm.name)
    } else {
        say!(visit, "groups-remove-firm-question", name = firm.name, group = group.name)
    };
    visit.confirm("ui-remove", question, format!("{page}/firms"))
}

pub async fn remove(visit: &SignedInVisit) -> Outcome {
    let (group, page) = named(visit).await?;
    visit.directory.remove_group_firm(&visit.actor, group.id, visit.parameter("firm")?).await?;
    Reply::done(format!("{page}/firms"), "removed")
}
