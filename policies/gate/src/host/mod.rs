//! Runs policies: the set in force, what its answers add up to, and the ways to try a change before making it.

mod compiler;
mod explain;
mod forecast;
mod in_force;
mod log;
mod outcome;
mod question;
mod rehearsal;
mod replay;
mod retry;
mod shadow;
mod version;

pub use explain::{Ending, ExplainRequest, Explanation};
pub use forecast::{Affected, Forecast, Proposal, Shift};
pub(crate) use in_force::PolicyHost;
pub use in_force::PolicySet;
pub(crate) use log::DecisionLog;
pub use outcome::Outcome;
pub use question::Question;
pub use replay::{Effect, ReplayCase, ReplayOptions, ReplayReport};
pub use retry::Retrial;
pub(crate) use shadow::Shadows;
pub(crate) use version::{Answer, Version};
