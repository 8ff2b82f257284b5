//! The ready rules: what each one's form holds, and the condition that it writes.

use std::net::IpAddr;

use cba_directory::{Day, Error, Result, access::routes::check_currency, text};
use cba_web::{
    kit::{Input, SignedInVisit},
    say,
};
use ipnet::IpNet;
use jiff::civil::Time;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::console::labels;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Kind {
    Hours,
    Networks,
    Ceiling,
    Duties,
    ReadOnly,
    /// A condition that is typed.
    Custom,
}

impl Kind {
    pub const ALL: [Self; 6] = [Self::Hours, Self::Networks, Self::Ceiling, Self::Duties, Self::ReadOnly, Self::Custom];
}

/// Stored beside the condition, so that the form can be opened again.
#[derive(Clone, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Ready {
    Hours { weekdays: Vec<u8>, opens: String, closes: String },
    Networks { networks: Vec<String> },
    Ceiling { max: Decimal, currency: Option<String> },
    Duties { first: String, second: String },
    ReadOnly { from: Day, firm_id: Option<i64> },
}

impl Ready {
    pub fn read(kind: Kind, posted: &Input) -> Result<Option<Self>> {
        let required = |field: &str| Error::invalid(field, text!("required"));
        let clock = |field| posted.require::<Time>(field).map(|time| time.strftime("%H:%M").to_string());
        let ready = match kind {
            Kind::Hours => Self::Hours {
                weekdays: posted.require_all("weekdays")?,
                opens: clock("opens")?,
                closes: clock("closes")?,
            },
            Kind::Networks => Self::Networks { networks: networks(&posted.require::<String>("networks")?)? },
            Kind::Ceiling => Self::Ceiling {
                max: posted.amount("max")?.ok_or_else(|| required("max"))?,
                currency: posted
                    .optional("currency")
                    .map(|code| check_currency(&code))
                    .transpose()
                    .map_err(|fault| Error::invalid("currency", fault))?,
            },
            Kind::Duties => Self::Duties { first: posted.require("first")?, second: posted.require("second")? },
            Kind::ReadOnly => {
                // Refuses the year 0026 that a browser makes of a typed `26`.
                posted.end_of_day("from")?;
                Self::ReadOnly { from: posted.require("from")?, firm_id: posted.parse("firmId")? }
            }
            Kind::Custom => return Ok(None),
        };
        match &ready {
            Self::Hours { opens, closes, .. } if opens == closes => Err(Error::invalid("closes", text!("same-times"))),
            Self::Ceiling { max, .. } if *max < Decimal::ZERO => Err(Error::invalid("max", text!("negative-ceiling"))),
            Self::Duties { first, second } if first == second => Err(Error::invalid("second", text!("same-duties"))),
            _ => Ok(Some(ready)),
        }
    }

    pub fn kind(&self) -> Kind {
        match self {
            Self::Hours { .. } => Kind::Hours,
            Self::Networks { .. } => Kind::Networks,
            Self::Ceiling { .. } => Kind::Ceiling,
            Self::Duties { .. } => Kind::Duties,
            Self::ReadOnly { .. } => Kind::ReadOnly,
        }
    }

    /// `None` where the person chooses them.
    pub fn capabilities(&self) -> Option<Vec<String>> {
        match self {
            Self::Duties { first, second } => Some(vec![first.clone(), second.clone()]),
            Self::ReadOnly { .. } => Some(vec!["*:*".to_owned()]),
            _ => None,
        }
    }

    /// Every typed value goes in as JSON, which CEL reads alike, so none can become part of the expression.
    pub fn condition(&self) -> String {
        match self {
            // A night shift belongs to the day on which it starts.
            Self::Hours { weekdays, opens, closes } if closes < opens => {
                let next_days: Vec<u8> = weekdays.iter().map(|day| day % 7 + 1).collect();
                format!("({}) || ({})", hours(weekdays, opens, "24:00"), hours(&next_days, "00:00", closes))
            }
            Self::Hours { weekdays, opens, closes } => hours(weekdays, opens, closes),
            Self::Networks { networks } => format!("inNetwork(request.clientAddress, {})", json!(networks)),
            Self::Ceiling { max, currency } => {
                let in_currency =
                    currency.as_ref().map(|code| format!("resource.amount.currency == {} && ", json!(code)));
                // A reversal is a negative amount, and moves as much money.
                let ceiling = format!("decimal(\"{max}\")");
                format!("{}amount <= {ceiling} && -amount <= {ceiling}", in_currency.unwrap_or_default())
            }
            Self::Duties { first, second } => {
                format!("!(hasCapability({}) && hasCapability({}))", json!(first), json!(second))
            }
            Self::ReadOnly { from, firm_id } => {
                let elsewhere = firm_id.map(|id| format!("firm.id != {id} || ")).unwrap_or_default();
                // A service's question has no method.
                let reads = r#"request.method in ["GET", "HEAD", "OPTIONS"] || capability.key.endsWith(":read") || (request.method == "" && capability.key in ["firm:access", "auth:me"])"#;
                format!("{elsewhere}request.localTime.date < \"{from}\" || {reads}")
            }
        }
    }

    pub fn in_words(&self, visit: &SignedInVisit) -> String {
        match self {
            Self::Hours { weekdays, opens, closes } => {
                let days: Vec<_> = weekdays.iter().map(|day| visit.term("weekday", day.to_string())).collect();
                say!(visit, "rules-hours-said", days = days.join(", "), opens = opens, closes = closes)
            }
            Self::Networks { networks } => say!(visit, "rules-networks-said", networks = networks.join(", ")),
            Self::Ceiling { max, currency } => {
                let amount = format!("{} {}", visit.amount(*max), currency.as_deref().unwrap_or_default());
                say!(visit, "rules-ceiling-said", amount = amount.trim())
            }
            Self::Duties { first, second } => {
                let [first, second] = [first, second].map(|key| labels::capability_title(visit, key));
                say!(visit, "rules-duties-said", first = first, second = second)
            }
            Self::ReadOnly { from, firm_id } => {
                let firm =
                    firm_id.map_or_else(|| visit.say("rules-every-bound-firm"), |id| labels::firm_name(visit, id));
                say!(visit, "rules-read-only-said", firm = firm, day = visit.day(*from))
            }
        }
    }
}

fn hours(weekdays: &[u8], opens: &str, closes: &str) -> String {
    format!("request.localTime.weekday in {} && timeBetween({}, {})", json!(weekdays), json!(opens), json!(closes))
}

fn networks(typed: &str) -> Result<Vec<String>> {
    let read = |text: &str| match text.parse::<IpNet>().is_ok() || text.parse::<IpAddr>().is_ok() {
        true => Ok(text.to_owned()),
        false => {
            Err(Error::invalid("networks", text!("not-a-network", value = text.chars().take(60).collect::<String>())))
        }
    };
    typed.split(|c: char| c.is_whitespace() || c == ',').filter(|text| !text.is_empty()).map(read).collect()
}
