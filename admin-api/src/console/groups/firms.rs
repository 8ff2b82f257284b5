//! The firms that a group leads to.

use cba_directory::groups::ALL_GROUP;
use cba_web::{
    cells,
    kit::{Desk, Outcome, Reply, html},
    say,
};

use super::{frame, named};
use crate::console::{firms, labels, pickers::Source};

pub async fn list(d: &Desk) -> Outcome {
    let (group, page) = named(d).await?;
    let linked = d.directory.group_firms(&d.actor, group.id, &d.paging()).await?;
    let rows = linked.items.iter().map(|firm| {
        cells![
            html::titled(html::link(format!("/firms/{}", firm.id), &firm.name), firm.id),
            firms::condition(d, firm.id, firm.active),
            labels::signature(d, &firm.assigned_by, firm.assigned_at),
            d.link("ui-remove", format!("{page}/firms/{}/remove", firm.id)).when(d.actor.is_csa()),
        ]
    });
    let table = d.table(&["firms-firm", "firms-service", "ui-added", ""], rows).empty("groups-no-firms");
    let add = d.add("groups-add-firms", format!("{page}/firms/add")).when(d.actor.is_csa());
    frame(d, &group, &page)
        .with(html::toolbar(d.filters("firms-search", []), add))
        .with(table.paged(linked.total))
        .show()
}

pub async fn add_form(d: &Desk) -> Outcome {
    d.actor.require_csa()?;
    let (group, page) = named(d).await?;
    let firms = Source::Firms.pick(d, d.checkboxes("firmIds", "firms-title", []).bulk()).await?;
    d.form("ui-add", [firms]).page(say!(d, "groups-add-firms-to", name = group.name), format!("{page}/firms"))
}

pub async fn add(d: &Desk) -> Outcome {
    let (group, page) = named(d).await?;
    d.directory.add_group_firms(&d.actor, group.id, &d.posted.require_all("firmIds")?).await?;
    Reply::done(format!("{page}/firms"), "saved")
}

pub async fn remove_form(d: &Desk) -> Outcome {
    d.actor.require_csa()?;
    let (group, page) = named(d).await?;
    let firm = d.directory.firm(&d.actor, d.parameter("firm")?).await?;
    let question = if group.id == ALL_GROUP {
        say!(d, "groups-remove-firm-from-all-question", name = firm.name)
    } else {
        say!(d, "groups-remove-firm-question", name = firm.name, group = group.name)
    };
    d.confirm("ui-remove", question, format!("{page}/firms"))
}

pub async fn remove(d: &Desk) -> Outcome {
    let (group, page) = named(d).await?;
    d.directory.remove_group_firm(&d.actor, group.id, d.parameter("firm")?).await?;
    Reply::done(format!("{page}/firms"), "removed")
}
