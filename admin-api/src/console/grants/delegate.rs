//! Lending a part of a grant to a colleague.

use cba_directory::{
    Error,
    grants::{Assignee, NewGrant},
    text,
};
use cba_policy_sdk::pattern_covers;
use cba_web::kit::{Choice, Desk, Outcome, Reply, html};

use super::{address, named, terms};
use crate::console::{pickers::Source, roles};

pub async fn form(d: &Desk) -> Outcome {
    let (firm, source) = named(d).await?;
    let model = d.directory.firm_model(firm.id).await?;
    let held: Vec<_> = source.roles.iter().filter_map(|key| model.role(key)).collect();
    let patterns: Vec<_> =
        held.iter().flat_map(|role| &role.definition.capabilities).chain(source.capabilities.iter()).collect();
    let mut given = roles::all_capabilities(d)?;
    given.retain(|capability| patterns.iter().any(|pattern| pattern_covers(pattern, &capability.id)));
    let is_monetary = given.iter().any(|capability| capability.definition.monetary);
    let given = given.into_iter().map(|capability| Choice::new(capability.id, capability.definition.title));

    // Someone who may not list the firm's people and units names the colleague, and keeps the scope.
    let (colleague, scope) = if firm.rights.reads_people {
        let scope = d.radios("scopeUnitId", "grants-scope", []).value(source.scope_unit_id);
        let scope = Source::Units(firm.id, None).pick(d, scope).await?;
        let scope = if source.scope_unit_id.is_none() { scope.or_none("grants-whole-firm") } else { scope };
        (Source::People(firm.id).pick(d, d.radios("assignedTo", "grants-colleague", [])).await?, scope)
    } else {
        let scope = d.hidden("scopeUnitId", source.scope_unit_id.map(|id| id.to_string()).unwrap_or_default());
        (d.text("colleague", "grants-colleague").hint("grants-colleague-hint").required(), scope)
    };
    let [from, until] = terms::period(d, None);
    let fields = [
        d.output("about", "", html::quiet(d.say("grants-delegate-lead"))),
        colleague,
        d.checkboxes("roles", "roles-title", terms::role_choices(d, firm.id, held.iter().copied()))
            .value(source.roles.iter())
            .when(!held.is_empty()),
        d.checkboxes("capabilities", "grants-capabilities", given)
            .value(source.capabilities.iter())
            .hint("grants-part-hint"),
        scope,
        from.value(source.effective_date.filter(|day| day.end(&jiff::tz::TimeZone::UTC) > d.directory.now().seconds())),
        until.hint("grants-last-day").required(),
        d.text("basedOn", "grants-based-on"),
    ];
    let limit = terms::limit(d, Some(&source)).map(|field| field.when(is_monetary));
    d.form("grants-delegate", fields.into_iter().chain(limit)).page("grants-delegate-title", address(&source))
}

pub async fn create(d: &Desk) -> Outcome {
    let (firm, source) = named(d).await?;
    let receiver = match d.posted.optional("colleague") {
        Some(name) => {
            let found = d.directory.colleague_named(&d.actor, firm.id, &name).await?;
            found.ok_or_else(|| Error::invalid("colleague", text!("user-not-in-firm", id = name)))?
        }
        None => d.posted.require("assignedTo")?,
    };
    let new = NewGrant { delegated_from: Some(source.id), ..terms::posted(d, firm.id, Assignee::Account(receiver))? };
    d.directory.create_grant(&d.actor, new).await?;
    Reply::done(firm.at("/grants"), "granted")
}
