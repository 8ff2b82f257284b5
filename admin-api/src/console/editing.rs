//! Saving a form only if its record is still as the form showed it.

use cba_directory::{Actor, Error};
use cba_web::kit::{SignedInVisit, outdated_form};

use crate::versions::Expected;
pub use crate::versions::{Record, of as version, record_changed};

/// Who saves a form that was shown with `Form::editing`. A post without a version is outdated too.
pub fn editor(visit: &SignedInVisit, record: Record) -> Actor {
    expecting(visit, record, visit.posted_version().to_owned(), outdated_form())
}

pub fn expecting(visit: &SignedInVisit, record: Record, version: String, refusal: Error) -> Actor {
    record.guard(&visit.directory, &visit.actor, Expected::OneOf(vec![version]), refusal)
}

/// For an operation that would otherwise replace the record.
pub fn creator(visit: &SignedInVisit, record: Record, refusal: Error) -> Actor {
    record.guard(&visit.directory, &visit.actor, Expected::Absent, refusal)
}
