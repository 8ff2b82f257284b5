//! For how long what a condition reads stands still.

use std::collections::BTreeSet;

use cba_policy_sdk::{Decision, LocalTime};

use crate::shape::Shape;
use crate::variables::HOLDINGS;

/// The gateway's cache tells these apart, or forgets an answer when they change. Whatever is not listed here or in
/// `pace_of` may differ from one request to the next.
const STANDING: &[&str] = &[
    "action.name",
    "action.properties",
    "capability.attributes",
    "capability.default",
    "capability.from",
    "capability.identifiers",
    "capability.key",
    "capability.levels",
    "capability.monetary",
    "capability.type",
    "capability.until",
    "context",
    "firm.id",
    "firm.name",
    "firm.timeZone",
    "request.clientAddress",
    "request.method",
    "request.path",
    "resource.amount",
    "resource.appliesObligations",
    "resource.archive",
    "resource.owner",
    "resource.properties",
    "resource.public",
    "resource.team",
    "resource.unit",
    "subject.authentication",
    "subject.grants",
    "subject.id",
    "subject.kind",
    "subject.korid",
    "subject.profileId",
    "subject.properties",
    "subject.roleType",
    "subject.roles",
    "subject.teams",
    "subject.units",
    "subject.username",
];

/// How often a value can change, the quickest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pace {
    Unknown,
    Second,
    Minute,
    Hour,
    Day,
    Never,
}

pub struct Steadiness {
    pace: Pace,
    follows_grants: bool,
}

pub struct Moment {
    pub time: i64,
    pub local: LocalTime,
    /// The next second at which one of the subject's grants starts or ends.
    pub grants_change: i64,
}

impl Steadiness {
    pub fn of(reads: &BTreeSet<String>, input: &Shape) -> Self {
        let pace = |read: &String| pace_of(read, read.split('.').try_fold(input, Shape::field));
        let fields = reads.iter().filter(|read| *read != HOLDINGS);
        Self { pace: fields.map(pace).min().unwrap_or(Pace::Never), follows_grants: reads.contains(HOLDINGS) }
    }

    /// The first second at which the condition must be asked again. `None` is the very next request.
    pub fn until(&self, moment: &Moment) -> Option<i64> {
        let (hour, minute) = (i64::from(moment.local.hour), i64::from(moment.local.minute));
        let into_minute = moment.time.rem_euclid(60);
        let into_hour = minute * 60 + into_minute;
        let seconds_left = match self.pace {
            Pace::Unknown => return None,
            Pace::Second => 1,
            Pace::Minute => 60 - into_minute,
            // Summer time can bring midnight up to two hours nearer.
            Pace::Day if hour < 22 => (22 - hour) * 3600 - into_hour,
            // Clocks are changed on the hour, either their own or UTC's.
            Pace::Day | Pace::Hour => 3600 - into_hour.max(moment.time.rem_euclid(3600)),
            Pace::Never => i64::MAX,
        };
        let latest = if self.follows_grants { moment.grants_change } else { Decision::FOREVER };
        Some(moment.time.saturating_add(seconds_left).min(latest))
    }
}

fn pace_of(read: &str, shape: Option<&Shape>) -> Pace {
    match read {
        "request.time" => Pace::Second,
        "request.localTime.minute" => Pace::Minute,
        "request.localTime.hour" => Pace::Hour,
        "request.localTime.weekday" | "request.localTime.date" => Pace::Day,
        _ if STANDING.iter().any(|standing| is_within(read, standing)) => Pace::Never,
        _ => {
            let fields = shape.and_then(Shape::fields).into_iter().flatten();
            let paces = fields.map(|(name, field)| pace_of(&format!("{read}.{name}"), Some(&field.shape)));
            paces.min().unwrap_or(Pace::Unknown)
        }
    }
}

/// Whether `field` is `whole` or a part of it.
pub fn is_within(field: &str, whole: &str) -> bool {
    field.strip_prefix(whole).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;
    use crate::shape::Field;

    #[test]
    fn a_field_that_the_input_gains_is_not_taken_to_stand_still() {
        let record = |fields: Vec<(&str, Shape)>| {
            let field = |(name, shape): (&str, Shape)| (name.to_owned(), Field { shape, is_filled_in: false });
            Shape::Record(Rc::new(fields.into_iter().map(field).collect()))
        };
        let input = record(vec![("subject", record(vec![("id", Shape::Text), ("mood", Shape::Text)]))]);
        let moment = Moment { time: 1, local: LocalTime::default(), grants_change: Decision::FOREVER };
        let until = |read: &str| Steadiness::of(&[read.to_owned()].into(), &input).until(&moment);
        assert_eq!(
            [until("subject.id"), until("subject.mood"), until("subject")],
            [Some(Decision::FOREVER), None, None]
        );
    }
}
