//! Grants: who holds what in a firm.

mod delegate;
mod describe;
mod edit;
mod terms;

use cba_directory::{
    Result,
    grants::{Grant, GrantFilter},
};
use cba_web::{
    cells,
    kit::{Choice, Desk, Outcome, Reply, Screen, Table, html},
    say, screens,
};

use super::{firms::InFirm, labels};

pub fn screens() -> Vec<Screen> {
    screens!(Desk:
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

async fn named(d: &Desk) -> Result<(InFirm, Grant)> {
    let (firm, grant) = (InFirm::named(d).await?, d.directory.grant(&d.actor, d.parameter("grant")?).await?);
    firm.require_own(grant.firm_id).map(|()| (firm, grant))
}

/// The grants of one holder, in any firm.
pub(super) async fn held_table<'a>(d: &'a Desk, grants: &[Grant]) -> Result<Table<'a>> {
    table(d, grants, "firms-firm", |grant| labels::firm_name(d, grant.firm_id).into()).await
}

async fn table<'a>(
    d: &'a Desk,
    grants: &[Grant],
    first: &'static str,
    name: impl Fn(&Grant) -> cba_web::kit::Html,
) -> Result<Table<'a>> {
    let mut rows = Vec::new();
    for grant in grants {
        let model = d.directory.firm_model(grant.firm_id).await?;
        rows.push(cells![
            name(grant),
            describe::contents(d, &model, grant),
            describe::scope(d, grant),
            describe::period(d, grant),
            describe::limit(d, grant),
            d.link("ui-open", address(grant)),
        ]);
    }
    Ok(d.table(&[first, "grants-contents", "grants-scope", "grants-period", "grants-limit", ""], rows)
        .empty("grants-none"))
}

async fn list(d: &Desk) -> Outcome {
    let firm = InFirm::named(d).await?;
    let (assigned_to, role) = (d.query.parse("assignedTo")?, d.query.optional("role"));
    let filter = GrantFilter { firm_id: Some(firm.id), assigned_to, role, ..Default::default() };
    let grants = d.directory.grants(&d.actor, &filter, &d.paging()).await?;
    let table = table(d, &grants.items, "grants-holder", |grant| describe::holder(d, grant)).await?.paged(grants.total);
    if !firm.rights.reads_people {
        return firm.page(d).lead(d.say("grants-own-lead")).with(table).show();
    }
    let model = d.directory.firm_model(firm.id).await?;
    let roles = terms::role_choices(d, firm.id, model.roles());
    let holder = grants.items.first().map_or("…", |grant| &grant.assignee_name);
    let holder = assigned_to.map(|id| Choice::new(id, holder));
    let filters = [
        d.select("role", "roles-role", roles).or_none("ui-any"),
        d.select("assignedTo", "grants-holder", holder).or_none("ui-any").when(assigned_to.is_some()),
    ];
    let add = d.add("grants-new", firm.at("/grants/new")).when(firm.rights.manages_people);
    firm.page(d).with(html::toolbar(d.filters("grants-search", filters), add)).with(table).show()
}

async fn show(d: &Desk) -> Outcome {
    let (firm, grant) = named(d).await?;
    let (rights, model) = (d.directory.grant_rights(&d.actor, &grant).await?, d.directory.firm_model(firm.id).await?);
    let facts = d.facts([
        ("grants-holder", describe::holder(d, &grant)),
        ("grants-contents", describe::contents(d, &model, &grant)),
        ("grants-scope", describe::scope(d, &grant)),
        ("grants-period", describe::period(d, &grant)),
        ("grants-limit", describe::limit(d, &grant)),
        ("grants-basis", d.term("basis", grant.basis).into()),
        ("grants-based-on", grant.based_on.as_ref().into()),
        ("ui-created", labels::signature(d, &grant.created_by, grant.created_at)),
    ]);
    let step = |label: &'static str, step: &str| d.link(label, format!("{}/{step}", address(&grant)));
    d.page(say!(d, "grants-of", name = grant.assignee_name))
        .lead(&firm.name)
        .back(d.link("grants-title", firm.at("/grants")))
        .action(step("grants-delegate", "delegate").when(rights.delegates))
        .action(step("ui-edit", "edit").icon("edit").when(rights.changes && grant.delegated_from.is_none()))
        .action(step("grants-revoke", "revoke").danger().when(rights.changes))
        .with(d.card("", None, facts))
        .show()
}

async fn revoke_form(d: &Desk) -> Outcome {
    let (_, grant) = named(d).await?;
    d.confirm("grants-revoke", say!(d, "grants-revoke-question", name = grant.assignee_name), address(&grant))
}

async fn revoke(d: &Desk) -> Outcome {
    let (firm, grant) = named(d).await?;
    d.directory.revoke_grant(&d.actor, grant.id).await?;
    Reply::done(firm.at("/grants"), "revoked")
}
