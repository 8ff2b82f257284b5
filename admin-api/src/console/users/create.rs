//! A new account, with a preview of the name that it will get.

use cba_directory::{
    Paging,
    people::{
        accounts::{self, CreatedAccount, NewAccount},
        groups::Group,
    },
};
use cba_web::kit::{Choice, Html, Outcome, SignedInVisit, html};

use super::{ROLE_TYPES, detail, edit::contact_fields, handover};
use crate::console::pickers::Source;

pub async fn form(visit: &SignedInVisit) -> Outcome {
    let own = visit.directory.groups(&visit.actor, &Paging { page_size: Some(1), ..Paging::default() }).await?;
    let only = own.items.first().filter(|_| own.total == 1 && !visit.actor.is_csa()).map(|group| group.id);
    let groups = visit.checkboxes("groupIds", "groups-title", []).value(visit.query.parse("groupId")?.or(only));
    let groups = Source::Groups.pick(visit, groups.hint("users-groups-hint")).await?;

    let ticked = ticked_groups(visit, groups.values()).await;
    let first_prefix = ticked.iter().find_map(|group| group.username_prefix.clone());
    let (directory, actor) = (&visit.directory, &visit.actor);
    let offered = if actor.is_csa() { ticked } else { directory.groups(actor, &Paging::largest()).await?.items };
    let chosen = offered.iter().find(|group| group.id.to_string() == visit.posted.raw("prefixGroupId"));
    let prefix = chosen.map_or(first_prefix, |group| group.username_prefix.clone());
    let is_a_choice = offered.len() > 1 && offered.iter().any(|group| group.username_prefix.is_some());
    let prefixes = offered.iter().map(|group| {
        let prefix = group.username_prefix.as_ref().map_or_else(|| visit.say("users-no-prefix"), |p| format!("{p}."));
        Choice::new(group.id, format!("{prefix} ({})", group.name))
    });
    let prefixes = visit.select("prefixGroupId", "users-prefix-group", prefixes).or_none("users-first-prefix");

    let naming = [
        groups,
        prefixes.following("groupIds").when(is_a_choice),
        visit.text("username", "users-username").attribute("autocomplete", "off").required().half(),
        visit
            .output("finalName", "users-final-name", preview(visit, prefix.as_deref()))
            .following("username groupIds prefixGroupId")
            .half(),
        visit.refresh_button(),
    ];
    let role_type =
        visit.select("roleType", "users-type", visit.terms("role-type", ROLE_TYPES)).when(visit.actor.is_csa());
    let password = visit.output("aboutPassword", "", html::quiet(visit.say("users-password-note")));
    let fields = naming.into_iter().chain(contact_fields(visit, None)).chain([role_type, password]);
    visit.form("users-create", fields).page("users-new", "/users")
}

async fn ticked_groups(visit: &SignedInVisit, ids: &[String]) -> Vec<Group> {
    let mut groups = Vec::new();
    for id in ids.iter().filter_map(|id| id.parse().ok()) {
        groups.extend(visit.directory.group(&visit.actor, id).await.ok());
    }
    groups
}

pub fn preview(visit: &SignedInVisit, prefix: Option<&str>) -> Html {
    match accounts::username(visit.posted.raw("username"), prefix) {
        Ok(name) => html::group("preview", [html::code(name)]),
        Err(_) if !visit.posted.has("username") => html::group(
            "preview",
            [html::quiet(html::code(prefix.map_or("…".to_owned(), |prefix| format!("{prefix}.…"))))],
        ),
        Err(fault) => html::group("preview", [html::quiet(fault.render(visit.language))]),
    }
}

pub async fn create(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_admin()?;
    let group_ids: Vec<i64> = visit.posted.parse_all("groupIds")?;
    let new = NewAccount {
        username: visit.posted.text("username"),
        email: visit.posted.text("email"),
        first_name: visit.posted.optional("firstName"),
        last_name: visit.posted.optional("lastName"),
        phone: visit.posted.optional("phone"),
        role_type: visit.posted.variant("roleType")?,
        // Without the script, a CSA's choice may be left over from a group that has since been unticked.
        prefix_group_id: visit
            .posted
            .parse("prefixGroupId")?
            .filter(|id| visit.actor.is_cga() || group_ids.contains(id)),
        group_ids,
        ..NewAccount::default()
    };
    let CreatedAccount { account, temporary_password } = visit.directory.create_account(&visit.actor, new).await?;
    // The password must be shown even if the rest of the page cannot be.
    let firms = detail::firms_excerpt(visit, &account).await.ok();
    visit
        .page("users-created")
        .back(visit.link("users-title", "/users"))
        .action(visit.link("users-another", "/users/new").icon("plus"))
        .action(visit.link("users-open", format!("/users/{}", account.id)).primary())
        .with(handover::passwords(visit, temporary_password.map(|password| (account.username.clone(), password))))
        .with(firms.map(|firms| visit.card("users-next-role", None, firms)))
        .show()
}
