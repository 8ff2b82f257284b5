//! Roles across, capabilities down.

use std::collections::BTreeSet;

use askama::Template;
use cba_directory::{
    Paging, Result,
    capabilities::CapabilityDefinition,
    roles::{Role, RoleDefinition, RoleFilter},
};
use cba_policy_sdk::{Visibility, pattern_covers};
use cba_web::kit::{Choice, Desk, Html, Outcome, Tone, html};

use super::{catalog_of, grouped_capabilities, level};
use crate::console::firms::InFirm;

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

pub async fn of_cluster(d: &Desk) -> Outcome {
    let (filters, matrix) = matrix(d, None).await?;
    let page = d.page("roles-title").lead(d.say("roles-lead"));
    page.action(d.add("roles-new", "/roles/new").when(d.actor.is_csa())).with(filters).with(matrix).show()
}

pub async fn of_firm(d: &Desk) -> Outcome {
    let firm = InFirm::named(d).await?;
    let (filters, matrix) = matrix(d, Some(&firm)).await?;
    let add = d.add("roles-new", firm.at("/roles/new")).when(firm.rights.administers);
    firm.page(d).with(html::toolbar(filters, add)).with(matrix).show()
}

async fn matrix(d: &Desk, firm: Option<&InFirm>) -> Result<(Html, Html)> {
    let firm_id = firm.map(|firm| firm.id);
    let mut roles = d.directory.roles(&d.actor, &RoleFilter { firm_id }, &Paging::largest()).await?.items;
    let origin = |role: &Role| role.catalog.clone().unwrap_or_else(|| OWN.to_owned());
    let mut origins: Vec<_> = roles.iter().map(origin).collect::<BTreeSet<_>>().into_iter().collect();
    let usual = firm_id.and_then(|id| catalog_of(d, id));
    origins.sort_by_key(|name| Some(name) != usual.as_ref());
    let shown = d.query.optional("catalog").or(origins.first().cloned());
    roles.retain(|role| role.firm_id.is_some() || Some(origin(role)) == shown);
    let origins =
        origins.iter().map(|name| Choice::new(name, if name == OWN { d.say("roles-custom") } else { name.clone() }));
    let is_a_choice = origins.len() > 1;
    let filters =
        d.filters("capabilities-search", [d.select("catalog", "catalogs-catalog", origins).when(is_a_choice)]);

    let mut groups = Vec::new();
    for (heading, mut capabilities) in grouped_capabilities(d)? {
        // A wildcard covers every catalogue's capabilities, which would bury the ones that the roles are about.
        capabilities.retain(|capability| {
            let is_named = roles.iter().any(|role| role.definition.capabilities.contains(&capability.id));
            let is_held = roles.iter().any(|role| holds(&role.definition, &capability.definition));
            is_named
                || capability.catalog == shown
                || (is_held && (capability.catalog.is_none() || shown.as_deref() == Some(OWN)))
        });
        let search = Paging { q: d.query.optional("q"), ..Paging::largest() };
        let found = search.apply(capabilities, |c| format!("{heading} {} {}", c.id, c.definition.title))?.items;
        let rows = found.into_iter().map(|capability| Row {
            marks: roles.iter().map(|role| mark(d, &role.definition, &capability.definition)).collect(),
            title: capability.definition.title,
            key: capability.id,
        });
        groups.push((heading, rows.collect::<Vec<_>>()));
    }
    groups.retain(|(_, rows)| !rows.is_empty());
    if roles.is_empty() || groups.is_empty() {
        return Ok((filters, d.table(&[], []).empty("roles-none").paged(0).into()));
    }
    let roles = roles.iter().map(|role| heading(d, firm, role)).collect();
    Ok((
        filters,
        Html::render(&Matrix { corner: d.say("capabilities-capability"), held: d.say("ui-yes"), roles, groups }),
    ))
}

fn heading(d: &Desk, firm: Option<&InFirm>, role: &Role) -> (Html, String) {
    let label = role.definition.label(d.language);
    let name = match firm {
        Some(firm) if firm.rights.administers && role.firm_id.is_some() => {
            html::link(firm.at(format!("/roles/{}", role.id)), label)
        }
        Some(firm) if firm.rights.administers => html::link(firm.at(format!("/roles/new?from={}", role.id)), label),
        None if d.actor.is_csa() => html::link(format!("/roles/{}", role.id), label),
        _ => label.into(),
    };
    let notes = [
        Some(level(d, role)),
        role.firm_id.map(|_| d.say("roles-firms-own")),
        (!role.definition.active).then(|| d.say("ui-inactive")),
    ];
    (name, notes.into_iter().flatten().collect::<Vec<_>>().join(" · "))
}

fn holds(role: &RoleDefinition, capability: &CapabilityDefinition) -> bool {
    capability.default || role.capabilities.iter().any(|pattern| pattern_covers(pattern, &capability.key))
}

fn mark(d: &Desk, role: &RoleDefinition, capability: &CapabilityDefinition) -> Option<Html> {
    holds(role, capability).then(|| match role.facts().visibility_of(&capability.key) {
        Visibility::All => Html::default(),
        narrower => html::badge(Tone::Warning, d.term("visibility", narrower)),
    })
}
