//! The first page, and the menu.

use cba_directory::{
    Paging, Result,
    audit::AuditFilter,
    people::accounts::{AccountFilter, Status},
    policies::DecisionFilter,
};
use cba_web::{
    cells,
    kit::{Html, MenuSection, Outcome, Screen, SignedInVisit, Tone, html},
    say, screens,
};

use super::{attention::Concern, catalogs, firms, history, labels, requests};

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit: "/" => home;)
}

pub fn menu(visit: &SignedInVisit) -> Vec<MenuSection> {
    let (is_admin, is_csa) = (visit.actor.require_admin().is_ok(), visit.actor.is_csa());
    let section = |title: &'static str, entries: &[(bool, &'static str, &str, &str)]| {
        let offered = entries.iter().filter(|(offered, ..)| *offered);
        let links = offered.map(|(_, label, icon, href)| visit.link(*label, *href).icon(icon));
        MenuSection { title: visit.say(title), links: links.collect() }
    };
    let people = [
        (is_admin, "users-title", "user", "/users"),
        (is_admin, "import-title", "upload", "/import"),
        (is_admin, "groups-title", "group", "/groups"),
        (is_admin, "firms-title", "firm", "/firms"),
        (is_csa, "factors-title", "lock", "/second-factors"),
        (is_csa, "providers-menu", "globe", "/providers"),
    ];
    let access = [
        (is_admin, "requests-title", "mail", "/requests"),
        (is_admin, "roles-title", "grid", "/roles"),
        (is_csa, "capabilities-title", "key", "/capabilities"),
        (is_csa, "routes-title", "route", "/route-tables"),
        (is_csa, "catalogs-title", "book", "/catalogs"),
        (is_csa, "policies-title", "shield", "/policies"),
    ];
    let history = [
        (is_admin, "decisions-title", "question", "/decisions"),
        (is_admin, "audit-title", "clock", "/audit"),
        (is_admin, "logins-title", "enter", "/logins"),
    ];
    let sections = [
        section("", &[(is_admin, "home-title", "home", "/"), (!is_admin, "home-own-firms", "firm", "/")]),
        section("frame-people", &people),
        section("frame-access", &access),
        section("frame-history", &history),
    ];
    sections.into_iter().filter(|section| !section.links.is_empty()).collect()
}

async fn home(visit: &SignedInVisit) -> Outcome {
    if visit.actor.require_admin().is_err() {
        return own_firms(visit).await;
    }
    let (directory, actor, few) = (&visit.directory, &visit.actor, &Paging { page_size: Some(6), ..Paging::default() });
    let accounts = directory.accounts(actor, &AccountFilter::default(), few).await?;
    let refused =
        DecisionFilter { allow: Some(false), from: Some(directory.now().minus_days(1)), ..Default::default() };
    let firm_count = directory.firms(actor, few).await?.total;
    let tiles = [
        visit.tile("user", "users-title", accounts.total, "/users"),
        visit.tile("group", "groups-title", directory.groups(actor, few).await?.total, "/groups"),
        visit.tile("firm", "firms-title", firm_count, "/firms"),
        visit.tile(
            "question",
            "home-refused",
            directory.count_decisions(actor, &refused).await?,
            "/decisions?allow=false",
        ),
    ];

    let changes = history::in_brief(visit, &directory.audit(actor, &AuditFilter::default(), few).await?.items).await?;
    let concerns = concerns(visit, few).await?;

    let cluster = directory.cluster();
    let mut down: Vec<_> = cluster
        .firms
        .values()
        .map(|firm| &firm.record)
        .filter(|firm| actor.is_csa() && firms::is_down(visit, firm.id))
        .collect();
    down.sort_by_key(|firm| firm.id);
    let links = html::several(down.iter().take(10).map(|firm| html::link(format!("/firms/{}", firm.id), &firm.name)));
    let outage = html::notice(Tone::Bad, html::lines([say!(visit, "home-down", count = down.len()).into(), links]));
    let sharing = if actor.is_csa() { directory.accounts_sharing_an_origin(actor).await? } else { 0 };
    let outdated = catalogs::outdated_notice(visit).await?;

    visit
        .page("home-title")
        .lead(visit.term("role-type", visit.who.person.role_type))
        .action(visit.link("import-title", "/import").icon("upload"))
        .action(visit.add("users-new", "/users/new"))
        .with((!down.is_empty()).then_some(outage))
        .with((sharing > 0).then(|| visit.notice(Tone::Warning, say!(visit, "home-shared-origin", count = sharing))))
        .with((firm_count == 0 && actor.is_csa()).then(|| first_steps(visit)))
        .with(outdated)
        .with(html::group("tiles", tiles))
        .with(requests::open_ones(visit).await?)
        .with(concerns)
        .with(visit.card("home-changes", Some(visit.link("ui-show-all", "/audit")), changes))
        .show()
}

/// A card for each list that needs attention, the most pressing first. An empty one takes no room.
async fn concerns(visit: &SignedInVisit, few: &Paging) -> Result<Html> {
    let cards = [
        locked_accounts(visit, few).await?,
        Concern::WithoutRole.card(visit, None).await?,
        Concern::AboutToEnd.card(visit, None).await?,
        Concern::Leavers.card(visit, None).await?,
    ];
    let cards: Html = cards.into_iter().collect();
    Ok(if cards.is_empty() { visit.notice(Tone::Good, "home-all-well") } else { cards })
}

async fn locked_accounts(visit: &SignedInVisit, few: &Paging) -> Result<Html> {
    let filter = AccountFilter { status: Some(Status::Locked), ..Default::default() };
    let locked = visit.directory.accounts(&visit.actor, &filter, few).await?;
    let rows = locked.items.iter().map(|account| {
        let unlock = visit.post("users-unlock", format!("/users/{}/unlock", account.id));
        cells![
            labels::account(account),
            visit.time(account.status_since),
            unlock.when(labels::can_manage(visit, account))
        ]
    });
    let table = visit.table(&["users-user", "home-locked-since", ""], rows);
    let table = table.excerpt(locked.total, "/users?status=locked".to_owned());
    Ok((locked.total > 0).then(|| visit.card("home-locked", None, table)).into())
}

fn first_steps(visit: &SignedInVisit) -> Html {
    let steps = [("checklist-apply-catalog", "/catalogs"), ("firms-new", "/firms/new")];
    let steps = html::several(steps.map(|(label, href)| html::link(href, visit.say(label))));
    html::notice(Tone::Accent, html::lines([visit.say("home-first-steps").into(), steps]))
}

async fn own_firms(visit: &SignedInVisit) -> Outcome {
    let firms = visit.directory.own_firms(&visit.who, &visit.paging()).await?;
    let rows = firms
        .items
        .iter()
        .map(|firm| cells![html::titled(html::link(format!("/firms/{}", firm.id), &firm.name), ""), firm.id]);
    visit
        .page("home-own-firms")
        .lead(visit.say("home-own-firms-lead"))
        .with(requests::open_ones(visit).await?)
        .with(visit.filters("firms-search", []))
        .with(visit.table(&["firms-firm", "firms-number"], rows).empty("choose-none").paged(firms.total))
        .show()
}
