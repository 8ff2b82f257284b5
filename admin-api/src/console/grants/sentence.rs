//! A grant as one sentence: who gets what, where, for how long and up to what amount.

use cba_directory::{
    Result,
    access::grants::{Assignee, Grant, NewGrant},
    live::FirmModel,
};
use cba_policy_sdk::pattern_covers;
use cba_web::{
    kit::{Field, Html, SignedInVisit, Tone, html},
    say,
};

use super::{describe, scope::Chosen};
use crate::console::{labels, roles};

const MAX_ABILITIES: usize = 8;
/// Every field that the sentence is made of.
const PARTS: &str = "holder assignedTo colleague roles capabilities scopeUnitId teamId effectiveDate expiryDate \
                     limit.min limit.max limit.currency";

#[derive(Clone, Copy)]
pub enum Verb {
    Gets,
    Holds,
    /// For a grant that gives nothing at present.
    WasGiven,
    Loses,
}

/// Stands above a form's button, and follows what the form holds. `draft` is an error while that makes no grant.
pub async fn field<'a>(visit: &'a SignedInVisit, draft: Result<(String, NewGrant)>, more: Html) -> Result<Field<'a>> {
    let draft = draft.ok().filter(|(_, grant)| !(grant.roles.is_empty() && grant.capabilities.is_empty()));
    let mut said = html::quiet(visit.say("grants-sentence-waiting"));
    if let Some((holder, grant)) = draft {
        let (model, unit) =
            (visit.directory.firm_model(grant.firm_id).await?, grant.scope_unit_id.map(|id| id.to_string()));
        let chosen =
            Chosen { model: &model, roles: &grant.roles, capabilities: &grant.capabilities, unit: unit.as_ref() };
        if chosen.misfit(visit).is_none() {
            let lines = [
                html::titled(say(visit, &model, &holder, &grant, Verb::Gets), ""),
                abilities(visit, &model, &grant)?.into(),
            ];
            let ended = has_ended(visit, &grant).then(|| visit.notice(Tone::Warning, "grants-has-ended"));
            said = html::group("stack", [html::notice(Tone::Accent, html::lines(lines)), ended.into(), more]);
        }
    }
    Ok(visit.output("sentence", "grants-sentence", said).following(PARTS))
}

fn has_ended(visit: &SignedInVisit, grant: &NewGrant) -> bool {
    let (cluster, now) = (visit.directory.cluster(), visit.directory.now().seconds());
    grant.expiry_date.zip(cluster.firms.get(&grant.firm_id)).is_some_and(|(last, firm)| last.end(&firm.zone) <= now)
}

/// In the present tense only while it is in force.
pub async fn as_it_stands(visit: &SignedInVisit, grant: &Grant) -> Result<String> {
    let is_in_force = describe::dormancy(visit, grant).await?.is_none() && describe::state(visit, grant).is_none();
    of_stored(visit, grant, if is_in_force { Verb::Holds } else { Verb::WasGiven }).await
}

pub async fn of_stored(visit: &SignedInVisit, grant: &Grant, verb: Verb) -> Result<String> {
    let (model, holder) = (visit.directory.firm_model(grant.firm_id).await?, stored_holder(visit, grant).await);
    Ok(say(visit, &model, &holder, &grant.into(), verb))
}

/// Someone whom the reader cannot look up, such as a leaver, goes by the name that the grant shows.
pub async fn stored_holder(visit: &SignedInVisit, grant: &Grant) -> String {
    holder(visit, grant.firm_id, grant.assigned_to).await.unwrap_or_else(|_| labels::name(visit, &grant.assignee_name))
}

/// The subject of the sentence.
pub async fn holder(visit: &SignedInVisit, firm_id: i64, assignee: Assignee) -> Result<String> {
    let (directory, actor) = (&visit.directory, &visit.actor);
    Ok(match assignee {
        Assignee::Account(id) => {
            let person = directory.firm_person(actor, firm_id, id).await?.person;
            labels::spoken(&person.username, &person.first_name, &person.last_name)
        }
        Assignee::Unit(id) => {
            let model = directory.firm_model(firm_id).await?;
            let unit = model.units.get(id).ok_or_else(cba_directory::Error::not_found)?;
            say!(visit, "grants-each-member", unit = unit.name)
        }
        Assignee::ServiceKey(id) => say!(visit, "grants-the-key", name = directory.service_key(actor, id).await?.name),
    })
}

pub fn say(visit: &SignedInVisit, model: &FirmModel, holder: &str, grant: &NewGrant, verb: Verb) -> String {
    let place = match grant.scope_unit_id {
        Some(id) => say!(visit, "grants-in-unit", unit = model.units.get(id).map_or("…", |unit| &unit.name)),
        None => say!(visit, "grants-in-firm", firm = labels::firm_name(visit, grant.firm_id)),
    };
    let [first, last] = [grant.effective_date, grant.expiry_date].map(|day| day.map(|day| visit.day(day)));
    let period = match (first, last) {
        (None, None) => visit.say("grants-for-good"),
        (Some(first), None) => say!(visit, "grants-from-on", first = first),
        (None, Some(last)) => say!(visit, "grants-through", last = last),
        (Some(first), Some(last)) => say!(visit, "grants-between", first = first, last = last),
    };
    let limit =
        grant.limit.as_ref().map(|limit| say!(visit, "grants-for-amounts", range = labels::amounts(visit, limit)));
    let terms: Vec<_> = [Some(place), limit, Some(period)].into_iter().flatten().collect();
    let frame = match verb {
        Verb::Gets => "grants-gets",
        Verb::Holds => "grants-holds",
        Verb::WasGiven => "grants-was-given",
        Verb::Loses => "grants-loses",
    };
    // A Serbian date has a full stop of its own.
    let terms = terms.join(", ");
    say!(visit, frame, holder = holder, what = contents(visit, model, grant), terms = terms.trim_end_matches('.'))
}

fn contents(visit: &SignedInVisit, model: &FirmModel, grant: &NewGrant) -> String {
    let role =
        |key: &String| model.role(key).map_or(key.as_str(), |role| role.definition.label(visit.language)).to_owned();
    let roles = grant.roles.iter().map(role).collect();
    let singles = grant.capabilities.iter().map(|key| labels::capability_title(visit, key)).collect();
    let phrase = |names: Vec<String>, one: &str, many: &str| {
        let quoted: Vec<_> = names.iter().map(|name| say!(visit, "grants-quoted", name = name)).collect();
        (!quoted.is_empty()).then(|| say!(visit, if quoted.len() == 1 { one } else { many }, names = quoted.join(", ")))
    };
    match (phrase(roles, "grants-one-role", "grants-roles"), phrase(singles, "grants-one-single", "grants-singles")) {
        (Some(roles), Some(singles)) => say!(visit, "grants-both", first = roles, second = singles),
        (roles, singles) => roles.or(singles).unwrap_or_default(),
    }
}

/// What the roles come to. Single capabilities speak for themselves.
fn abilities(visit: &SignedInVisit, model: &FirmModel, grant: &NewGrant) -> Result<Option<String>> {
    let held: Vec<_> = grant.roles.iter().filter_map(|key| model.role(key)).collect();
    let lists_all = |patterns: &[String]| patterns.iter().any(|pattern| pattern_covers(pattern, "*:*"));
    if held.iter().any(|role| lists_all(&role.definition.capabilities)) {
        return Ok(Some(visit.say("grants-everything")));
    }
    let mut given = roles::all_capabilities(visit)?;
    given.retain(|capability| held.iter().any(|role| model.role_has(role, &capability.id)));
    let titles: Vec<_> = given.into_iter().map(|capability| capability.definition.title).collect();
    Ok((!titles.is_empty())
        .then(|| say!(visit, "grants-abilities", list = labels::listed(visit, titles, MAX_ABILITIES))))
}
