//! Turns the bytes of a CSV or xlsx file into rows of named cells. It uses nothing else from this crate, so that
//! it can be fuzzed alone.

mod columns;
mod decode;
mod delimited;
mod workbook;

use std::collections::BTreeMap;

pub use columns::Column;

/// A title and notes may stand above the header, but not a page of them.
const HEADER_WITHIN_ROWS: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReadFault {
    TooLarge,
    UnknownEncoding,
    AmbiguousEncoding,
    NotText,
    OldWorkbook,
    BrokenWorkbook,
    SeveralSheets(Vec<String>),
    /// A cell that holds an error such as `#N/A`.
    ErrorCell {
        line: u64,
    },
    UnclosedQuote {
        line: u64,
    },
    NoHeader,
    MissingColumns(Vec<Column>),
    RepeatedColumn(Column),
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Table {
    pub rows: Vec<Row>,
    pub unknown_columns: Vec<String>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Row {
    /// Counted from 1, as an editor or Excel shows it.
    pub line: u64,
    /// Without the empty ones.
    pub cells: BTreeMap<Column, String>,
    /// A cell under no header, which usually means that the others have shifted.
    pub has_stray_cell: bool,
}

/// The cells that are not empty, by line and then by position.
type Grid = BTreeMap<u64, BTreeMap<usize, String>>;

/// `encoding` is a label such as `windows-1250`, for a file that does not tell its own.
pub fn read(file: &[u8], encoding: Option<&str>, max_bytes: usize) -> Result<Table, ReadFault> {
    if file.len() > max_bytes {
        return Err(ReadFault::TooLarge);
    }
    if file.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(ReadFault::OldWorkbook);
    }
    let is_workbook = file.starts_with(b"PK\x03\x04");
    tabulate(if is_workbook {
        workbook::read(file, max_bytes)?
    } else {
        delimited::read(&decode::text(file, encoding)?)?
    })
}

fn put(grid: &mut Grid, line: u64, position: usize, cell: &str) {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}'));
    if !cell.is_empty() {
        grid.entry(line).or_default().insert(position, cell.to_owned());
    }
}

/// The line that names the most columns, and how many it names.
fn header(grid: &Grid) -> Option<(u64, usize)> {
    let named = |cells: &BTreeMap<usize, String>| cells.values().filter_map(|cell| Column::named(cell)).count();
    let lines = grid.iter().take(HEADER_WITHIN_ROWS).map(|(line, cells)| (*line, named(cells)));
    lines.rev().max_by_key(|(_, named)| *named).filter(|(_, named)| *named > 0)
}

fn tabulate(mut grid: Grid) -> Result<Table, ReadFault> {
    let (header_line, _) = header(&grid).ok_or(ReadFault::NoHeader)?;
    let mut lines = grid.split_off(&header_line).into_iter();
    let (_, titles) = lines.next().ok_or(ReadFault::NoHeader)?;
    let (mut table, mut columns) = (Table::default(), BTreeMap::new());
    for (position, title) in &titles {
        match Column::named(title) {
            Some(column) if columns.values().any(|seen| *seen == column) => {
                return Err(ReadFault::RepeatedColumn(column));
            }
            Some(column) => drop(columns.insert(*position, column)),
            None => table.unknown_columns.push(title.clone()),
        }
    }
    let missing: Vec<_> =
        Column::REQUIRED.into_iter().filter(|needed| !columns.values().any(|seen| seen == needed)).collect();
    if !missing.is_empty() {
        return Err(ReadFault::MissingColumns(missing));
    }
    for (line, cells) in lines {
        let has_stray_cell = cells.keys().any(|position| !titles.contains_key(position));
        let cells = cells.into_iter().filter_map(|(position, cell)| Some((*columns.get(&position)?, cell)));
        table.rows.push(Row { line, cells: cells.collect(), has_stray_cell });
    }
    Ok(table)
}
