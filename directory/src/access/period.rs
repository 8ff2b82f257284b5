//! The dates of a grant or a capability, as they are given.

use crate::{Day, Result, base::fields::Faults};

/// Takes the effective and the expiry date, before and after. One that is already stored may stay.
pub fn check_years(old: [Option<Day>; 2], new: [Option<Day>; 2]) -> Result<()> {
    let mut faults = Faults::default();
    for ((field, old), new) in ["effectiveDate", "expiryDate"].into_iter().zip(old).zip(new) {
        if new != old && new.is_some_and(Day::has_short_year) {
            faults.add(field, text!("short-year"));
        }
    }
    faults.finish()
}
