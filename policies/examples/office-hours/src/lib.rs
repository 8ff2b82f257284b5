//! No postings outside a firm's working hours or office addresses.
//!
//! This policy only restricts: bind it beside the primary one, to the firms in [`OFFICES`].

use std::net::IpAddr;
use std::ops::{Range, RangeInclusive};

use cba_policy_sdk::{Decision, Input, LocalTime, export_policy, pattern_covers};
use ipnet::IpNet;

/// The capabilities that change the books.
const POSTINGS: [&str; 4] = ["ledger:post", "inventory:adjust", "payments:receive", "*:approve"];

const OFFICES: [Office; 2] = [
    Office {
        firm_id: 1,
        weekdays: 1..=5,
        hours: (7, 0)..(17, 30),
        holidays: &["-01-01", "-01-02", "-01-07", "-02-15", "-02-16", "-05-01", "-05-02", "-11-11"],
        networks: &["192.0.2.0/24", "2001:db8:1::/48"],
    },
    Office { firm_id: 2, weekdays: 1..=6, hours: (6, 0)..(22, 0), holidays: &[], networks: &["198.51.100.16/28"] },
];

struct Office {
    firm_id: i64,
    /// 1 is Monday.
    weekdays: RangeInclusive<u8>,
    /// Hour and minute, in the firm's time zone.
    hours: Range<(u8, u8)>,
    /// `-MM-DD` for every year, or a whole date.
    holidays: &'static [&'static str],
    networks: &'static [&'static str],
}

impl Office {
    fn is_open(&self, now: &LocalTime) -> bool {
        self.weekdays.contains(&now.weekday)
            && self.hours.contains(&(now.hour, now.minute))
            && !self.holidays.iter().any(|day| now.date.ends_with(day))
    }

    fn has_address(&self, address: &str) -> bool {
        let mut networks = self.networks.iter().filter_map(|network| network.parse::<IpNet>().ok());
        address.parse::<IpAddr>().is_ok_and(|address| networks.any(|network| network.contains(&address.to_canonical())))
    }
}

export_policy!(decide);

pub fn decide(input: &Input) -> Decision {
    if !POSTINGS.iter().any(|posting| pattern_covers(posting, &input.capability.key)) {
        // The capability belongs to the rule, so this answer may be cached. Those below may not.
        return Decision::allow().reusable(Decision::FOREVER);
    }
    match OFFICES.iter().find(|office| office.firm_id == input.firm.id) {
        None => Decision::deny("the policy lists no office for this firm"),
        Some(office) if !office.is_open(&input.request.local_time) => {
            Decision::deny("postings are made only during working hours")
        }
        Some(office) if !office.has_address(&input.request.client_address) => {
            Decision::deny("postings are made only from an office address")
        }
        Some(_) => Decision::allow(),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_case_holds() {
        cba_policy_sdk::cases::check(include_str!("../cases.json"), super::decide).unwrap();
    }

    #[test]
    fn every_network_is_readable() {
        for network in super::OFFICES.iter().flat_map(|office| office.networks) {
            assert!(network.parse::<ipnet::IpNet>().is_ok(), "{network}");
        }
    }
}
