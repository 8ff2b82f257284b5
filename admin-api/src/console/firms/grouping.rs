//! Putting a firm in a group, from the firm's side.

use cba_directory::people::groups::NewGroup;
use cba_web::{
    kit::{Outcome, Reply, SignedInVisit, html},
    say,
};

use super::InFirm;
use crate::console::pickers::Source;

pub async fn form(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_csa()?;
    let firm = InFirm::named(visit).await?;
    let groups = Source::Groups.pick(visit, visit.radios("groupId", "groups-group", [])).await?;
    let is_new = groups.values().is_empty();
    let fields = [
        visit.output("about", "", html::quiet(visit.say("checklist-group-lead"))),
        groups.or_none("groups-new"),
        visit.text("name", "checklist-group-name").value([&firm.name]).half().following("groupId").when(is_new),
        visit
            .text("usernamePrefix", "groups-prefix")
            .hint("groups-prefix-hint")
            .half()
            .following("groupId")
            .when(is_new),
    ];
    visit.form("checklist-add-to-group", fields).page(say!(visit, "checklist-group-for", name = firm.name), firm.at(""))
}

pub async fn save(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let group_id = match visit.posted.parse("groupId")? {
        Some(id) => id,
        None => {
            let name = visit.posted.optional("name").unwrap_or_else(|| firm.name.clone());
            let new =
                NewGroup { name, username_prefix: visit.posted.optional("usernamePrefix"), ..NewGroup::default() };
            visit.directory.create_group(&visit.actor, new).await?.id
        }
    };
    visit.directory.add_group_firms(&visit.actor, group_id, &[firm.id]).await?;
    Reply::done(firm.at(""), "saved")
}
