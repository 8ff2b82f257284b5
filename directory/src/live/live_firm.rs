//! A firm's record, with what every request needs of it worked out.

use jiff::tz::TimeZone;

use crate::{
    Error, Result,
    base::path::PathMode,
    model::{
        firm::{Firm, fold_header_name},
        route::PublicRouter,
    },
};

pub struct LiveFirm {
    pub record: Firm,
    pub zone: TimeZone,
    pub public: PublicRouter,
    /// The names of `identityHeaders`, folded.
    identity_headers: Vec<String>,
}

impl LiveFirm {
    pub(super) fn new(record: Firm) -> Result<Self> {
        Ok(Self {
            zone: TimeZone::get(&record.time_zone).map_err(Error::internal)?,
            public: PublicRouter::new(&record.public_paths)?,
            identity_headers: record.identity_headers.keys().map(|name| fold_header_name(name)).collect(),
            record,
        })
    }

    pub fn path_mode(&self) -> PathMode {
        if self.record.raw_paths { PathMode::AsSent } else { PathMode::Canonical }
    }

    /// Whether its service could take a header of this name for one that says who is asking.
    pub fn is_identity_header(&self, name: &str) -> bool {
        !self.identity_headers.is_empty() && self.identity_headers.contains(&fold_header_name(name))
    }
}
