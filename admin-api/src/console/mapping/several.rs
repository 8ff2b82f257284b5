//! Maps many accounts in one step, by typing each one's number.

use cba_directory::{
    Actor, Error, Paging, Result,
    people::{
        accounts::RoleType,
        firms::PeopleFilter,
        mapping::{AccountMapping, Mapping},
    },
    text,
};
use cba_web::{
    kit::{Outcome, Reply, SignedInVisit, full_name, html},
    say,
};
use uuid::Uuid;

use super::frame;
use crate::console::{editing::record_changed, firms::InFirm};

const AT_ONCE: u32 = 100;

fn field_of(account: Uuid) -> String {
    format!("korid.{account}")
}

pub async fn form(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::administered(visit).await?;
    let (filter, paging) =
        (PeopleFilter { mapped: Some(false) }, Paging { page_size: Some(AT_ONCE), ..visit.paging() });
    let unmapped = visit.directory.firm_people(&visit.actor, firm.id, &filter, &paging).await?;
    let people = unmapped.items.iter().map(|found| &found.person);
    let fields: Vec<_> = people
        .filter(|person| visit.actor.is_csa() || person.role_type == RoleType::User)
        .map(|person| {
            let field = visit.input("number", &field_of(person.id), person.username.clone());
            field.hint(full_name(&person.first_name, &person.last_name)).half()
        })
        .collect();
    let page = frame(visit, &firm).with(visit.filters("users-search", []));
    // A form even when nobody is left to map, because only a form says why it was refused.
    let (submit, about) = match fields.is_empty() {
        true => ("", visit.say("mapping-several-none")),
        false => ("mapping-pair", say!(visit, "mapping-several-lead", max = AT_ONCE)),
    };
    let about = visit.output("about", "", html::quiet(about));
    page.with(html::results(visit.form(submit, std::iter::once(about).chain(fields)))).show()
}

pub async fn save(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let batch = posted(visit)?;
    let editor = while_unmapped(visit, firm.id, batch.iter().map(|wanted| wanted.user_id).collect());
    let saved = visit.directory.map_accounts(&editor, firm.id, &batch).await;
    saved.map_err(|error| beside_their_fields(error, &batch))?;
    Reply::done(firm.at("/mapping/several"), "saved")
}

fn posted(visit: &SignedInVisit) -> Result<Vec<AccountMapping>> {
    let mut batch = Vec::new();
    for user_id in visit.posted.under("korid.").filter_map(|(account, _)| account.parse().ok()) {
        if let Some(korid) = visit.posted.parse(&field_of(user_id))? {
            batch.push(AccountMapping { user_id, korid: Some(Some(korid)), profile_id: None });
        }
    }
    if batch.is_empty() { Err(Error::invalid("mappings", text!("required"))) } else { Ok(batch) }
}

/// The form offers only accounts that have no number, so it must not replace one that was given since.
pub fn while_unmapped(visit: &SignedInVisit, firm_id: i64, accounts: Vec<Uuid>) -> Actor {
    let context = (visit.directory.clone(), visit.actor.clone(), accounts);
    visit.actor.provided(move || {
        let (directory, actor, accounts) = context.clone();
        async move {
            for account in accounts {
                if let Mapping { korid: Some(korid), username, .. } =
                    directory.mapping(&actor, firm_id, account).await?
                {
                    let detail = text!("mapped-meanwhile", name = username, korid = korid);
                    return Err(Error { detail, ..record_changed() });
                }
            }
            Ok(())
        }
    })
}

fn beside_their_fields(mut error: Error, batch: &[AccountMapping]) -> Error {
    for fault in &mut error.fields {
        let index = fault.field.strip_prefix("mappings[").and_then(|rest| rest.split_once(']'));
        if let Some(wanted) = index.and_then(|(index, _)| batch.get(index.parse::<usize>().ok()?)) {
            fault.field = field_of(wanted.user_id);
        }
    }
    error
}
