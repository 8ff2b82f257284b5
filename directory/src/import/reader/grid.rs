//! The filled cells of a sheet, in bounded space.

use std::collections::{BTreeMap, BTreeSet};

use super::Column;

/// A title and notes may stand above the header, but not a page of them.
pub const HEADER_WITHIN_ROWS: usize = 20;
/// A cell takes hundreds of bytes here, and as few as two in a file.
pub const MAX_CELLS: usize = 100_000;

#[derive(Default)]
pub struct Grid {
    /// By line and then by position.
    pub lines: BTreeMap<u64, BTreeMap<usize, String>>,
    /// By line and position: a number as its format shows it, where that differs.
    pub shown: BTreeMap<(u64, usize), String>,
    pub hidden_lines: BTreeSet<u64>,
    /// Past [`MAX_CELLS`], cells and their lines are only counted.
    pub cells: usize,
    pub uncollected_lines: usize,
    last_line: u64,
}

impl Grid {
    pub fn put(&mut self, line: u64, position: usize, cell: &str) {
        let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}'));
        if cell.is_empty() {
            return;
        }
        self.cells += 1;
        if self.cells <= MAX_CELLS {
            self.lines.entry(line).or_default().insert(position, cell.to_owned());
        } else if line != self.last_line {
            self.uncollected_lines += 1;
        }
        self.last_line = line;
    }

    /// The line that names the most columns. If none names any, the widest line above the first address.
    pub fn header(&self) -> Option<Header> {
        let top = || self.lines.iter().take(HEADER_WITHIN_ROWS);
        let first_person = top().find(|(_, cells)| has_address(cells)).map(|(line, _)| *line);
        let candidates = top().filter(|(_, cells)| !has_address(cells)).map(|(line, cells)| {
            let named = cells.values().filter_map(|cell| Column::named(cell)).count();
            Header { line: *line, named, width: cells.len() }
        });
        let is_above_people =
            |header: &Header| header.width > 1 && first_person.is_none_or(|first| header.line < first);
        candidates.filter(|header| header.named > 0 || is_above_people(header)).rev().max_by_key(Header::rank)
    }

    pub fn has_addresses(&self) -> bool {
        self.lines.values().any(has_address)
    }
}

#[derive(Clone, Copy)]
pub struct Header {
    pub line: u64,
    named: usize,
    width: usize,
}

impl Header {
    pub fn rank(&self) -> (usize, usize) {
        (self.named, self.width)
    }
}

fn has_address(cells: &BTreeMap<usize, String>) -> bool {
    cells
        .values()
        .any(|cell| !cell.contains(' ') && cell.split_once('@').is_some_and(|(_, domain)| domain.contains('.')))
}
