//! What is no fault, and yet probably not what the file's author meant.

use std::collections::BTreeMap;

use super::{
    Candidate,
    reader::{Column, Row, Table},
};
use crate::{Directory, Result, Text, people::accounts::Lookup};

const MAX_LISTED: usize = 20;
const MAX_UNKNOWN_COLUMNS: usize = 100;
/// What `ć`, `đ`, `č` and `š` become when a file is opened under the wrong encoding and saved again.
const GARBLED: [&str; 9] = ["æ", "ð", "Æ", "Ð", "Ä‡", "Ä\u{8d}", "Ä‘", "Å¡", "Å¾"];

pub fn of_file(table: &Table, examples: &[Row]) -> Vec<Text> {
    let lines_where = |holds: fn(&Row) -> bool| listed(table.rows.iter().filter(|row| holds(row)).map(|row| row.line));
    let unknown = table.unknown_columns.iter().take(MAX_UNKNOWN_COLUMNS);
    let mut warnings: Vec<_> = unknown.map(|name| text!("unknown-column", name = name)).collect();
    warnings.extend(listed(examples.iter().map(|row| row.line)).map(|lines| text!("example-left-out", lines = lines)));
    warnings.extend(lines_where(|row| row.is_hidden).map(|lines| text!("hidden-rows", lines = lines)));
    warnings.extend(lines_where(has_cut_phone).map(|lines| text!("phone-without-start", lines = lines)));
    warnings.extend(lines_where(has_garbled_name).map(|lines| text!("garbled-letters", lines = lines)));
    warnings
}

pub fn unnarrowed(lines: &[u64]) -> Option<Text> {
    listed(lines.iter().copied()).map(|lines| text!("role-for-whole-firm", lines = lines))
}

impl Directory {
    pub(super) async fn unknown_profiles(&self, lookup: &Lookup<'_>, people: &[Candidate]) -> Result<Vec<Text>> {
        let mut positions = BTreeMap::<(i64, i64), Vec<u64>>::new();
        for (position, Candidate { account, .. }) in (1..).zip(people) {
            let firms = lookup.firms_of(account);
            for (firm, profile) in account.profile_per_firm.iter().flatten().filter(|(firm, _)| firms.contains(firm)) {
                positions.entry((*firm, *profile)).or_default().push(position);
            }
        }
        let mut warnings = Vec::new();
        for ((firm, profile), positions) in positions {
            if !self.firm_model(firm).await?.profiles.contains_key(&profile) {
                let firm =
                    self.live_firm(firm).await?.map_or_else(|| firm.to_string(), |firm| firm.record.name.clone());
                let positions = listed(positions.into_iter()).unwrap_or_default();
                warnings.push(text!("profile-without-role", firm = firm, profile = profile, positions = positions));
            }
        }
        Ok(warnings)
    }
}

fn has_cut_phone(row: &Row) -> bool {
    row.cells.get(&Column::Phone).is_some_and(|phone| phone.starts_with(|first| matches!(first, '1'..='9')))
}

fn has_garbled_name(row: &Row) -> bool {
    let mut names = Column::NAMES.iter().filter_map(|column| row.cells.get(column));
    names.any(|name| GARBLED.iter().any(|garbled| name.contains(garbled)))
}

fn listed(numbers: impl Iterator<Item = u64>) -> Option<String> {
    let mut numbers: Vec<_> = numbers.take(MAX_LISTED + 1).map(|number| number.to_string()).collect();
    if let Some(surplus) = numbers.get_mut(MAX_LISTED) {
        "…".clone_into(surplus);
    }
    (!numbers.is_empty()).then(|| numbers.join(", "))
}
