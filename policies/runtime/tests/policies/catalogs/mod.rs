//! The shipped catalogues, decided by the wasm module.

mod facts;
mod files;

use std::collections::{BTreeMap, BTreeSet};

use self::facts::{BUILT_IN, Firm};
use self::files::{Grant, Person};
use crate::rbac::decide;

const CATALOGS: [&str; 4] = ["warehouse", "construction", "core-erp", "vendors"];

#[test]
fn every_statement_holds() {
    for firm in CATALOGS.map(Firm::load) {
        for case in &firm.statements.cases {
            assert!(case.allowed.len() + case.refused.len() > 0, "{} asks nothing", case.statement);
            let allowed = case.allowed.iter().map(|ask| (ask, (true, case.obligations.clone())));
            for (ask, expected) in allowed.chain(case.refused.iter().map(|ask| (ask, (false, None)))) {
                let answer = decide(&firm.input(&firm.statements.people[&case.who], ask, case.at));
                assert_eq!(
                    (answer.allow, answer.obligations),
                    expected,
                    "{}: {ask}: {:?}",
                    case.statement,
                    answer.reason
                );
            }
        }
    }
}

#[test]
fn every_role_gives_what_is_stated_and_nothing_else() {
    for firm in CATALOGS.map(Firm::load) {
        for role in &firm.catalog.roles {
            let scope = role.level.as_ref().filter(|level| *level != "firm").map(|kind| format!("{kind}:any"));
            let grant = Grant { roles: vec![role.key.clone()], scope, ..Grant::default() };
            let holder = Person { korid: Some(1), grants: vec![grant], ..Person::default() };
            let is_given = |key: &&str| {
                let mut input = firm.input(&holder, key, None);
                input.resource.applies_obligations = true;
                decide(&input).allow
            };
            let keys = firm.catalog.capabilities.iter().map(|capability| capability.key.as_str()).chain(BUILT_IN);
            let given: BTreeSet<_> = keys.filter(is_given).map(str::to_owned).collect();

            let areas = firm.statements.holds[&role.key].split_whitespace().map(|word| word.split_once(':').unwrap());
            let stated =
                areas.flat_map(|(area, actions)| actions.split(',').map(move |action| format!("{area}:{action}")));
            assert_eq!(given, stated.collect(), "{}", role.key);
        }
        assert_eq!(firm.catalog.roles.len(), firm.statements.holds.len());
    }
}

#[test]
fn rules_and_capabilities_name_each_other() {
    for firm in CATALOGS.map(Firm::load) {
        let guarded: BTreeSet<_> =
            firm.catalog.rules.iter().map(|rule| firm.capability(&rule.capability).key).collect();
        for capability in &firm.catalog.capabilities {
            assert!(guarded.contains(&capability.key), "no rule asks for {}", capability.key);
        }
    }
}

#[test]
fn catalogues_share_no_area_and_no_role() {
    let mut owners = BTreeMap::new();
    for name in CATALOGS {
        let catalog = Firm::load(name).catalog;
        let areas = catalog.capabilities.iter().map(|it| format!("area {}", it.key.split_once(':').unwrap().0));
        for claim in areas.chain(catalog.roles.iter().map(|role| format!("role {}", role.key.to_lowercase()))) {
            assert_eq!(*owners.entry(claim.clone()).or_insert(name), name, "{claim}");
        }
    }
}

#[test]
fn an_owner_assigns_every_construction_role_and_a_company_admin_the_project_roles() {
    let roles = Firm::load("construction").catalog.roles;
    let assignable_by = |key| roles.iter().find(|role| role.key == key).unwrap().may_assign.clone();
    let project_roles: Vec<_> = roles.iter().filter(|role| role.level.as_deref() == Some("project")).collect();
    assert_eq!(assignable_by("OWNER"), roles.iter().map(|role| role.key.as_str()).collect::<Vec<_>>());
    assert_eq!(assignable_by("COMPANY_ADMIN"), project_roles.iter().map(|role| role.key.as_str()).collect::<Vec<_>>());
    assert!(project_roles.iter().all(|role| role.assign_with.as_deref() == Some("team:add")));
}
