//! The part of a role's form that lists capabilities and wildcards, each with the rows that it shows.

use std::collections::{BTreeMap, BTreeSet};

use askama::Template;
use cba_directory::{Result, access::roles::RoleDefinition};
use cba_policy_sdk::Visibility;
use cba_web::kit::{Arity, Html, SignedInVisit};

use super::grouped_capabilities;
use crate::console::labels;

const VISIBILITY: &str = "visibility.";

/// A key or a wildcard, and its title.
type Row = (String, String);

#[derive(Template)]
#[template(path = "permissions.html")]
struct Permissions<'a> {
    visit: &'a SignedInVisit,
    /// Each heading, whether the role uses anything under it, and its rows.
    groups: Vec<(String, bool, Vec<Row>)>,
    held: Vec<String>,
    visibility: BTreeMap<String, Visibility>,
}

impl Permissions<'_> {
    fn options(&self, key: &str) -> Vec<(String, String, bool)> {
        let all = [Visibility::All, Visibility::Team, Visibility::Own, Visibility::Public];
        let choices = self.visit.terms("visibility", all).into_iter().zip(all);
        choices.map(|(choice, value)| (choice.value, choice.label, self.visibility.get(key) == Some(&value))).collect()
    }
}

pub fn posted_visibility(visit: &SignedInVisit) -> Result<BTreeMap<String, Visibility>> {
    let mut visibility = BTreeMap::new();
    for (key, _) in visit.posted.under(VISIBILITY) {
        visibility.extend(visit.posted.variant(&format!("{VISIBILITY}{key}"))?.map(|rows| (key.to_owned(), rows)));
    }
    Ok(visibility)
}

fn held_visibility(visit: &SignedInVisit, role: &RoleDefinition) -> BTreeMap<String, Visibility> {
    let typed = visit.posted.under(VISIBILITY).map(|(key, _)| key);
    let held = |key: &str| {
        let stored = visit.terms("visibility", role.visibility.get(key)).into_iter().map(|choice| choice.value);
        let rows = visit.held(&format!("{VISIBILITY}{key}"), Arity::One, stored.collect()).pop()?;
        Some((key.to_owned(), serde_json::from_value(rows.into()).ok()?))
    };
    role.visibility.keys().map(String::as_str).chain(typed).filter_map(held).collect()
}

pub fn editor(visit: &SignedInVisit, role: &RoleDefinition) -> Result<Html> {
    let held = visit.held("capabilities", Arity::Many, role.capabilities.clone());
    let visibility = held_visibility(visit, role);
    // Whatever the role has must be listed, or saving would silently drop it.
    let own = held.iter().chain(visibility.keys()).filter(|key| key.contains('*')).cloned();
    let mut wildcards: BTreeSet<_> = own.chain(["*:*", "*:read"].map(str::to_owned)).collect();
    let mut groups = Vec::new();
    for (heading, capabilities) in grouped_capabilities(visit)? {
        let catalog = capabilities.first().and_then(|capability| capability.catalog.as_deref());
        let catalog = catalog.map(|name| labels::catalog_title(visit, name));
        wildcards.extend(capabilities.iter().filter_map(|c| Some(format!("{}:*", c.id.split_once(':')?.0))));
        let rows = capabilities.into_iter().map(|capability| (capability.id, capability.definition.title));
        groups.push((catalog.map_or(heading.clone(), |catalog| format!("{heading} ({catalog})")), rows.collect()));
    }
    let explain = |key: String| (key.clone(), labels::capability_title(visit, &key));
    groups.push((visit.say("roles-wildcards"), wildcards.into_iter().map(explain).collect()));
    let is_used = |(key, _): &Row| held.contains(key) || visibility.contains_key(key);
    let mut groups: Vec<_> =
        groups.into_iter().map(|(heading, rows): (_, Vec<_>)| (heading, rows.iter().any(is_used), rows)).collect();
    groups.sort_by_key(|(_, is_used, _)| !is_used);
    Ok(Html::render(&Permissions { visit, groups, held, visibility }))
}
