//! Giving and changing a grant.

use cba_directory::{
    Error, Result,
    access::grants::{Assignee, GrantPatch, NewGrant},
};
use cba_web::{
    kit::{Choice, Field, Html, Outcome, Reply, SignedInVisit},
    say,
};

use super::{
    address,
    fields::{Purpose, fields},
    named, scope, sentence, terms,
};
use crate::console::{
    custom,
    editing::{Record, editor, version},
    firms::InFirm,
    pickers::Source,
};

const HOLDERS: [(&str, &str); 3] =
    [("userId", "users-user"), ("unitId", "grants-to-unit"), ("serviceKeyId", "keys-key")];

/// Which of [`HOLDERS`] the grant is for.
fn holder_kind(visit: &SignedInVisit) -> &'static str {
    let is_chosen =
        |name: &&str| if visit.is_posted() { visit.posted.raw("holder") == *name } else { visit.query.has(name) };
    HOLDERS.map(|(name, _)| name).into_iter().find(is_chosen).unwrap_or("userId")
}

async fn holder_fields<'a>(visit: &'a SignedInVisit, firm: &InFirm) -> Result<[Field<'a>; 2]> {
    let kind = holder_kind(visit);
    let (source, label) = match kind {
        "unitId" => (Source::Units(firm.id, None), "units-unit"),
        "serviceKeyId" => (Source::Keys(firm.id), "keys-key"),
        _ => (Source::People(firm.id), "users-user"),
    };
    let kinds = HOLDERS.into_iter().filter(|(name, _)| firm.rights.administers || *name != "serviceKeyId");
    Ok([
        visit
            .select("holder", "grants-holder", kinds.map(|(name, label)| Choice::new(name, visit.say(label))))
            .value([kind]),
        source
            .pick(visit, visit.radios("assignedTo", label, []).value(visit.query.optional(kind)).following("holder"))
            .await?
            .brief(visit.query.has(kind)),
    ])
}

pub async fn new_form(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    if !firm.rights.manages_people {
        return Err(Error::forbidden());
    }
    let purpose = if holder_kind(visit) == "userId" { Purpose::GiveToPerson } else { Purpose::GiveToOther };
    let draft = async {
        let assignee = posted_assignee(visit)?;
        Ok((sentence::holder(visit, firm.id, assignee).await?, terms::posted(visit, firm.id, assignee)?))
    };
    let sentence = sentence::field(visit, draft.await, Html::default()).await?;
    let fields = holder_fields(visit, &firm).await?.into_iter().chain(fields(visit, &firm, purpose, None).await?);
    visit
        .page("grants-give-role")
        .lead(say!(visit, "grants-give-lead", firm = firm.name))
        .back(visit.link("grants-title", firm.at("/grants")))
        .with(visit.form("grants-give", fields).and(sentence).cancel(firm.at("/grants")))
        .show()
}

fn posted_assignee(visit: &SignedInVisit) -> Result<Assignee> {
    let id = visit.posted.require("assignedTo")?;
    Ok(match holder_kind(visit) {
        "unitId" => Assignee::Unit(id),
        "serviceKeyId" => Assignee::ServiceKey(id),
        _ => Assignee::Account(id),
    })
}

pub async fn create(visit: &SignedInVisit) -> Outcome {
    let (firm, assignee) = (InFirm::named(visit).await?, posted_assignee(visit)?);
    if firm.rights.manages_people {
        scope::require_fit(visit, firm.id).await?;
    }
    let team = visit.posted.parse("teamId")?;
    let grant =
        visit.directory.create_grant_in_team(&visit.actor, terms::posted(visit, firm.id, assignee)?, team).await?;
    visit.app.gate.close_requests_met_by(&visit.actor, &grant).await;
    Reply::done(firm.at("/grants"), "granted")
}

pub async fn form(visit: &SignedInVisit) -> Outcome {
    let (firm, grant) = named(visit).await?;
    let (stored, holder) = (NewGrant::from(&grant), sentence::stored_holder(visit, &grant).await);
    let draft = if visit.is_posted() { terms::posted(visit, firm.id, grant.assigned_to) } else { Ok(stored.clone()) };
    let mut fields = fields(visit, &firm, Purpose::Change, Some(&stored)).await?;
    fields.push(visit.heading("custom-title"));
    fields.extend(custom::fields(visit, &grant.attributes, &grant.identifiers));
    visit
        .form("ui-save", fields)
        .and(sentence::field(visit, draft.map(|draft| (holder, draft)), Html::default()).await?)
        .editing(version(&grant))
        .page(say!(visit, "grants-of", name = grant.assignee_name), address(&grant))
}

pub async fn save(visit: &SignedInVisit) -> Outcome {
    let (firm, grant) = named(visit).await?;
    scope::require_fit(visit, firm.id).await?;
    let new = terms::posted(visit, firm.id, grant.assigned_to)?;
    let patch = GrantPatch {
        roles: Some(visit.posted.all_after("roles", &grant.roles)),
        capabilities: Some(visit.posted.all_after("capabilities", &grant.capabilities)),
        scope_unit_id: Some(new.scope_unit_id),
        effective_date: Some(new.effective_date),
        expiry_date: Some(new.expiry_date),
        limit: Some(new.limit),
        basis: new.basis,
        based_on: Some(new.based_on),
        attributes: Some(custom::posted_attributes(visit, &grant.attributes)?),
        identifiers: Some(custom::posted_identifiers(visit)?),
    };
    let editor = editor(visit, Record::Grant(grant.id));
    let grant = visit.directory.update_grant(&editor, grant.id, patch).await?;
    visit.app.gate.close_requests_met_by(&visit.actor, &grant).await;
    Reply::done(address(&grant), "saved")
}
