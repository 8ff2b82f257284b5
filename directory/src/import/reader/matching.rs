//! Matches a sheet's headers to columns, by their words or as the user says, and reads its rows.

use std::collections::{BTreeMap, BTreeSet};

use super::{Column, Grid, MAX_CELLS, ReadFault, fold};

/// By position. `None` leaves a column out, and one that is absent goes by its header.
pub type Matching = BTreeMap<usize, Option<Column>>;

const SAMPLES: usize = 3;
/// In a refusal.
const MAX_NAMED_HEADERS: usize = 30;
const FORMULA_ERRORS: [&str; 9] =
    ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#DATA!", "#SPILL!"];

pub struct Sheet {
    titles: BTreeMap<usize, String>,
    /// Only the lines beneath the header.
    grid: Grid,
    /// `None` for a workbook.
    separator: Option<u8>,
}

#[derive(Clone, Debug)]
pub struct Heading {
    pub position: usize,
    /// Empty where values stand under no header.
    pub title: String,
    /// Its first few values.
    pub samples: Vec<String>,
    /// What its title says that it is.
    pub column: Option<Column>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GroupColumn {
    Required,
    /// A group has been chosen for the rows that name none.
    Optional,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Table {
    pub rows: Vec<Row>,
    pub unknown_columns: Vec<String>,
    /// It is text with another separator than the comma, as Excel saves where the comma is the decimal mark.
    pub may_have_decimal_commas: bool,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Row {
    /// Counted from 1, as an editor or Excel shows it.
    pub line: u64,
    /// Without the empty ones.
    pub cells: BTreeMap<Column, String>,
    /// A cell under no header, which usually means that the others have shifted.
    pub has_stray_cell: bool,
    pub is_hidden: bool,
}

impl Sheet {
    pub(super) fn new(mut grid: Grid, separator: Option<u8>) -> Result<Self, ReadFault> {
        let header = grid.header().ok_or(ReadFault::NoHeader)?;
        grid.lines = grid.lines.split_off(&header.line);
        let (_, titles) = grid.lines.pop_first().ok_or(ReadFault::NoHeader)?;
        if grid.cells > MAX_CELLS {
            return Err(ReadFault::TooManyCells { rows: grid.lines.len() + grid.uncollected_lines });
        }
        // A list that was made for printing repeats its header on each page.
        grid.lines.retain(|_, cells| *cells != titles);
        Ok(Self { titles, grid, separator })
    }

    /// Every column that has a title or a value, but for a column of row numbers under no title.
    pub fn headings(&self) -> Vec<Heading> {
        let guesses = self.guesses();
        let heading = |(position, values): (usize, Vec<&str>)| Heading {
            position,
            title: self.titles.get(&position).cloned().unwrap_or_default(),
            samples: values.iter().take(SAMPLES).map(|value| value.chars().take(40).collect()).collect(),
            column: guesses.get(&position).copied(),
        };
        self.values_by_position().into_iter().map(heading).collect()
    }

    pub fn table(self, matching: &Matching, groups: GroupColumn) -> Result<Table, ReadFault> {
        let columns = self.columns(matching, groups)?;
        let is_unused = |position: &usize| !columns.contains_key(position) && !matching.contains_key(position);
        let unused = self.values_by_position().into_keys().filter(is_unused);
        let (unknown, stray): (BTreeSet<_>, BTreeSet<_>) =
            unused.partition(|position| self.titles.contains_key(position));
        let mut table = Table {
            rows: Vec::new(),
            unknown_columns: unknown.iter().filter_map(|position| self.titles.get(position).cloned()).collect(),
            may_have_decimal_commas: self.separator.is_some_and(|separator| separator != b','),
        };
        let Grid { lines, mut shown, hidden_lines, .. } = self.grid;
        for (line, filled) in lines {
            let (has_stray_cell, mut cells) = (filled.keys().any(|position| stray.contains(position)), BTreeMap::new());
            let is_total = is_total(&filled);
            for (position, cell) in filled {
                let Some(column) = columns.get(&position) else { continue };
                if FORMULA_ERRORS.contains(&cell.as_str()) || cell.starts_with("Err:5") {
                    return Err(ReadFault::ErrorCell { line });
                }
                // These are digits rather than amounts, so a format's leading zeros are part of them.
                let is_digits = matches!(column, Column::Phone | Column::Username);
                cells.insert(*column, shown.remove(&(line, position)).filter(|_| is_digits).unwrap_or(cell));
            }
            if !is_total && (has_stray_cell || !cells.is_empty()) {
                table.rows.push(Row { line, cells, has_stray_cell, is_hidden: hidden_lines.contains(&line) });
            }
        }
        Ok(table)
    }

    fn columns(&self, matching: &Matching, groups: GroupColumn) -> Result<BTreeMap<usize, Column>, ReadFault> {
        let mut columns = self.guesses();
        columns.retain(|position, guess| {
            !matching.contains_key(position) && !matching.values().any(|c| *c == Some(*guess))
        });
        columns.extend(matching.iter().filter_map(|(position, column)| Some((*position, (*column)?))));
        let mut present = BTreeSet::new();
        if let Some(repeated) = columns.values().find(|column| !present.insert(**column)) {
            return Err(ReadFault::RepeatedColumn(*repeated));
        }
        let needs = [
            (Column::Email, present.contains(&Column::Email)),
            (Column::Username, Column::NAMES.iter().any(|column| present.contains(column))),
            (Column::GroupId, present.contains(&Column::GroupId) || groups == GroupColumn::Optional),
        ];
        let missing: Vec<_> = needs.into_iter().filter(|(_, is_met)| !is_met).map(|(column, _)| column).collect();
        if missing.is_empty() {
            return Ok(columns);
        }
        let found =
            self.titles.values().take(MAX_NAMED_HEADERS).map(|title| title.chars().take(60).collect()).collect();
        Err(ReadFault::MissingColumns { missing, found })
    }

    /// `Mobilni` is the phone only where no `Telefon` is.
    fn guesses(&self) -> BTreeMap<usize, Column> {
        let named = self.titles.iter().filter_map(|(position, title)| Some((*position, title, Column::named(title)?)));
        let (sure, likely): (Vec<_>, Vec<_>) = named.partition(|(_, title, column)| column.is_surely(title));
        let mut taken: BTreeSet<_> = sure.iter().map(|(.., column)| *column).collect();
        let free = likely.into_iter().filter(|(.., column)| taken.insert(*column));
        sure.into_iter().chain(free).map(|(position, _, column)| (position, column)).collect()
    }

    fn values_by_position(&self) -> BTreeMap<usize, Vec<&str>> {
        let mut all: BTreeMap<usize, Vec<&str>> = self.titles.keys().map(|position| (*position, Vec::new())).collect();
        for (position, cell) in self.grid.lines.values().flatten() {
            all.entry(*position).or_default().push(cell);
        }
        all.retain(|position, values| {
            self.titles.contains_key(position) || !are_row_numbers(values, self.grid.lines.len())
        });
        all
    }
}

/// A closing line such as `Ukupno: 60`. It has neither an address nor a password hash, so nobody is lost with it.
fn is_total(cells: &BTreeMap<usize, String>) -> bool {
    let first_word = cells.values().next().and_then(|cell| cell.split([' ', ':']).next()).map(fold);
    matches!(first_word.as_deref(), Some("ukupno" | "svega" | "total"))
        && cells.values().all(|cell| !cell.contains(['@', '$']))
}

/// `1`, `2.`, `5`: rising from the start, in most rows. A cell that a stray separator has pushed aside is not that.
fn are_row_numbers(values: &[&str], rows: usize) -> bool {
    let numbers: Option<Vec<u32>> =
        values.iter().map(|value| value.trim_end_matches(['.', ')']).parse().ok()).collect();
    numbers.is_some_and(|numbers| {
        let starts_counting = numbers.len() > 1 || numbers.first().is_some_and(|first| *first <= 1);
        starts_counting && 2 * numbers.len() > rows && numbers.is_sorted_by(|a, b| a < b)
    })
}
