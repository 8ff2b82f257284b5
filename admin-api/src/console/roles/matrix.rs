//! Roles across, capabilities down.

use std::{collections::BTreeSet, future::ready};

use askama::Template;
use cba_directory::{
    Paging, Result,
    access::{capabilities::Capability, roles::Role},
};
use cba_policy_sdk::Visibility;
use cba_web::kit::{Choice, Html, Outcome, SignedInVisit, Tone, html};

use super::{all_roles, catalog_of, grouped_capabilities, level, unusable};
use crate::console::{firms::InFirm, labels, pickers::every};

/// Stands for the roles that no catalogue brought. No catalogue can have this name.
const OWN: &str = "-";

#[derive(Template)]
#[template(path = "matrix.html")]
struct Matrix {
    corner: String,
    held: String,
    roles: Vec<(Html, String)>,
    groups: Vec<(String, Vec<Row>)>,
}

struct Row {
    title: String,
    key: String,
    /// For each role: `None` when it lacks the capability, and otherwise the rows that it is limited to, if any.
    marks: Vec<Option<Html>>,
}

pub async fn of_cluster(visit: &SignedInVisit) -> Outcome {
    let (warnings, filters, matrix) = matrix(visit, None).await?;
    let page = visit.page("roles-title").lead(visit.say("roles-lead"));
    page.action(visit.add("roles-new", "/roles/new").when(visit.actor.is_csa()))
        .with(warnings)
        .with(filters)
        .with(matrix)
        .show()
}

pub async fn of_firm(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let (warnings, filters, matrix) = matrix(visit, Some(&firm)).await?;
    let add = visit.add("roles-new", firm.at("/roles/new")).when(firm.rights.administers);
    firm.page(visit).with(warnings).with(html::toolbar(filters, add)).with(matrix).show()
}

async fn matrix(visit: &SignedInVisit, firm: Option<&InFirm>) -> Result<(Html, Html, Html)> {
    let firm_id = firm.map(|firm| firm.id);
    let in_force = all_roles(visit, firm_id).await?;
    let mut roles = in_force.clone();
    let origin = |role: &Role| role.catalog.clone().unwrap_or_else(|| OWN.to_owned());
    let mut origins: Vec<_> = roles.iter().map(origin).collect::<BTreeSet<_>>().into_iter().collect();
    let usual = firm_id.and_then(|id| catalog_of(visit, id));
    origins.sort_by_key(|name| Some(name) != usual.as_ref());
    let shown = visit.query.optional("catalog").or(origins.first().cloned());
    roles.retain(|role| role.firm_id.is_some() || Some(origin(role)) == shown);
    let origins = origins.iter().map(|name| {
        Choice::new(name, if name == OWN { visit.say("roles-custom") } else { labels::catalog_title(visit, name) })
    });
    let is_a_choice = origins.len() > 1;
    let filters =
        visit.filters("capabilities-search", [visit.select("catalog", "catalogs-catalog", origins).when(is_a_choice)]);

    let definitions = visit.directory.definitions();
    let holds = |role: &Role, capability: &Capability| definitions.role_has(role, capability, usual.as_deref());
    let mut groups = Vec::new();
    for (heading, mut capabilities) in grouped_capabilities(visit)? {
        // A wildcard covers every catalogue's capabilities, which would bury the ones that the roles are about.
        capabilities.retain(|capability| {
            let is_named = roles.iter().any(|role| role.definition.capabilities.contains(&capability.id));
            let is_held = roles.iter().any(|role| holds(role, capability));
            is_named
                || capability.catalog == shown
                || (is_held && (capability.catalog.is_none() || shown.as_deref() == Some(OWN)))
        });
        let search = |paging: Paging| {
            let paging = Paging { q: visit.query.optional("q"), ..paging };
            ready(paging.apply(capabilities.clone(), |c| format!("{heading} {} {}", c.id, c.definition.title)))
        };
        let found = every(search).await?;
        let rows = found.into_iter().map(|capability| Row {
            marks: roles
                .iter()
                .map(|role| holds(role, &capability).then(|| mark(visit, role, &capability.id)))
                .collect(),
            title: capability.definition.title,
            key: capability.id,
        });
        groups.push((heading, rows.collect::<Vec<_>>()));
    }
    groups.retain(|(_, rows)| !rows.is_empty());
    if roles.is_empty() || groups.is_empty() {
        return Ok((Html::default(), filters, visit.table(&[], []).empty("roles-none").paged(0).into()));
    }
    let warnings: Html = roles.iter().map(|role| unusable::notice(visit, &role.definition, &in_force)).collect();
    let roles = roles.iter().map(|role| heading(visit, firm, role)).collect();
    Ok((
        warnings,
        filters,
        Html::render(&Matrix {
            corner: visit.say("capabilities-capability"),
            held: visit.say("ui-yes"),
            roles,
            groups,
        }),
    ))
}

fn heading(visit: &SignedInVisit, firm: Option<&InFirm>, role: &Role) -> (Html, String) {
    let label = role.definition.label(visit.language);
    let name = match firm {
        Some(firm) if firm.rights.administers && role.firm_id.is_some() => {
            html::link(firm.at(format!("/roles/{}", role.id)), label)
        }
        Some(firm) if firm.rights.administers => html::link(firm.at(format!("/roles/new?from={}", role.id)), label),
        None if visit.actor.is_csa() => html::link(format!("/roles/{}", role.id), label),
        _ => label.into(),
    };
    let notes = [
        Some(level(visit, role)),
        role.firm_id.map(|_| visit.say(if role.unit_id.is_some() { "roles-units-own" } else { "roles-firms-own" })),
        (!role.definition.active).then(|| visit.say("ui-inactive")),
    ];
    (name, notes.into_iter().flatten().collect::<Vec<_>>().join(" · "))
}

fn mark(visit: &SignedInVisit, role: &Role, key: &str) -> Html {
    match role.definition.facts().visibility_of(key) {
        Visibility::All => Html::default(),
        narrower => html::badge(Tone::Warning, visit.term("visibility", narrower)),
    }
}
