//! Counters that tell a cached entry from a stale one without a lock.

use std::sync::atomic::{AtomicU64, Ordering};

use uuid::Uuid;

use super::Topic;

const SUBJECT_SLOTS: usize = 1 << 16;
const FIRM_SLOTS: usize = 1 << 12;

/// The counters that an entry depends on. They only grow, so an equal sum means that none has moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    /// For what the entry read from the database.
    records: u64,
    /// Apart, since the definitions are in memory, and an entry can take new ones without being read again.
    definitions: u64,
}

impl Stamp {
    pub fn has_records_of(self, other: Self) -> bool {
        self.records == other.records
    }
}

/// Fixed slots rather than a map: nothing is ever evicted, and two ids in one slot only cost a reload.
pub struct Generations {
    cluster: AtomicU64,
    definitions: AtomicU64,
    firms: Slots,
    subjects: Slots,
}

struct Slots(Vec<AtomicU64>);

impl Slots {
    fn new(count: usize) -> Self {
        Self(std::iter::repeat_with(AtomicU64::default).take(count).collect())
    }

    fn get(&self, id: u64) -> Option<&AtomicU64> {
        self.0.get((id % self.0.len() as u64) as usize)
    }

    fn read(&self, id: u64) -> u64 {
        self.get(id).map_or(0, |slot| slot.load(Ordering::SeqCst))
    }
}

impl Default for Generations {
    fn default() -> Self {
        Self {
            cluster: AtomicU64::new(0),
            definitions: AtomicU64::new(0),
            firms: Slots::new(FIRM_SLOTS),
            subjects: Slots::new(SUBJECT_SLOTS),
        }
    }
}

impl Generations {
    pub fn firm_stamp(&self, firm_id: i64) -> Stamp {
        Stamp {
            records: self.cluster.load(Ordering::SeqCst) + self.firms.read(firm_id.cast_unsigned()),
            definitions: self.definitions.load(Ordering::SeqCst),
        }
    }

    pub fn stamp(&self, subject_id: Uuid, firm_id: i64) -> Stamp {
        let firm = self.firm_stamp(firm_id);
        Stamp { records: firm.records + self.subjects.read(subject_id.as_u64_pair().1), ..firm }
    }

    pub fn advance(&self, topic: Topic) {
        let counter = match topic {
            Topic::Subject(id) | Topic::Sessions(id) => self.subjects.get(id.as_u64_pair().1),
            Topic::Firm(id) => self.firms.get(id.cast_unsigned()),
            Topic::Definitions => Some(&self.definitions),
            // Cached callers and contexts may rest on a key that has been withdrawn.
            Topic::SigningKeys | Topic::Everything => Some(&self.cluster),
            Topic::Policies => return,
        };
        counter.unwrap_or(&self.cluster).fetch_add(1, Ordering::SeqCst);
    }
}
