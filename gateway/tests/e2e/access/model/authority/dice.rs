//! Random choices, weighted so that many changes lie just inside or just outside their maker's rights.

use fastrand::Rng;

use super::reference::{Action, Firm, HORIZON, Holder, PEOPLE, ROLES, Terms, UNITS};

pub fn one_in(rng: &mut Rng, times: u32) -> bool {
    rng.u32(..times) == 0
}

/// Mostly one of the firm's own.
pub fn person(rng: &mut Rng, firm: &Firm) -> usize {
    let own = rng.choice(&firm.people).copied().filter(|_| !one_in(rng, 10));
    own.unwrap_or_else(|| rng.usize(..PEOPLE))
}

/// Mostly someone who manages people somewhere in the firm.
pub fn manager(rng: &mut Rng, firm: &Firm, today: u32) -> usize {
    let manages = |person: &usize| (0..UNITS).any(|unit| firm.can_today(*person, Action::Manage, Some(unit), today));
    let found = rng.choice((0..PEOPLE).filter(manages).collect::<Vec<_>>()).filter(|_| !one_in(rng, 8));
    found.unwrap_or_else(|| rng.usize(..PEOPLE))
}

pub fn holder(rng: &mut Rng, firm: &Firm) -> Holder {
    if one_in(rng, 4) { Holder::MembersOf(rng.usize(..UNITS)) } else { Holder::Person(person(rng, firm)) }
}

pub fn terms(rng: &mut Rng, today: u32) -> Terms {
    let role = rng.usize(..ROLES.len());
    Terms {
        role,
        scope: rng.bool().then(|| rng.usize(..UNITS)),
        first_day: one_in(rng, 5).then(|| today + rng.u32(..3) - 1),
        last_day: (!one_in(rng, 3)).then(|| today + rng.u32(1..=HORIZON)),
        max: (ROLES[role].0 != "viewer" && !one_in(rng, 3)).then(|| 100 * rng.u32(1..3)),
    }
}

/// The same terms, or with one of them changed.
pub fn near(rng: &mut Rng, near: Terms, today: u32) -> Terms {
    let other = terms(rng, today);
    match rng.u8(..8) {
        0 => Terms { scope: other.scope, ..near },
        1 => Terms { last_day: other.last_day, ..near },
        2 => Terms { last_day: None, ..near },
        3 => Terms { max: other.max, ..near },
        4 => Terms { max: None, ..near },
        5 => Terms { first_day: other.first_day, ..near },
        _ => near,
    }
}
