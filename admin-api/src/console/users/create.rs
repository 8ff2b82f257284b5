//! A new account, with a preview of the name that it will get.

use cba_directory::{
    Paging,
    accounts::{self, CreatedAccount, NewAccount},
    groups::Group,
};
use cba_web::kit::{Choice, Desk, Html, Outcome, html};

use super::{ROLE_TYPES, detail, edit::contact_fields, handover};
use crate::console::pickers::Source;

pub async fn form(d: &Desk) -> Outcome {
    let own = d.directory.groups(&d.actor, &Paging { page_size: Some(1), ..Paging::default() }).await?;
    let only = own.items.first().filter(|_| own.total == 1 && !d.actor.is_csa()).map(|group| group.id);
    let groups = d.checkboxes("groupIds", "groups-title", []).value(d.query.parse("groupId")?.or(only));
    let groups = Source::Groups.pick(d, groups.hint("users-groups-hint")).await?;

    let mut prefixed: Vec<Group> = Vec::new();
    for id in groups.values().iter().filter_map(|id| id.parse().ok()) {
        prefixed.extend(d.directory.group(&d.actor, id).await.ok().filter(|group| group.username_prefix.is_some()));
    }
    let chosen = prefixed.iter().find(|group| group.id.to_string() == d.posted.raw("prefixGroupId"));
    let prefix = chosen.or(prefixed.first()).and_then(|group| group.username_prefix.as_deref());
    let prefixes = prefixed.iter().map(|group| {
        Choice::new(group.id, format!("{}. ({})", group.username_prefix.as_deref().unwrap_or_default(), group.name))
    });

    let naming = [
        groups,
        d.select("prefixGroupId", "users-prefix-group", prefixes).following("groupIds").when(prefixed.len() > 1),
        d.text("username", "users-username").attribute("autocomplete", "off").required().half(),
        d.output("finalName", "users-final-name", preview(d, prefix))
            .following("username groupIds prefixGroupId")
            .half(),
        d.refresh_button(),
    ];
    let role_type = d.select("roleType", "users-type", d.terms("role-type", ROLE_TYPES)).when(d.actor.is_csa());
    let password = d.output("aboutPassword", "", html::quiet(d.say("users-password-note")));
    let fields = naming.into_iter().chain(contact_fields(d, None)).chain([role_type, password]);
    d.form("users-create", fields).page("users-new", "/users")
}

fn preview(d: &Desk, prefix: Option<&str>) -> Html {
    match accounts::username(d.posted.raw("username"), prefix) {
        Ok(name) => html::group("preview", [html::code(name)]),
        Err(_) if !d.posted.has("username") => html::group(
            "preview",
            [html::quiet(html::code(prefix.map_or("…".to_owned(), |prefix| format!("{prefix}.…"))))],
        ),
        Err(fault) => html::group("preview", [html::quiet(fault.render(d.language))]),
    }
}

pub async fn create(d: &Desk) -> Outcome {
    let group_ids: Vec<i64> = d.posted.parse_all("groupIds")?;
    let new = NewAccount {
        username: d.posted.text("username"),
        email: d.posted.text("email"),
        first_name: d.posted.optional("firstName"),
        last_name: d.posted.optional("lastName"),
        phone: d.posted.optional("phone"),
        role_type: d.posted.variant("roleType")?,
        // Without the script, the choice may be left over from a group that has since been unticked.
        prefix_group_id: d.posted.parse("prefixGroupId")?.filter(|id| group_ids.contains(id)),
        group_ids,
        ..NewAccount::default()
    };
    let CreatedAccount { account, temporary_password } = d.directory.create_account(&d.actor, new).await?;
    // The password must be shown even if the rest of the page cannot be.
    let firms = detail::firms_excerpt(d, &account).await.ok();
    d.page("users-created")
        .back(d.link("users-title", "/users"))
        .action(d.link("users-another", "/users/new").icon("plus"))
        .action(d.link("users-open", format!("/users/{}", account.id)).primary())
        .with(handover::passwords(d, temporary_password.map(|password| (account.username.clone(), password))))
        .with(firms.map(|firms| d.card("users-next-role", None, firms)))
        .show()
}
