//! Write a CBA Gateway policy as one typed function from [`Input`] to [`Decision`].
//!
//! ```
//! use cba_policy_sdk::{Decision, Input, export_policy};
//!
//! fn decide(input: &Input) -> Decision {
//!     if input.request.method == "DELETE" { Decision::deny("nothing is deleted here") } else { Decision::allow() }
//! }
//!
//! export_policy!(decide);
//! ```
//!
//! A policy that takes [`Settings`] is given them as a second argument.
//!
//! The gateway uses these same types, so host and guest cannot drift apart.

mod capability;
pub mod cases;
mod cause;
mod custom;
mod decision;
#[doc(hidden)]
pub mod guest;
mod input;
mod message;
mod settings;

pub use capability::{FIRM_LEVEL, MEMBER_CAPABILITIES, NAMED_ONLY_CAPABILITIES, pattern_covers, pattern_gives};
pub use cause::Cause;
pub use custom::{Attributes, Identifiers, Membership};
pub use decision::{Condition, Decision, Obligations};
pub use input::{Action, Properties};
pub use input::{
    Amount, Authentication, Capability, DelegationSource, Firm, Grant, Input, Limit, LocalTime, Request, Resource,
    Role, RoleType, Subject, SubjectKind, Unit, UnitRef, Visibility,
};
pub use message::Message;
pub use rust_decimal::Decimal;
pub use settings::{Fault, Reads, Settings, SettingsAnswer};

/// What a module's `cba_abi_version` returns.
pub const ABI_VERSION: i32 = 1;
