//! Upkeep's own count of the time, so that a wrong clock deletes nothing.
//!
//! The count is stored, and moves on by what a running gateway measures on the monotonic clock. It follows the wall
//! clock only while the two are close. So it survives a restart, and needs no second clock to be right.

use std::{
    sync::{Mutex, PoisonError},
    time::Instant,
};

use serde_json::json;

use crate::{Actor, Directory, Result, Time, changes::audit::Entry};

/// A clock this close to the count is believed, which covers drift and an outage.
pub const TOLERANCE_SECONDS: i64 = 86_400;

/// The stored count as it was last seen, and since when it has been that.
#[derive(Default)]
pub struct Timekeeper(Mutex<Option<(Time, Instant)>>);

#[derive(Clone, Copy)]
pub struct Reckoning {
    pub clock: Time,
    counted: Time,
}

impl Reckoning {
    pub fn believes_clock(self) -> bool {
        self.clock.0.abs_diff(self.counted.0) <= TOLERANCE_SECONDS.unsigned_abs() * 1000
    }

    /// An instant that has passed even if the clock is wrong, by much or by less than is noticed.
    pub fn surely_past(self) -> Time {
        self.new_count().min(self.clock).plus_seconds(-TOLERANCE_SECONDS)
    }

    fn new_count(self) -> Time {
        if self.believes_clock() { self.clock } else { self.counted }
    }
}

impl Timekeeper {
    fn see(&self, stored: Time) {
        let mut seen = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if seen.is_none_or(|(known, _)| known != stored) {
            *seen = Some((stored, Instant::now()));
        }
    }

    fn restart_from(&self, stored: Time) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some((stored, Instant::now()));
    }

    fn counted(&self) -> Option<Time> {
        let (stored, since) = (*self.0.lock().unwrap_or_else(PoisonError::into_inner))?;
        Some(Time(stored.0.saturating_add(i64::try_from(since.elapsed().as_millis()).ok()?)))
    }
}

impl Directory {
    /// How far the clock is ahead of the time that upkeep has counted, or behind it if negative.
    pub fn clock_offset_seconds(&self) -> i64 {
        self.0.timekeeper.counted().map_or(0, |counted| self.now().seconds() - counted.seconds())
    }

    pub fn believes_clock(&self) -> bool {
        self.clock_offset_seconds().abs() <= TOLERANCE_SECONDS
    }

    /// The operator's word that the clock is right, as after a long outage.
    pub async fn trust_clock(&self, actor: &Actor) -> Result<Time> {
        actor.require_csa()?;
        let mut change = self.change(actor).await?;
        let now = change.now;
        sql!("UPDATE cba_upkeep SET counted_time = $1", now).run(&mut change.conn).await?;
        let entry = Entry::on("CLOCK_TRUSTED", "cluster", "clock", "clock");
        change.audit(entry.changed(json!({"time": self.0.timekeeper.counted()}), json!({"time": now})));
        change.commit().await?;
        self.0.timekeeper.restart_from(now);
        Ok(now)
    }

    /// Only the first start writes.
    pub(crate) async fn start_counting_time(&self) -> Result<()> {
        let stored: Option<Time> = sql!("SELECT counted_time FROM cba_upkeep").value(&mut self.read().await?).await?;
        let Some(stored) = stored else { return self.count_time().await.map(drop) };
        self.0.timekeeper.see(stored);
        Ok(())
    }

    pub(super) async fn count_time(&self) -> Result<Reckoning> {
        let (mut conn, timekeeper) = (self.write().await?, &self.0.timekeeper);
        let clock = self.now();
        let lock =
            sql!("UPDATE cba_upkeep SET counted_time = COALESCE(counted_time, $1) RETURNING counted_time", clock);
        let stored = lock.value(&mut conn).await?;
        timekeeper.see(stored);
        let reckoning = Reckoning { clock, counted: timekeeper.counted().unwrap_or(stored) };
        sql!("UPDATE cba_upkeep SET counted_time = $1", reckoning.new_count()).run(&mut conn).await?;
        conn.commit().await?;
        timekeeper.restart_from(reckoning.new_count());
        if !reckoning.believes_clock() {
            let counted = reckoning.counted;
            tracing::warn!(%clock, %counted, "upkeep does not believe the clock: correct it, or run `cba clock trust`");
        }
        Ok(reckoning)
    }
}
