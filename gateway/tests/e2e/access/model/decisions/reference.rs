//! The access model as plainly as it can be written, sharing no code with the gateway.

use std::collections::BTreeSet;

pub const UNITS: usize = 6;
pub const PEOPLE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    Read,
    Approve,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Holder {
    Person(usize),
    MembersOf(usize),
}

#[derive(Clone, Debug)]
pub struct Grant {
    pub id: String,
    pub holder: Holder,
    /// Through the role whose actions change, or directly.
    pub action: Option<Action>,
    pub scope: Option<usize>,
    /// Days of January, both included.
    pub days: (u32, u32),
    pub max: Option<u32>,
}

/// Both firms use the same keys for their units, so a mix-up between them would go unnoticed by keys alone.
#[derive(Clone, Debug, Default)]
pub struct Firm {
    /// Pairs of a unit and its parent, or of a source and its target, or of a unit and a member.
    pub part_of: BTreeSet<(usize, usize)>,
    pub related: BTreeSet<(usize, usize)>,
    pub members: BTreeSet<(usize, usize)>,
    pub left: BTreeSet<usize>,
    pub grants: Vec<Grant>,
}

#[derive(Clone, Debug, Default)]
pub struct Cluster {
    pub firms: [Firm; 2],
    pub role: BTreeSet<Action>,
    pub day: u32,
}

/// A unit numbered `UNITS` is one that the gateway does not know.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Request {
    pub firm: usize,
    pub person: usize,
    pub action: Action,
    pub unit: usize,
    pub amount: u32,
}

impl Firm {
    pub fn is_beneath(&self, unit: usize, scope: usize) -> bool {
        unit == scope || self.part_of.iter().any(|&(child, parent)| child == unit && self.is_beneath(parent, scope))
    }

    fn covers(&self, scope: Option<usize>, unit: usize) -> bool {
        let Some(scope) = scope else { return true };
        let mut covered: BTreeSet<_> = (0..UNITS).filter(|unit| self.is_beneath(*unit, scope)).collect();
        for _ in 0..UNITS {
            covered.extend(
                self.related
                    .iter()
                    .filter(|(source, _)| covered.contains(source))
                    .map(|link| link.1)
                    .collect::<Vec<_>>(),
            );
        }
        covered.contains(&unit)
    }
}

impl Cluster {
    /// For each grant that gives the action today: whether its scope is met, and whether its limit is.
    fn fits(&self, request: Request) -> Vec<(bool, bool)> {
        let firm = &self.firms[request.firm];
        let holds = |grant: &&Grant| match grant.holder {
            Holder::Person(person) => person == request.person,
            Holder::MembersOf(unit) => firm.members.contains(&(unit, request.person)),
        };
        let gives = |grant: &&Grant| {
            grant.action.map_or(self.role.contains(&request.action), |action| action == request.action)
        };
        let current = firm
            .grants
            .iter()
            .filter(holds)
            .filter(gives)
            .filter(|grant| (grant.days.0..=grant.days.1).contains(&self.day));
        let within =
            |grant: &Grant| request.action == Action::Read || grant.max.is_none_or(|max| request.amount <= max);
        current
            .filter(|_| !firm.left.contains(&request.person))
            .map(|grant| (firm.covers(grant.scope, request.unit), within(grant)))
            .collect()
    }

    pub fn allows(&self, request: Request) -> bool {
        self.fits(request).contains(&(true, true))
    }

    /// Wrong on purpose: one grant's scope with another's limit.
    pub fn allows_if_grants_mixed(&self, request: Request) -> bool {
        let fits = self.fits(request);
        fits.iter().any(|fit| fit.0) && fits.iter().any(|fit| fit.1)
    }

    /// Wrong on purpose: the other firm's grants count too.
    pub fn allows_if_firms_leaked(&self, request: Request) -> bool {
        self.allows(request) || self.allows(Request { firm: 1 - request.firm, ..request })
    }
}
