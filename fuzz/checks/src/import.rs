//! Any file is refused or read, in bounded space, into rows that can be found in it again.

use crate::parsers::reader::{GroupColumn, Matching, open};

const MAX_BYTES: usize = 64 * 1024;

pub fn check(file: &[u8]) -> bool {
    let sheet = open(file, None, MAX_BYTES);
    let Ok(table) = sheet.and_then(|sheet| sheet.table(&Matching::new(), GroupColumn::Required)) else { return false };
    assert!(table.rows.iter().map(|row| row.line).is_sorted_by(|a, b| a < b), "lines are out of order");
    assert!(table.rows.iter().all(|row| row.line > 1), "a row stands before any header");
    let cells = || table.rows.iter().flat_map(|row| row.cells.values());
    assert!(cells().all(|cell| !cell.is_empty()));
    // One byte of a Windows code page is at most three of UTF-8.
    assert!(cells().map(String::len).sum::<usize>() <= 3 * MAX_BYTES);
    true
}
