//! No postings outside working hours or office addresses, both of which are its settings.
//!
//! This policy only restricts: bind it beside the primary one. Firms with other hours get a policy of their own,
//! made from the same module.

use std::net::IpAddr;

use cba_policy_sdk::{Decision, Fault, Input, LocalTime, Message, Settings, export_policy, pattern_covers};
use ipnet::IpNet;
use serde::Deserialize;

/// The capabilities that change the books.
const POSTINGS: [&str; 4] = ["ledger:post", "inventory:adjust", "payments:receive", "*:approve"];

/// `settings.schema.json` says what each field means.
#[derive(Deserialize)]
#[serde(default)]
pub struct Office {
    weekdays: Vec<u8>,
    opens: String,
    closes: String,
    holidays: Vec<String>,
    networks: Vec<String>,
}

impl Default for Office {
    fn default() -> Self {
        let (opens, closes) = ("07:00".to_owned(), "17:30".to_owned());
        Self { weekdays: vec![1, 2, 3, 4, 5], opens, closes, holidays: Vec::new(), networks: Vec::new() }
    }
}

impl Settings for Office {
    const SCHEMA: &str = include_str!("../settings.schema.json");

    fn faults(&self) -> Vec<Fault> {
        let unreadable = self.networks.iter().enumerate().filter(|(_, network)| network.parse::<IpNet>().is_err());
        let not_a_network = |(index, _)| {
            Fault::new(format!("networks[{index}]"), Message::new("Ovo nije mreža.", "This is not a network."))
        };
        let too_early = Message::new("Kraj mora biti posle početka.", "It must close after it opens.");
        let backwards = (self.closes <= self.opens).then(|| Fault::new("closes", too_early));
        unreadable.map(not_a_network).chain(backwards).collect()
    }
}

impl Office {
    fn is_open(&self, now: &LocalTime) -> bool {
        let clock = format!("{:02}:{:02}", now.hour, now.minute);
        self.weekdays.contains(&now.weekday)
            && (&self.opens..&self.closes).contains(&&clock)
            && !self.holidays.iter().any(|day| now.date.ends_with(day))
    }

    fn has_address(&self, address: &str) -> bool {
        let mut networks = self.networks.iter().filter_map(|network| network.parse::<IpNet>().ok());
        let is_inside = |address: IpAddr| networks.any(|network| network.contains(&address.to_canonical()));
        self.networks.is_empty() || address.parse().is_ok_and(is_inside)
    }
}

export_policy!(decide, Office);

pub fn decide(input: &Input, office: &Office) -> Decision {
    if !POSTINGS.iter().any(|posting| pattern_covers(posting, &input.capability.key)) {
        // The capability belongs to the rule, so this answer may be cached. Those below may not.
        Decision::allow().reusable(Decision::FOREVER)
    } else if !office.is_open(&input.request.local_time) {
        Decision::deny("postings are made only during working hours")
            .saying(Message::new("Knjiži se samo u radno vreme.", "Posting is for working hours only."))
    } else if !office.has_address(&input.request.client_address) {
        Decision::deny("postings are made only from an office address")
            .saying(Message::new("Knjiži se samo iz kancelarije.", "Posting is done from the office only."))
    } else {
        Decision::allow()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_case_holds() {
        let office: Office = serde_json::from_str(include_str!("../settings.json")).unwrap();
        assert_eq!(office.faults(), []);
        cba_policy_sdk::cases::check(include_str!("../cases.json"), |input| decide(input, &office)).unwrap();
    }

    #[test]
    fn a_fault_names_its_place() {
        let office: Office = serde_json::from_str(r#"{"networks": ["10.0.0.0/8", "x"], "closes": "06:00"}"#).unwrap();
        assert_eq!(office.faults().into_iter().map(|fault| fault.place).collect::<Vec<_>>(), ["networks[1]", "closes"]);
    }
}
