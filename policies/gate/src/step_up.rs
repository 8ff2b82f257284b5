//! A rule's demand for a recent second factor. It is checked on each request, outside every cache.

use std::sync::Arc;

use cba_directory::{
    Error, Result, Time,
    identity::sessions::{is_recent, step_up_required},
    text,
};

use super::{Caller, Gate, Matched};

impl Matched<'_> {
    pub(crate) fn require_step_up(&self, caller: &Caller, now: Time) -> Result<()> {
        let Some(seconds) = self.route.rule.second_factor_within_seconds else { return Ok(()) };
        match &caller.principal.authentication {
            Some(given) if is_recent(given.second_factor_at, seconds, now) => Ok(()),
            Some(_) => Err(step_up_required()),
            None => Err(Error { detail: text!("step-up-not-for-keys"), ..step_up_required() }),
        }
    }

    pub fn asks_for_step_up(&self) -> bool {
        self.route.rule.second_factor_within_seconds.is_some()
    }
}

impl Gate {
    /// The factor may have been given at another gateway a moment ago, and must not be asked for twice.
    pub async fn with_latest_factor(&self, caller: Arc<Caller>, matched: &Matched<'_>) -> Result<Arc<Caller>> {
        if caller.bearer.session_id.is_none() || matched.require_step_up(&caller, self.directory.now()).is_ok() {
            return Ok(caller);
        }
        let directory = self.directory.clone();
        self.home.spawn(async move { directory.catch_up().await }).await??;
        self.reauthenticate(&caller).await
    }
}
