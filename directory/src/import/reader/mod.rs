//! Turns the bytes of a CSV file or a workbook into rows of named cells. It uses nothing else from this crate, so that
//! it can be fuzzed alone.

mod columns;
mod decode;
mod delimited;
mod grid;
mod matching;
mod workbook;

pub use columns::{Column, fold, letters, position};
use grid::Grid;
pub use grid::MAX_CELLS;
pub use matching::{GroupColumn, Heading, Matching, Row, Sheet, Table};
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
    MissingColumns {
        missing: Vec<Column>,
        found: Vec<String>,
    },
    RepeatedColumn(Column),
}

/// `encoding` is a label such as `windows-1250`, for a file that does not tell its own.
pub fn open(file: &[u8], encoding: Option<&str>, max_bytes: usize) -> Result<Sheet, ReadFault> {
    if file.len() > max_bytes {
        return Err(ReadFault::TooLarge);
    }
    if let Some(grid) = workbook::read(file, max_bytes)? {
        return Sheet::new(grid, None);
    }
    let (grid, separator) = delimited::read(&decode::text(file, encoding)?)?;
    Sheet::new(grid, Some(separator))
}
