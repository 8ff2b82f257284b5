//! Grants: who holds what in a firm.

mod delegate;
mod describe;
mod edit;
pub(super) mod fields;
pub(super) mod scope;
pub(super) mod sentence;
pub(super) mod terms;

use cba_directory::{
    Result,
    access::grants::{Grant, GrantFilter},
};
use cba_web::{
    cells,
    kit::{Choice, Outcome, Reply, Screen, SignedInVisit, Table, Tone, html},
    say, screens,
};

use self::sentence::Verb;
use super::{custom, firms::InFirm, labels};

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/firms/{firm}/grants" => list;
        "/firms/{firm}/grants/new" => edit::new_form, edit::create;
        "/firms/{firm}/grants/{grant}" => show;
        "/firms/{firm}/grants/{grant}/edit" => edit::form, edit::save;
        "/firms/{firm}/grants/{grant}/delegate" => delegate::form, delegate::create;
        "/firms/{firm}/grants/{grant}/revoke" => revoke_form, revoke;
    )
}

fn address(grant: &Grant) -> String {
    format!("/firms/{}/grants/{}", grant.firm_id, grant.id)
}

async fn named(visit: &SignedInVisit) -> Result<(InFirm, Grant)> {
    let (firm, grant) =
        (InFirm::named(visit).await?, visit.directory.grant(&visit.actor, visit.parameter("grant")?).await?);
    firm.require_own(grant.firm_id).map(|()| (firm, grant))
}

/// The grants of one holder, in any firm.
pub(super) async fn held_table<'a>(visit: &'a SignedInVisit, grants: &[Grant]) -> Result<Table<'a>> {
    table(visit, grants, "firms-firm", |grant| labels::firm_name(visit, grant.firm_id).into()).await
}

async fn table<'a>(
    visit: &'a SignedInVisit,
    grants: &[Grant],
    first: &'static str,
    name: impl Fn(&Grant) -> cba_web::kit::Html,
) -> Result<Table<'a>> {
    let mut rows = Vec::new();
    for grant in grants {
        let model = visit.directory.firm_model(grant.firm_id).await?;
        let dormant = describe::dormancy(visit, grant).await?.map(|why| describe::dormant(visit, why));
        rows.push(cells![
            name(grant),
            describe::contents(visit, &model, grant),
            describe::scope(visit, grant),
            dormant.unwrap_or_else(|| describe::period(visit, grant)),
            describe::limit(visit, grant),
            visit.link("ui-open", address(grant)),
        ]);
    }
    Ok(visit
        .table(&[first, "grants-contents", "grants-scope", "grants-period", "grants-limit", ""], rows)
        .empty("grants-none"))
}

async fn list(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let (assigned_to, role) = (visit.query.parse("assignedTo")?, visit.query.optional("role"));
    let filter = GrantFilter { firm_id: Some(firm.id), assigned_to, role, ..Default::default() };
    let grants = visit.directory.grants(&visit.actor, &filter, &visit.paging()).await?;
    let table =
        table(visit, &grants.items, "grants-holder", |grant| describe::holder(visit, grant)).await?.paged(grants.total);
    if !firm.rights.reads_people {
        return firm.page(visit).lead(visit.say("grants-own-lead")).with(table).show();
    }
    let model = visit.directory.firm_model(firm.id).await?;
    let roles = terms::role_choices(visit, firm.id, model.roles());
    let holder = grants.items.first().map_or("…", |grant| &grant.assignee_name);
    let holder = assigned_to.map(|id| Choice::new(id, holder));
    let filters = [
        visit.select("role", "roles-role", roles).or_none("ui-any"),
        visit.select("assignedTo", "grants-holder", holder).or_none("ui-any").when(assigned_to.is_some()),
    ];
    let add = visit.add("grants-give-role", firm.at("/grants/new")).when(firm.rights.manages_people);
    firm.page(visit).with(html::toolbar(visit.filters("grants-search", filters), add)).with(table).show()
}

async fn show(visit: &SignedInVisit) -> Outcome {
    let (firm, grant) = named(visit).await?;
    let (rights, model) =
        (visit.directory.grant_rights(&visit.actor, &grant).await?, visit.directory.firm_model(firm.id).await?);
    let facts = [
        ("grants-holder", describe::holder(visit, &grant)),
        ("grants-contents", describe::contents(visit, &model, &grant)),
        ("grants-scope", describe::scope(visit, &grant)),
        ("grants-period", describe::period(visit, &grant)),
        ("grants-limit", describe::limit(visit, &grant)),
        ("grants-basis", visit.term("basis", grant.basis).into()),
        ("grants-based-on", grant.based_on.as_ref().into()),
        ("ui-created", labels::author(visit, &grant.created_by, grant.created_by_id, grant.created_at)),
    ];
    let facts = visit.facts(facts.into_iter().chain(custom::facts(&grant.attributes, &grant.identifiers)));
    let dormancy = describe::dormancy(visit, &grant).await?;
    let said = sentence::as_it_stands(visit, &grant).await?;
    let step = |label: &'static str, step: &str| visit.link(label, format!("{}/{step}", address(&grant)));
    visit
        .page(say!(visit, "grants-of", name = labels::name(visit, &grant.assignee_name)))
        .lead(&firm.name)
        .back(visit.link("grants-title", firm.at("/grants")))
        .action(step("grants-delegate", "delegate").when(rights.delegates))
        .action(step("ui-edit", "edit").icon("edit").when(rights.changes && grant.delegated_from.is_none()))
        .action(step("grants-revoke", "revoke").danger().when(rights.changes))
        .with(dormancy.map(|why| visit.notice(Tone::Warning, say!(visit, "grants-dormant-because", why = why))))
        .with(visit.card("", None, html::paragraph(said) + facts))
        .show()
}

async fn revoke_form(visit: &SignedInVisit) -> Outcome {
    let (_, grant) = named(visit).await?;
    let question =
        format!("{} {}", sentence::of_stored(visit, &grant, Verb::Loses).await?, visit.say("grants-revoke-more"));
    let title = say!(visit, "grants-revoke-title", name = labels::name(visit, &grant.assignee_name));
    visit.ask("grants-revoke", question).danger().page(title, address(&grant))
}

async fn revoke(visit: &SignedInVisit) -> Outcome {
    let (firm, grant) = named(visit).await?;
    visit.directory.revoke_grant(&visit.actor, grant.id).await?;
    Reply::done(firm.at("/grants"), "revoked")
}
