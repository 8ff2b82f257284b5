//! Runs policies: the set in force, what its answers add up to, and the ways to try a change before making it.

mod compiler;
mod drafts;
mod explain;
mod forecast;
mod in_force;
mod log;
mod modules;
mod outcome;
mod question;
mod rehearsal;
mod replay;
mod retry;
mod review;
mod set;
mod settle;
mod shadow;
mod switches;
mod version;

pub use drafts::{Draft, ModuleSource};
pub use explain::{Ending, ExplainRequest, Explanation};
pub use forecast::{Affected, Forecast, Proposal, Shift};
pub(crate) use in_force::PolicyHost;
pub(crate) use log::DecisionLog;
pub use outcome::Outcome;
pub use question::{Question, Told};
pub use replay::{Effect, ReplayCase, ReplayOptions, ReplayReport};
pub use retry::Retrial;
pub use review::Review;
pub use set::PolicySet;
pub(crate) use shadow::Shadows;
pub(crate) use version::{Answer, Version};
