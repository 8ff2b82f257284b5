//! Reads the one sheet of an xlsx file that holds the accounts.

use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::{Grid, ReadFault};

/// Any number of sheets can point at one part of the archive, and each is parsed anew.
pub const MAX_SHEETS: usize = 32;

pub fn read(file: &[u8], max_bytes: usize) -> Result<Grid, ReadFault> {
    check_unpacked_size(file, max_bytes as u64)?;
    let mut workbook = Xlsx::new(Cursor::new(file)).map_err(|_| ReadFault::BrokenWorkbook)?;
    let shown = workbook
        .sheets_metadata()
        .iter()
        .filter(|s| s.typ == SheetType::WorkSheet && s.visible == SheetVisible::Visible);
    let (mut found, mut budget) = (Vec::new(), max_bytes);
    let names: Vec<_> = shown.map(|sheet| sheet.name.clone()).collect();
    if names.len() > MAX_SHEETS {
        return Err(ReadFault::TooManySheets);
    }
    for name in names {
        let (grid, error_line) = sheet(&mut workbook, &name, &mut budget)?;
        if grid.header().is_some_and(|(_, named)| named > 1) {
            error_line.map_or(Ok(()), |line| Err(ReadFault::ErrorCell { line }))?;
            found.push((name, found.is_empty().then_some(grid)));
        }
    }
    if found.len() > 1 {
        return Err(ReadFault::SeveralSheets(found.into_iter().map(|(name, _)| name).collect()));
    }
    found.pop().and_then(|(_, grid)| grid).ok_or(ReadFault::NoHeader)
}

/// Really unpacks, since the sizes that an archive declares can lie.
fn check_unpacked_size(file: &[u8], mut budget: u64) -> Result<(), ReadFault> {
    let mut archive = zip::ZipArchive::new(Cursor::new(file)).map_err(|_| ReadFault::BrokenWorkbook)?;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(|_| ReadFault::BrokenWorkbook)?;
        let size = io::copy(&mut entry.take(budget + 1), &mut io::sink()).map_err(|_| ReadFault::BrokenWorkbook)?;
        budget = budget.checked_sub(size).ok_or(ReadFault::TooLarge)?;
    }
    Ok(())
}

/// Cell by cell: a range would allocate the whole rectangle between two far corners. `budget` bounds the text,
/// which shared strings can multiply.
fn sheet(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str, budget: &mut usize) -> Result<(Grid, Option<u64>), ReadFault> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(|_| ReadFault::BrokenWorkbook)?;
    let (mut grid, mut error_line) = (Grid::default(), None);
    while let Some(cell) = cells.next_cell().map_err(|_| ReadFault::BrokenWorkbook)? {
        let (row, position) = cell.get_position();
        let line = u64::from(row) + 1;
        if matches!(cell.get_value(), DataRef::Error(_)) {
            error_line = error_line.or(Some(line));
        }
        let text = calamine::Data::from(cell.get_value().clone()).to_string();
        *budget = budget.checked_sub(text.len().max(1)).ok_or(ReadFault::TooLarge)?;
        grid.put(line, position as usize, &text);
    }
    Ok((grid, error_line))
}
