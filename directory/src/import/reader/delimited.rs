//! Splits text into cells, at whichever separator makes the header readable.

use super::{Grid, ReadFault, grid::HEADER_WITHIN_ROWS};

/// Also says which separator that was.
pub fn read(text: &str) -> Result<(Grid, u8), ReadFault> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let first_line = text.lines().next().unwrap_or_default().trim_start_matches('"').to_ascii_lowercase();
    let separators = match first_line.strip_prefix("sep=").and_then(|rest| rest.bytes().next()) {
        Some(declared) if declared.is_ascii() => vec![declared],
        _ => vec![b'|', b'\t', b';', b','],
    };
    let columns_named =
        |separator: &u8| split(&text, *separator, HEADER_WITHIN_ROWS).0.header().map(|header| header.rank());
    let separator = separators.into_iter().max_by_key(columns_named).ok_or(ReadFault::NoHeader)?;
    match split(&text, separator, usize::MAX) {
        (_, Some(line)) => Err(ReadFault::UnclosedQuote { line }),
        (grid, None) => Ok((grid, separator)),
    }
}

/// The cells, and the line of a quote that is never closed and so swallows the rest of the file.
fn split(text: &str, separator: u8, max_lines: usize) -> (Grid, Option<u64>) {
    const END: &str = "\u{1a}";
    let ended = format!("{text}\n{END}");
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(ended.as_bytes());
    let (mut grid, mut unclosed) = (Grid::default(), None);
    for record in reader.records().flatten() {
        // The reader's position is before any blank lines that it skips.
        let skipped = |at: &csv::Position| blank_lines_at(&ended, at.byte());
        let line = record.position().map_or(0, |at| at.line() + skipped(at));
        record.iter().enumerate().for_each(|(position, cell)| grid.put(line, position, cell));
        unclosed = record.iter().ne([END]).then_some(line);
        if grid.lines.len() + grid.uncollected_lines >= max_lines {
            break;
        }
    }
    (grid, unclosed)
}

fn blank_lines_at(text: &str, offset: u64) -> u64 {
    let rest = text.as_bytes().get(offset as usize..).unwrap_or_default();
    rest.iter().take_while(|byte| **byte == b'\n').count() as u64
}
