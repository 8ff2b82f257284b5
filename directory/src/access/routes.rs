//! Route tables: which capability each method and path needs.

use std::sync::Arc;

use cba_policy_sdk::MEMBER_CAPABILITIES;

use crate::{
    Actor, Directory, Error, Page, Paging, Result,
    access::capabilities::built_in,
    base::{fields::Faults, path},
    changes::{Change, audit::Entry},
    live::Topic,
    model::{capability::Known, route::load_tables},
    store::{Conn, Json},
};
pub use crate::{
    base::path::{CanonicalPath, PathFault, PathMode, RequestPath, canonical_path},
    model::{
        money::{check_currency, parse_amount},
        route::{AmountSource, MAX_BODY_BYTES, PublicPath, Readable, Route, RouteTable, Router, Rule, UnitSource},
    },
};

/// Lets every member reach every path, for a service that checks permissions itself.
pub const MEMBERS_TABLE: &str = "members";

impl Directory {
    /// Whether the setting `archive.paths` covers the path, even for a service that decodes its slashes.
    pub fn is_archive(&self, path: &CanonicalPath<'_>) -> bool {
        let decoded = path.has_encoded_slash().then(|| path.as_str().replace("%2F", "/"));
        self.is_beneath_archive(decoded.as_deref().unwrap_or(path.as_str()))
    }

    fn is_beneath_archive(&self, path: &str) -> bool {
        self.settings().archive.paths.iter().any(|root| path::is_beneath(path, root))
    }

    /// The table's rule for a request. Reading the archive needs none, and only one written for the archive narrows it.
    pub fn find_rule<'a>(&self, table: &'a Router, method: &str, path: &CanonicalPath<'_>) -> Option<&'a Arc<Route>> {
        let found = table.find(method, path);
        // Only a rule can say how its service reads an encoded slash.
        let reads_archive = matches!(method, "GET" | "HEAD") && !path.has_encoded_slash() && self.is_archive(path);
        let stands = |route: &&Arc<Route>| {
            let rule = &route.rule;
            rule.archive
                || rule.second_factor_within_seconds.is_some()
                || self.is_beneath_archive(&rule.path)
                || MEMBER_CAPABILITIES.contains(&rule.capability.as_str())
        };
        if reads_archive { found.filter(stands).or(Some(Route::archive())) } else { found }
    }

    pub async fn route_tables(&self, actor: &Actor, paging: &Paging) -> Result<Page<RouteTable>> {
        actor.require_csa()?;
        paging.apply(load_tables(&mut self.read().await?).await?, |table| table.name.clone())
    }

    pub async fn route_table(&self, actor: &Actor, name: &str) -> Result<RouteTable> {
        actor.require_csa()?;
        find(&mut self.read().await?, name).await?.ok_or_else(Error::not_found)
    }

    /// Creates the table, or replaces its rules.
    pub async fn put_route_table(&self, actor: &Actor, name: &str, rules: Vec<Rule>) -> Result<RouteTable> {
        self.save_rules(actor, name, |_| Ok(rules)).await
    }

    /// Puts `rule`, or nothing, in the place of the one with the label `replaced`, or last. The other rules stay as
    /// they are now, whoever has changed them meanwhile.
    pub async fn replace_route_rule(
        &self,
        actor: &Actor,
        name: &str,
        replaced: Option<&str>,
        rule: Option<Rule>,
    ) -> Result<RouteTable> {
        let edit = |old: Option<&RouteTable>| {
            let mut rules = old.ok_or_else(Error::not_found)?.rules.0.clone();
            let place = |label| rules.iter().position(|rule| rule.label() == label).ok_or_else(Error::not_found);
            let range = replaced.map(place).transpose()?.map_or(rules.len()..rules.len(), |index| index..index + 1);
            rules.splice(range, rule);
            Ok(rules)
        };
        self.save_rules(actor, name, edit).await
    }

    async fn save_rules(
        &self,
        actor: &Actor,
        name: &str,
        edit: impl FnOnce(Option<&RouteTable>) -> Result<Vec<Rule>>,
    ) -> Result<RouteTable> {
        let mut change = self.change_table(actor, name).await?;
        let mut faults = Faults::default();
        faults.key("name", name);
        faults.finish()?;
        let old = find(&mut change.conn, name).await?;
        let rules = Json(checked_rules(edit(old.as_ref())?, &self.definitions().capabilities)?);
        let table =
            RouteTable { name: name.to_owned(), rules, catalog: old.as_ref().and_then(|old| old.catalog.clone()) };
        save_table(&mut change, old.as_ref(), &table).await?;
        change.commit().await.map(|()| table)
    }

    pub async fn delete_route_table(&self, actor: &Actor, name: &str) -> Result<()> {
        let mut change = self.change_table(actor, name).await?;
        let old = find(&mut change.conn, name).await?.ok_or_else(Error::not_found)?;
        if sql!("SELECT 1 FROM cba_firms WHERE route_table = $1", name).exists(&mut change.conn).await? {
            return Err(Error::in_use(text!("route-table-in-use", name = name)));
        }
        sql!("DELETE FROM cba_route_tables WHERE name = $1", name).run(&mut change.conn).await?;
        change.audit(Entry::on("ROUTE_TABLE_DELETED", "route-table", name, name).before(&old.rules));
        change.touch(Topic::Definitions);
        change.commit().await
    }

    async fn change_table<'a>(&'a self, actor: &'a Actor, name: &str) -> Result<Change<'a>> {
        actor.require_csa()?;
        if name == MEMBERS_TABLE { Err(built_in(name)) } else { self.change(actor).await }
    }
}

pub(crate) fn checked_rules(mut rules: Vec<Rule>, known: &Known) -> Result<Vec<Rule>> {
    let mut faults = Faults::default();
    for (index, rule) in rules.iter_mut().enumerate() {
        rule.method.make_ascii_uppercase();
        if !known.contains_key(&rule.capability) {
            faults.add(&format!("rules[{index}].capability"), text!("unknown-capability", key = rule.capability));
        }
    }
    faults.finish()?;
    Router::new(&rules).map(|_| rules)
}

async fn find(conn: &mut Conn, name: &str) -> Result<Option<RouteTable>> {
    sql!("SELECT name, rules, catalog FROM cba_route_tables WHERE name = $1", name).optional(conn).await
}

pub(crate) async fn save_table(change: &mut Change<'_>, old: Option<&RouteTable>, table: &RouteTable) -> Result<()> {
    let RouteTable { name, rules, catalog } = table;
    change.audit(Entry::on("ROUTE_TABLE_SAVED", "route-table", name, name).changed(old.map(|old| &old.rules), rules));
    change.touch(Topic::Definitions);
    let upsert = sql!(
        "INSERT INTO cba_route_tables (name, rules, catalog) VALUES ($1, $2, $3)
         ON CONFLICT (name) DO UPDATE SET rules = $2, catalog = $3",
        name,
        rules,
        catalog
    );
    upsert.run(&mut change.conn).await.map(drop)
}
