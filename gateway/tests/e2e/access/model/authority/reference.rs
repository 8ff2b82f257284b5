//! Who holds what, and who is entitled to give what, as sets of single rights. It shares no code with the gateway.

use std::collections::{BTreeMap, BTreeSet};

pub const PEOPLE: usize = 8;
pub const UNITS: usize = 4;
pub const PARENTS: [Option<usize>; UNITS] = [None, Some(0), Some(0), Some(1)];
/// One for each side of every limit that is given.
pub const AMOUNTS: [u32; 3] = [100, 200, 300];
/// No period that ends, ends later than this many days after it was given.
pub const HORIZON: u32 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    Read,
    Approve,
    SeePeople,
    Manage,
    Accounts,
}

pub const ROLES: [(&str, &[Action]); 4] = [
    ("owner", &[Action::Manage, Action::Accounts, Action::Approve, Action::Read]),
    ("steward", &[Action::Manage, Action::Accounts]),
    ("buyer", &[Action::Approve]),
    ("viewer", &[Action::Read, Action::SeePeople]),
];

/// The unit numbered `UNITS` is one that only a firm-wide grant covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Right {
    pub action: Action,
    pub unit: usize,
    pub day: u32,
    pub amount: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Holder {
    Person(usize),
    MembersOf(usize),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Terms {
    pub role: usize,
    pub scope: Option<usize>,
    pub first_day: Option<u32>,
    pub last_day: Option<u32>,
    pub max: Option<u32>,
}

#[derive(Clone, Debug)]
pub struct Grant {
    pub id: String,
    pub holder: Holder,
    pub terms: Terms,
    /// For a delegation: the id of its source, and who lent it.
    pub lent: Option<(String, usize)>,
}

/// Each firm is one customer's.
#[derive(Clone, Debug, Default)]
pub struct Firm {
    pub people: BTreeSet<usize>,
    pub inactive: BTreeSet<usize>,
    /// Pairs of a role and one in its `mayAssign`, or of a unit and a member.
    pub may_assign: BTreeSet<(usize, usize)>,
    pub members: BTreeSet<(usize, usize)>,
    /// The role that a person's profile gives.
    pub profiles: BTreeMap<usize, usize>,
    pub grants: Vec<Grant>,
}

impl Terms {
    pub fn covers(self, unit: usize) -> bool {
        let mut upwards = std::iter::successors(Some(unit), |unit| PARENTS.get(*unit).copied().flatten());
        self.scope.is_none_or(|scope| upwards.any(|unit| unit == scope))
    }

    /// Whether the right is within the scope, the period and the limit.
    fn bound(self, right: Right) -> bool {
        self.covers(right.unit)
            && self.first_day.is_none_or(|first| first <= right.day)
            && self.last_day.is_none_or(|last| right.day <= last)
            && (right.action != Action::Approve || self.max.is_none_or(|max| right.amount <= max))
    }
}

fn rights_from(today: u32) -> impl Iterator<Item = Right> {
    let kinds = [Action::Read, Action::SeePeople, Action::Manage, Action::Accounts].map(|action| (action, 0));
    let kinds = kinds.into_iter().chain(AMOUNTS.map(|amount| (Action::Approve, amount)));
    kinds.flat_map(move |(action, amount)| {
        (0..=UNITS)
            .flat_map(move |unit| (today..=today + HORIZON + 1).map(move |day| Right { action, unit, day, amount }))
    })
}

impl Firm {
    pub fn holds(&self, person: usize, grant: &Grant) -> bool {
        self.people.contains(&person)
            && match grant.holder {
                Holder::Person(holder) => holder == person,
                Holder::MembersOf(unit) => self.members.contains(&(unit, person)),
            }
    }

    /// What was not lent to them: their grants, their units' grants, and their profile.
    pub fn own_terms(&self, person: usize) -> Vec<Terms> {
        let grants = self.grants.iter().filter(|grant| grant.lent.is_none() && self.holds(person, grant));
        let profile = self.profiles.get(&person).filter(|_| self.people.contains(&person));
        grants.map(|grant| grant.terms).chain(profile.map(|&role| Terms { role, ..Terms::default() })).collect()
    }

    fn gives(&self, terms: Terms, right: Right) -> bool {
        !self.inactive.contains(&terms.role) && ROLES[terms.role].1.contains(&right.action) && terms.bound(right)
    }

    fn lends(&self, delegation: &Grant, right: Right) -> bool {
        let Some((source, lender)) = &delegation.lent else { return false };
        let source = self.grants.iter().find(|grant| grant.id == *source).unwrap();
        self.holds(*lender, source)
            && source.terms.covers(delegation.terms.scope.unwrap_or(UNITS))
            && self.gives(source.terms, right)
            && self.gives(delegation.terms, right)
    }

    pub fn allows(&self, person: usize, right: Right) -> bool {
        self.own_terms(person).into_iter().any(|terms| self.gives(terms, right))
            || self.grants.iter().any(|grant| self.holds(person, grant) && self.lends(grant, right))
    }

    /// All that these terms can lead to: with every role active, and through any chain of `mayAssign`.
    pub fn reach(&self, terms: Terms, today: u32) -> BTreeSet<Right> {
        let mut roles = BTreeSet::from([terms.role]);
        for _ in ROLES {
            let listed = self.may_assign.iter().filter(|(role, _)| roles.contains(role)).map(|pair| pair.1);
            roles.extend(listed.collect::<Vec<_>>());
        }
        let has = |action| roles.iter().any(|role| ROLES[*role].1.contains(&action));
        rights_from(today).filter(|right| has(right.action) && terms.bound(*right)).collect()
    }

    /// The rights in these terms that the person is not entitled to give or take away.
    pub fn beyond(&self, person: usize, terms: Terms, today: u32) -> Vec<Right> {
        let own = self.own_terms(person).into_iter().filter(|own| !self.inactive.contains(&own.role));
        let entitled: BTreeSet<_> = own.flat_map(|own| self.reach(own, today)).collect();
        self.reach(terms, today).difference(&entitled).copied().collect()
    }

    pub fn can_today(&self, person: usize, action: Action, scope: Option<usize>, today: u32) -> bool {
        self.allows(person, Right { action, unit: scope.unwrap_or(UNITS), day: today, amount: 0 })
    }

    pub fn sees(&self, person: usize, grant: &Grant, today: u32) -> bool {
        self.holds(person, grant)
            || (self.people.contains(&person) && grant.lent.as_ref().is_some_and(|lent| lent.1 == person))
            || [Action::SeePeople, Action::Manage]
                .iter()
                .any(|can| self.can_today(person, *can, grant.terms.scope, today))
    }
}
