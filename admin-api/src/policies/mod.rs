//! Runs policies: the set in force, what its answers add up to, and the ways to try a change before making it.

mod compiler;
mod explain;
mod host;
mod log;
mod outcome;
mod question;
mod replay;
mod shadow;
mod version;

pub use explain::{ExplainRequest, Explanation};
pub(crate) use host::{PolicyHost, PolicySet};
pub(crate) use log::DecisionLog;
pub(crate) use outcome::Outcome;
pub(crate) use question::Question;
pub use replay::{Effect, ReplayCase, ReplayOptions, ReplayReport};
pub(crate) use shadow::Shadows;
pub(crate) use version::{Answer, Version};
