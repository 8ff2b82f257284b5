//! Gathers the facts for a statement as the gateway would, but from files.

use cba_policy_sdk::{
    Amount, Capability, DelegationSource, Grant, Input, MEMBER_CAPABILITIES, Resource, Subject, Unit, UnitRef,
};
use jiff::civil::DateTime;
use serde_json::Value;

use super::files::{self, Catalog, Person, Statements};

pub const BUILT_IN: [&str; 5] =
    ["admin:users_read", "admin:users_manage", "admin:accounts_manage", "admin:units_manage", "integrations:manage"];

pub struct Firm {
    pub catalog: Catalog,
    pub statements: Statements,
}

impl Firm {
    pub fn load(name: &str) -> Self {
        Self { catalog: files::read(name), statements: files::read(&format!("cases/{name}")) }
    }

    pub fn input(&self, person: &Person, ask: &str, at: Option<DateTime>) -> Input {
        let words: Vec<_> = ask.split(' ').collect();
        let (key, resource) = if words[0].contains(':') { self.question(&words) } else { self.request(&words) };
        let mut input =
            Input { subject: self.subject(person), capability: self.capability(key), resource, ..Input::default() };
        input.request.time = at.map_or(0, seconds);
        input
    }

    pub fn capability(&self, key: &str) -> Capability {
        if BUILT_IN.contains(&key) || MEMBER_CAPABILITIES.contains(&key) {
            return Capability { key: key.into(), ..Capability::default() };
        }
        let found = self.catalog.capabilities.iter().find(|capability| capability.key == key);
        found.unwrap_or_else(|| panic!("no capability {key}")).clone()
    }

    fn subject(&self, person: &Person) -> Subject {
        let of_units = person.member_of.iter().flat_map(|unit| &self.statements.units[unit].grants);
        Subject {
            role_type: person.role_type,
            korid: person.korid,
            grants: person.grants.iter().chain(of_units).map(|grant| self.grant(grant)).collect(),
            roles: self.catalog.roles.iter().map(|role| (role.key.clone(), role.role.clone())).collect(),
            teams: person.member_of.iter().filter_map(|unit| Some(unit.strip_prefix("team:")?.to_owned())).collect(),
            ..Subject::default()
        }
    }

    fn grant(&self, grant: &files::Grant) -> Grant {
        let source = grant.delegated_by.as_ref().map(|who| self.grant(&self.statements.people[who].grants[0]));
        Grant {
            id: "grant".into(),
            roles: grant.roles.clone(),
            capabilities: grant.capabilities.clone(),
            scope: grant.scope.as_deref().map(unit_ref),
            from: grant.effective_date.map(|date| seconds(date.into())),
            until: grant.expiry_date.map(|date| seconds(date.tomorrow().unwrap().into())),
            limit: grant.limit.clone(),
            source: source.map(|Grant { roles, capabilities, scope, limit, .. }| DelegationSource {
                roles,
                capabilities,
                scope_kind: scope.map(|scope| scope.kind),
                limit,
                ..DelegationSource::default()
            }),
            ..Grant::default()
        }
    }

    fn question<'a>(&self, words: &[&'a str]) -> (&'a str, Resource) {
        let mut resource = Resource::default();
        for word in &words[1..] {
            match word.split_once('=').unwrap() {
                ("unit", name) => resource.unit = Some(self.unit(name)),
                ("amount", value) => resource.amount = Some(amount(Some(value.into()), Some("EUR".into()))),
                ("owner", korid) => resource.owner = Some(korid.parse().unwrap()),
                ("team", key) => resource.team = Some(key.into()),
                _ => panic!("cannot read {word}"),
            }
        }
        (words[0], resource)
    }

    fn request(&self, words: &[&str]) -> (&str, Resource) {
        let path: Vec<_> = words[1].split('/').collect();
        let rule = (self.catalog.rules.iter())
            .filter(|rule| [words[0], "*"].contains(&rule.method.as_str()) && fits(&rule.path, &path))
            .max_by_key(|rule| (rule.path.split('/').filter(|part| !part.starts_with('{')).count(), rule.method != "*"))
            .filter(|rule| !rule.except.iter().any(|root| fits(&format!("{root}/{{*rest}}"), &path)))
            .unwrap_or_else(|| panic!("no rule for {words:?}"));
        let body: Value = words.get(2).map_or(Value::Null, |body| serde_json::from_str(body).unwrap());
        let read = |from: &String| match from.split_once(':').unwrap() {
            ("body", pointer) => Some(body.pointer(pointer)?.as_str().unwrap().to_owned()),
            (_, name) => {
                Some(path[rule.path.split('/').position(|part| part == format!("{{{name}}}")).unwrap()].into())
            }
        };
        let resource = Resource {
            unit: rule
                .unit
                .as_ref()
                .and_then(|unit| Some(self.unit(&format!("{}:{}", unit["kind"], read(&unit["from"])?)))),
            amount: rule.amount.as_ref().map(|source| amount(read(&source["from"]), read(&source["currencyFrom"]))),
            applies_obligations: rule.obligations,
            ..Resource::default()
        };
        (&rule.capability, resource)
    }

    fn unit(&self, name: &str) -> Unit {
        let units = &self.statements.units;
        let starts = units.iter().filter(|(other, unit)| *other == name || unit.related_to.iter().any(|to| to == name));
        let mut covering: Vec<_> = starts.map(|(name, _)| name).collect();
        let mut next = 0;
        while let Some(unit) = covering.get(next) {
            covering.extend(&units[*unit].part_of);
            next += 1;
        }
        let UnitRef { kind, key } = unit_ref(name);
        Unit { kind, key, covered_by: covering.into_iter().map(|name| unit_ref(name)).collect(), ..Unit::default() }
    }
}

fn fits(template: &str, path: &[&str]) -> bool {
    let fixed: Vec<_> = template.trim_end_matches("/{*rest}").split('/').collect();
    let fits_length = path.len() == fixed.len() || (path.len() > fixed.len() && template.ends_with("{*rest}"));
    fits_length && fixed.iter().zip(path).all(|(part, segment)| part == segment || part.starts_with('{'))
}

fn amount(value: Option<String>, currency: Option<String>) -> Amount {
    Amount { value: value.map(|value| value.parse().unwrap()), currency }
}

fn unit_ref(name: &str) -> UnitRef {
    let (kind, key) = name.split_once(':').unwrap();
    UnitRef { kind: kind.into(), key: key.into() }
}

fn seconds(local: DateTime) -> i64 {
    local.in_tz("Europe/Belgrade").unwrap().timestamp().as_second()
}
