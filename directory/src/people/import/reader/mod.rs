//! Turns the bytes of a CSV or xlsx file into rows of named cells. It uses nothing else from this crate, so that
//! it can be fuzzed alone.

mod columns;
mod decode;
mod delimited;
mod grid;
mod workbook;

use std::collections::BTreeMap;

pub use columns::Column;
use grid::Grid;
pub use grid::MAX_CELLS;
pub use workbook::MAX_SHEETS;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ReadFault {
    TooLarge,
    UnknownEncoding,
    AmbiguousEncoding,
    NotText,
    OldWorkbook,
    BrokenWorkbook,
    SeveralSheets(Vec<String>),
    TooManySheets,
    TooManyCells {
        rows: usize,
    },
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
}

/// `encoding` is a label such as `windows-1250`, for a file that does not tell its own.
pub fn read(file: &[u8], encoding: Option<&str>, max_bytes: usize) -> Result<Table, ReadFault> {
    if file.len() > max_bytes {
        return Err(ReadFault::TooLarge);
    }
    if file.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(ReadFault::OldWorkbook);
    }
    if file.starts_with(b"PK\x03\x04") {
        return tabulate(workbook::read(file, max_bytes)?);
    }
    let (grid, separator) = delimited::read(&decode::text(file, encoding)?)?;
    Ok(Table { may_have_decimal_commas: separator != b',', ..tabulate(grid)? })
}

fn tabulate(mut grid: Grid) -> Result<Table, ReadFault> {
    let (header_line, _) = grid.header().ok_or(ReadFault::NoHeader)?;
    let mut lines = grid.lines.split_off(&header_line).into_iter();
    if grid.cells > MAX_CELLS {
        return Err(ReadFault::TooManyCells { rows: lines.len() - 1 + grid.uncollected_lines });
    }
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
