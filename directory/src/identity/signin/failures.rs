//! The wrong passwords and codes that stand against a name.

use crate::{Settings, Time, store::Json};

#[derive(Clone, Default, sqlx::FromRow)]
pub struct Failures {
    #[sqlx(rename = "failed_attempts")]
    pub count: i64,
    #[sqlx(rename = "last_failure_at")]
    pub last_at: Option<Time>,
    /// In Unix milliseconds, oldest first. Kept only under `login.attempt_window_seconds`.
    #[sqlx(rename = "failure_times")]
    pub times: Option<Json<Vec<i64>>>,
}

impl Failures {
    pub fn reach_the_limit(&self, settings: &Settings) -> bool {
        self.count >= i64::from(settings.login.max_attempts)
    }

    /// The count starts again once a timed lock has run out.
    pub fn standing(&self, settings: &Settings) -> Self {
        if self.reach_the_limit(settings) { Self::default() } else { self.clone() }
    }

    pub fn with_one_more(&self, settings: &Settings, now: Time) -> Self {
        let standing = self.standing(settings);
        let window_ms = u64::from(settings.login.attempt_window_seconds) * 1000;
        if window_ms == 0 {
            return Self { count: standing.count + 1, last_at: Some(now), times: None };
        }
        let mut times = standing.into_times();
        times.retain(|at| at.abs_diff(now.0) < window_ms);
        times.push(now.0);
        Self { count: times.len() as i64, last_at: Some(now), times: Some(Json(times)) }
    }

    /// An unlock, or a gateway without the window, changes the count and leaves the list. All are then taken to be as
    /// recent as the last.
    fn into_times(self) -> Vec<i64> {
        let (count, last) = (usize::try_from(self.count).unwrap_or_default(), self.last_at.map(|at| at.0));
        match self.times {
            Some(Json(times)) if times.len() == count && times.last() == last.as_ref() => times,
            _ => last.map(|last| vec![last; count]).unwrap_or_default(),
        }
    }
}
