//! The filled cells of a sheet, in bounded space.

use std::collections::BTreeMap;

use super::Column;

/// A title and notes may stand above the header, but not a page of them.
pub const HEADER_WITHIN_ROWS: usize = 20;
/// A cell takes hundreds of bytes here, and as few as two in a file.
pub const MAX_CELLS: usize = 100_000;

#[derive(Default)]
pub struct Grid {
    /// By line and then by position.
    pub lines: BTreeMap<u64, BTreeMap<usize, String>>,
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

    /// The line that names the most columns, and how many it names.
    pub fn header(&self) -> Option<(u64, usize)> {
        let named = |cells: &BTreeMap<usize, String>| cells.values().filter_map(|cell| Column::named(cell)).count();
        let lines = self.lines.iter().take(HEADER_WITHIN_ROWS).map(|(line, cells)| (*line, named(cells)));
        lines.rev().max_by_key(|(_, named)| *named).filter(|(_, named)| *named > 0)
    }
}
