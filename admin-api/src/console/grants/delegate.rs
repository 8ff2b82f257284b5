//! Lending a part of a grant to a colleague.

use cba_directory::{
    Error,
    access::grants::{Assignee, NewGrant},
    text,
};
use cba_policy_sdk::pattern_gives;
use cba_web::kit::{Choice, Html, Outcome, Reply, SignedInVisit, html};

use super::{address, named, scope, sentence, terms};
use crate::console::{pickers::Source, roles};

pub async fn form(visit: &SignedInVisit) -> Outcome {
    let (firm, source) = named(visit).await?;
    let model = visit.directory.firm_model(firm.id).await?;
    let held: Vec<_> = source.roles.iter().filter_map(|key| model.role(key)).collect();
    let patterns: Vec<_> =
        held.iter().flat_map(|role| &role.definition.capabilities).chain(source.capabilities.iter()).collect();
    let mut given = roles::all_capabilities(visit)?;
    given.retain(|capability| patterns.iter().any(|pattern| pattern_gives(pattern, &capability.id)));
    let is_monetary = given.iter().any(|capability| capability.definition.monetary);
    let given = given.into_iter().map(|capability| Choice::new(capability.id, capability.definition.title));

    // Someone who may not list the firm's people and units names the colleague, and keeps the scope.
    let (colleague, scope) = if firm.rights.reads_people {
        let scope = scope::with_units(visit, scope::radios(visit, source.scope_unit_id), firm.id, None).await?;
        let scope = if source.scope_unit_id.is_none() { scope.or_none("grants-whole-firm") } else { scope };
        (Source::People(firm.id).pick(visit, visit.radios("assignedTo", "grants-colleague", [])).await?, scope)
    } else {
        let scope = visit.hidden("scopeUnitId", source.scope_unit_id.map(|id| id.to_string()).unwrap_or_default());
        (visit.text("colleague", "grants-colleague").hint("grants-colleague-hint").required(), scope)
    };
    let [from, until] = terms::period(visit, None);
    let fields = [
        visit.output("about", "", html::quiet(visit.say("grants-delegate-lead"))),
        colleague,
        visit
            .checkboxes("roles", "roles-title", terms::role_choices(visit, firm.id, held.iter().copied()))
            .value(source.roles.iter())
            .when(!held.is_empty()),
        visit
            .checkboxes("capabilities", "grants-capabilities", given)
            .value(source.capabilities.iter())
            .hint("grants-part-hint"),
        scope,
        from.value(
            source.effective_date.filter(|day| day.end(&jiff::tz::TimeZone::UTC) > visit.directory.now().seconds()),
        ),
        until.hint("grants-last-day").required(),
        visit.text("basedOn", "grants-based-on"),
    ];
    let limit = terms::limit(visit, Some(&NewGrant::from(&source))).map(|field| field.when(is_monetary));
    let draft = async {
        let receiver = Assignee::Account(visit.posted.parse("assignedTo")?.unwrap_or_default());
        let name = match visit.posted.optional("colleague") {
            Some(typed) => typed,
            None => sentence::holder(visit, firm.id, receiver).await?,
        };
        Ok((name, terms::posted(visit, firm.id, receiver)?))
    };
    let sentence = sentence::field(visit, draft.await, Html::default()).await?;
    visit
        .form("grants-delegate", fields.into_iter().chain(limit))
        .and(sentence)
        .page("grants-delegate-title", address(&source))
}

pub async fn create(visit: &SignedInVisit) -> Outcome {
    let (firm, source) = named(visit).await?;
    let receiver = match visit.posted.optional("colleague") {
        Some(name) => {
            let found = visit.directory.colleague_named(&visit.actor, firm.id, &name).await?;
            found.ok_or_else(|| Error::invalid("colleague", text!("user-not-in-firm", id = name)))?
        }
        None => visit.posted.require("assignedTo")?,
    };
    let new =
        NewGrant { delegated_from: Some(source.id), ..terms::posted(visit, firm.id, Assignee::Account(receiver))? };
    let grant = visit.directory.create_grant(&visit.actor, new).await?;
    visit.app.gate.close_requests_met_by(&visit.actor, &grant).await;
    Reply::done(firm.at("/grants"), "granted")
}
