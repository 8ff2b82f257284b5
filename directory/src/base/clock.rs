//! Instants, calendar days, and the clock that tests replace.

use std::{
    fmt,
    str::FromStr,
    sync::{
        Arc,
        atomic::{AtomicI64, Ordering},
    },
    time::{Duration, SystemTime, UNIX_EPOCH},
};

use jiff::{Timestamp, civil::Date, tz::TimeZone};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error as _};
use utoipa::ToSchema;

/// Unix milliseconds; RFC 3339 in JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ToSchema)]
#[schema(value_type = String, format = DateTime)]
pub struct Time(pub i64);

impl Time {
    pub fn seconds(self) -> i64 {
        self.0.div_euclid(1000)
    }

    pub fn plus_seconds(self, seconds: impl Into<i64>) -> Self {
        Self(self.0.saturating_add(seconds.into().saturating_mul(1000)))
    }

    pub fn minus_days(self, days: u32) -> Self {
        self.plus_seconds(-86_400 * i64::from(days))
    }

    pub fn day(self, zone: &TimeZone) -> Day {
        Day(zone.to_datetime(self.timestamp()).date())
    }

    pub fn timestamp(self) -> Timestamp {
        Timestamp::from_millisecond(self.0).unwrap_or(Timestamp::MAX)
    }
}

#[derive(Debug, thiserror::Error)]
pub enum TimeFault {
    #[error(transparent)]
    Unreadable(#[from] jiff::Error),
    #[error("the year must be written in full")]
    ShortYear,
}

impl FromStr for Time {
    type Err = TimeFault;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let time = Self(text.parse::<Timestamp>()?.as_millisecond());
        // The day as it was written, whatever the offset.
        if Day(jiff::fmt::temporal::Pieces::parse(text)?.date()).has_short_year() {
            Err(TimeFault::ShortYear)
        } else {
            Ok(time)
        }
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.timestamp().fmt(f)
    }
}

/// A calendar day, which begins and ends in some firm's time zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ToSchema)]
#[schema(value_type = String, format = Date)]
pub struct Day(pub Date);

impl Day {
    /// Whether its year is most likely a slip, as `99` is, or the `0026` that a browser makes of `26`. Such a day can be
    /// read, because stored ones must open, but is not taken as input. Programs send 0001-01-01 to mean "always".
    pub fn has_short_year(self) -> bool {
        self.0.year() < 1000 && self.0 != Date::constant(1, 1, 1)
    }

    /// The day's first Unix second.
    pub fn start(self, zone: &TimeZone) -> i64 {
        let beyond_the_calendar = if self.0.year() < 0 { Timestamp::MIN } else { Timestamp::MAX };
        zone.to_timestamp(self.0.at(0, 0, 0, 0)).unwrap_or(beyond_the_calendar).as_second()
    }

    /// The first Unix second after the day.
    pub fn end(self, zone: &TimeZone) -> i64 {
        Self(self.0.tomorrow().unwrap_or(self.0)).start(zone)
    }
}

impl FromStr for Day {
    type Err = jiff::Error;

    // Strict, because jiff's own parser would silently drop a time of day.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Date::strptime("%Y-%m-%d", text).map(Self)
    }
}

impl fmt::Display for Day {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.strftime("%Y-%m-%d").fmt(f)
    }
}

macro_rules! json_as_text {
    ($type:ty, $example:literal) => {
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(|_| D::Error::custom($example))
            }
        }
    };
}
json_as_text!(Time, "expected a time such as 2026-02-28T14:30:00Z");
json_as_text!(Day, "expected a date such as 2026-02-28");

/// Clones of a manual clock move together.
#[derive(Clone, Debug, Default)]
pub struct Clock(Option<Arc<AtomicI64>>);

impl Clock {
    pub fn system() -> Self {
        Self(None)
    }

    /// A clock that stands still until it is moved.
    pub fn manual(start: Time) -> Self {
        Self(Some(Arc::new(AtomicI64::new(start.0))))
    }

    pub fn now(&self) -> Time {
        Time(match &self.0 {
            Some(manual) => manual.load(Ordering::SeqCst),
            None => millis(SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default()),
        })
    }

    /// Moves a manual clock.
    pub fn set(&self, time: Time) {
        if let Some(manual) = &self.0 {
            manual.store(time.0, Ordering::SeqCst);
        }
    }

    /// Moves a manual clock.
    pub fn advance(&self, by: Duration) {
        self.set(Time(self.now().0.saturating_add(millis(by))));
    }
}

fn millis(duration: Duration) -> i64 {
    i64::try_from(duration.as_millis()).unwrap_or(i64::MAX)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_day_follows_the_zone_through_a_clock_change() {
        let belgrade = TimeZone::get("Europe/Belgrade").unwrap();
        let day: Day = "2026-03-29".parse().unwrap();
        assert_eq!(day.start(&belgrade), "2026-03-28T23:00:00Z".parse::<Time>().unwrap().seconds());
        assert_eq!(day.end(&belgrade) - day.start(&belgrade), 23 * 3600);
    }

    #[test]
    fn the_last_day_of_the_calendar_ends_in_the_far_future() {
        assert!("9999-12-31".parse::<Day>().unwrap().end(&TimeZone::UTC) > 200_000_000_000);
    }

    #[test]
    fn a_time_needs_its_year_in_full() {
        assert!("0099-02-01T00:00:00Z".parse::<Time>().is_err());
        assert!("0001-01-01T00:00:00+01:00".parse::<Time>().is_ok());
    }

    #[test]
    fn a_time_of_day_is_not_a_day() {
        assert!("2026-02-28T12:00:00".parse::<Day>().is_err());
    }
}
