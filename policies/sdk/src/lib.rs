//! Write a CBA Gateway policy as one typed function from [`Input`] to [`Decision`].
//!
//! The gateway uses these same types, so host and guest cannot drift apart.

mod capability;
mod decision;
mod input;

pub use capability::{FIRM_LEVEL, MEMBER_CAPABILITIES, pattern_covers};
pub use decision::{Condition, Decision, Obligations};
pub use input::{
    Amount, Capability, DelegationSource, Firm, Grant, Input, Limit, LocalTime, Request, Resource, Role, RoleType,
    Subject, SubjectKind, Unit, UnitRef, Visibility,
};
pub use rust_decimal::Decimal;
