//! Reads the one sheet of an xlsx, ods or xls file that holds the accounts.
//!
//! A few bytes of any of them can stand for millions of cells, so each is read cell by cell against one budget.
//! calamine does that only for xlsx, and tells neither hidden rows nor the other two formats' number formats.

mod formats;
mod ods;
mod xls;
mod xlsx;
mod xml;

use std::io::{self, Cursor, Read};

use super::{Column, Grid, MAX_CELLS, ReadFault};

/// Any number of sheets can point at one part of the file, and each is parsed anew.
pub const MAX_SHEETS: usize = 32;

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

/// `None` for a file that is no workbook.
pub fn read(file: &[u8], max_bytes: usize) -> Result<Option<Grid>, ReadFault> {
    let mut book = Book { budget: max_bytes, ..Book::default() };
    if file.starts_with(b"\xd0\xcf\x11\xe0") {
        xls::read(file, &mut book)?;
    } else if file.starts_with(b"PK\x03\x04") {
        let mut archive = Archive::new(Cursor::new(file)).map_err(broken)?;
        check_unpacked_size(&mut archive, max_bytes as u64)?;
        match xml::part(&mut archive, "content.xml") {
            Some(content) => ods::read(&content, &mut book)?,
            None => xlsx::read(file, &mut archive, &mut book)?,
        }
    } else {
        return Ok(None);
    }
    match book.best {
        Some((_, _, names)) if names.len() > 1 => Err(ReadFault::SeveralSheets(names)),
        Some((_, grid, _)) => Ok(Some(grid)),
        None => Err(ReadFault::NoHeader),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    /// Some header, with addresses beneath it.
    Addresses,
    KnownHeader,
}

/// Takes the visible sheets one after another, and keeps the one most like a list of people.
#[derive(Default)]
struct Book {
    /// In bytes of text.
    budget: usize,
    sheets: usize,
    current: Grid,
    /// With the names of all the sheets that are as like it.
    best: Option<(Likeness, Grid, Vec<String>)>,
}

impl Book {
    /// `row` counts from 0.
    fn put(&mut self, row: u64, position: usize, text: &str, shown: Option<&str>) -> Result<(), ReadFault> {
        let cost = text.len().max(1) + shown.map_or(0, str::len);
        self.budget = self.budget.checked_sub(cost).ok_or(ReadFault::TooLarge)?;
        self.current.put(row + 1, position, text);
        let shown = shown.map(str::trim).filter(|shown| *shown != text && !shown.is_empty());
        if let Some(shown) = shown.filter(|_| self.current.cells <= MAX_CELLS) {
            self.current.shown.insert((row + 1, position), shown.to_owned());
        }
        Ok(())
    }

    fn put_number(&mut self, row: u64, position: usize, number: f64, format: Option<&str>) -> Result<(), ReadFault> {
        let text = number.to_string();
        let shown = format.and_then(|format| formats::shown(&text, format));
        self.put(row, position, &text, shown.as_deref())
    }

    fn hide(&mut self, row: u64) {
        if self.current.hidden_lines.len() < MAX_CELLS {
            self.current.hidden_lines.insert(row.saturating_add(1));
        }
    }

    fn end_sheet(&mut self, name: &str) -> Result<(), ReadFault> {
        self.sheets += 1;
        if self.sheets > MAX_SHEETS {
            return Err(ReadFault::TooManySheets);
        }
        let grid = std::mem::take(&mut self.current);
        let Some(likeness) = likeness(&grid) else { return Ok(()) };
        match &mut self.best {
            Some((best, _, names)) if *best == likeness => names.push(name.to_owned()),
            Some((best, ..)) if *best > likeness => {}
            _ => self.best = Some((likeness, grid, vec![name.to_owned()])),
        }
        Ok(())
    }
}

/// A sheet that only lists roles and locations has known headers too, but none that names a person.
fn likeness(grid: &Grid) -> Option<Likeness> {
    let titles = grid.lines.get(&grid.header()?.line)?;
    let named: Vec<_> = titles.values().filter_map(|title| Column::named(title)).collect();
    if named.len() > 1 && named.iter().any(|column| matches!(column, Column::Email | Column::Username)) {
        return Some(Likeness::KnownHeader);
    }
    grid.has_addresses().then_some(Likeness::Addresses)
}

/// Really unpacks, since the sizes that an archive declares can lie.
fn check_unpacked_size(archive: &mut Archive<'_>, mut budget: u64) -> Result<(), ReadFault> {
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(broken)?;
        let size = io::copy(&mut entry.take(budget + 1), &mut io::sink()).map_err(broken)?;
        budget = budget.checked_sub(size).ok_or(ReadFault::TooLarge)?;
    }
    Ok(())
}

fn broken<E>(_: E) -> ReadFault {
    ReadFault::BrokenWorkbook
}
