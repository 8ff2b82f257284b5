//! The fields that giving, changing and delegating a grant share.

use cba_directory::{
    Result,
    access::{
        grants::{Assignee, Limit, NewGrant},
        roles::Role,
    },
};
use cba_web::{
    kit::{Choice, Field, SignedInVisit},
    say,
};
use rust_decimal::Decimal;

use crate::console::roles;

/// The firm's own roles and those of its catalogue come first.
pub fn role_choices<'a>(visit: &SignedInVisit, firm_id: i64, roles: impl IntoIterator<Item = &'a Role>) -> Vec<Choice> {
    let (usual, mut roles) = (roles::catalog_of(visit, firm_id), roles.into_iter().collect::<Vec<_>>());
    roles.sort_by_key(|role| {
        (role.firm_id.is_none() && role.catalog != usual, &role.catalog, role.definition.label(visit.language))
    });
    let choice = |role: &Role| {
        let foreign = role
            .catalog
            .as_ref()
            .filter(|_| role.catalog != usual)
            .map(|catalog| format!(" · {}", say!(visit, "grants-other-catalog", catalog = catalog)));
        Choice::new(&role.definition.key, role.definition.label(visit.language))
            .detail(roles::level(visit, role) + &foreign.unwrap_or_default())
    };
    roles.into_iter().map(choice).collect()
}

pub fn period<'a>(visit: &'a SignedInVisit, grant: Option<&NewGrant>) -> [Field<'a>; 2] {
    [
        visit
            .input("date", "effectiveDate", "grants-from")
            .value(grant.and_then(|g| g.effective_date))
            .hint("grants-from-hint")
            .half(),
        visit
            .input("date", "expiryDate", "grants-until")
            .value(grant.and_then(|g| g.expiry_date))
            .hint("grants-until-hint")
            .half(),
    ]
}

pub fn limit<'a>(visit: &'a SignedInVisit, grant: Option<&NewGrant>) -> [Field<'a>; 4] {
    let limit = grant.and_then(|grant| grant.limit.as_ref());
    // Three decimals would be refused as ambiguous when they came back.
    let typed = |amount: Decimal| if amount.scale() == 3 { format!("{amount}0") } else { amount.to_string() };
    let amount = |name, label: &'static str, value: Option<Decimal>| {
        visit.text(name, label).attribute("inputmode", "decimal").value(value.map(typed)).half()
    };
    [
        visit.heading("grants-limit").hint("grants-limit-hint"),
        amount("limit.min", "grants-min", limit.and_then(|limit| limit.min)),
        amount("limit.max", "grants-max", limit.and_then(|limit| limit.max)),
        visit
            .text("limit.currency", "grants-currency")
            .value(limit.map(|limit| &limit.currency))
            .attribute("placeholder", "RSD, EUR")
            .half(),
    ]
}

pub fn posted(visit: &SignedInVisit, firm_id: i64, assignee: Assignee) -> Result<NewGrant> {
    let (min, max) = (visit.posted.amount("limit.min")?, visit.posted.amount("limit.max")?);
    Ok(NewGrant {
        roles: visit.posted.all("roles"),
        capabilities: visit.posted.all("capabilities"),
        scope_unit_id: visit.posted.parse("scopeUnitId")?,
        effective_date: visit.posted.parse("effectiveDate")?,
        expiry_date: visit.posted.parse("expiryDate")?,
        limit: min.or(max).map(|_| Limit { min, max, currency: visit.posted.text("limit.currency") }),
        basis: visit.posted.variant("basis")?,
        based_on: visit.posted.optional("basedOn"),
        ..NewGrant::to(firm_id, assignee)
    })
}
