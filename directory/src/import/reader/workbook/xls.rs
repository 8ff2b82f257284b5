//! Excel's workbook from 1997 to 2003: the records of BIFF8, as [MS-XLS] numbers them.

use std::{
    collections::HashMap,
    io::{Cursor, Read},
};

use super::{Book, ReadFault, broken};

const FORMULA: u16 = 0x06;
const END: u16 = 0x0a;
const PASSWORD: u16 = 0x2f;
const CONTINUE: u16 = 0x3c;
const SHEET: u16 = 0x85;
const PACKED_NUMBERS: u16 = 0xbd;
const STYLE: u16 = 0xe0;
const STRINGS: u16 = 0xfc;
const SHARED_TEXT: u16 = 0xfd;
const NUMBER: u16 = 0x203;
const TEXT: u16 = 0x204;
const TRUTH_OR_ERROR: u16 = 0x205;
const FORMULA_TEXT: u16 = 0x207;
const ROW: u16 = 0x208;
const PACKED_NUMBER: u16 = 0x27e;
const FORMAT: u16 = 0x41e;
const BEGIN: u16 = 0x809;

const BIFF8: u16 = 0x600;
/// Stands for any formula's error.
const ERROR: &str = "#N/A";

#[derive(Default)]
struct Globals {
    /// The visible worksheets: where each starts, and its name.
    sheets: Vec<(usize, String)>,
    strings: Vec<String>,
    formats: HashMap<u16, String>,
    /// Each style's format.
    styles: Vec<u16>,
}

pub fn read(file: &[u8], book: &mut Book) -> Result<(), ReadFault> {
    let mut container = cfb::CompoundFile::open(Cursor::new(file)).map_err(broken)?;
    // An older workbook has another name here, and so has an xlsx file with a password.
    let workbook = container.open_stream("Workbook").map_err(|_| ReadFault::OldWorkbook)?;
    let mut stream = Vec::new();
    workbook.take(file.len() as u64).read_to_end(&mut stream).map_err(broken)?;
    let globals = Globals::read(&stream)?;
    for (start, name) in &globals.sheets {
        globals.sheet(stream.get(*start..).ok_or(ReadFault::BrokenWorkbook)?, book)?;
        book.end_sheet(name)?;
    }
    Ok(())
}

impl Globals {
    fn read(mut stream: &[u8]) -> Result<Self, ReadFault> {
        let mut globals = Self::default();
        loop {
            let (kind, mut record) = Record::next(&mut stream)?;
            match kind {
                BEGIN if record.short()? != BIFF8 => return Err(ReadFault::OldWorkbook),
                PASSWORD => return Err(ReadFault::OldWorkbook),
                FORMAT => drop(globals.formats.insert(record.short()?, record.text()?)),
                STYLE => globals.styles.push(record.skip(2)?.short()?),
                SHEET => {
                    let (start, [state, sort, length]) = (record.long()?, record.bytes()?);
                    if state & 3 == 0 && sort == 0 {
                        globals.sheets.push((start as usize, record.characters(length.into())?));
                    }
                }
                STRINGS => {
                    for _ in 0..record.skip(4)?.long()? {
                        globals.strings.push(record.text()?);
                    }
                }
                END => return Ok(globals),
                _ => {}
            }
        }
    }

    fn sheet(&self, mut stream: &[u8], book: &mut Book) -> Result<(), ReadFault> {
        // A chart within the sheet has a beginning and an end of its own.
        let (mut depth, mut last_cell) = (0, (0, 0));
        loop {
            let (kind, mut record) = Record::next(&mut stream)?;
            match kind {
                BEGIN => depth += 1,
                END if depth <= 1 => return Ok(()),
                END => depth -= 1,
                _ if depth > 1 => {}
                ROW => {
                    let (row, flags) = (record.short()?, record.skip(10)?.short()?);
                    if flags & 0x20 != 0 {
                        book.hide(row.into());
                    }
                }
                FORMULA_TEXT => book.put(last_cell.0, last_cell.1, &record.text()?, None)?,
                FORMULA | PACKED_NUMBERS | SHARED_TEXT | NUMBER | TEXT | TRUTH_OR_ERROR | PACKED_NUMBER => {
                    last_cell = (record.short()?.into(), record.short()?.into());
                    self.cells(kind, &mut record, last_cell, book)?;
                }
                _ => {}
            }
        }
    }

    fn cells(
        &self,
        kind: u16,
        record: &mut Record<'_>,
        (row, first): (u64, usize),
        book: &mut Book,
    ) -> Result<(), ReadFault> {
        if matches!(kind, PACKED_NUMBER | PACKED_NUMBERS) {
            for position in first..first + record.current.len() / 6 {
                let format = self.format(record.short()?);
                book.put_number(row, position, unpacked(record.long()?), format)?;
            }
            return Ok(());
        }
        let format = self.format(record.short()?);
        let text = match kind {
            SHARED_TEXT => self.strings.get(record.long()? as usize).ok_or(ReadFault::BrokenWorkbook)?.clone(),
            TEXT => record.text()?,
            TRUTH_OR_ERROR => match record.bytes::<2>()? {
                [truth, 0] => (truth != 0).to_string(),
                _ => ERROR.to_owned(),
            },
            _ => match record.bytes::<8>()? {
                [2, .., 0xff, 0xff] => ERROR.to_owned(),
                [.., 0xff, 0xff] => return Ok(()),
                number => return book.put_number(row, first, f64::from_le_bytes(number), format),
            },
        };
        book.put(row, first, &text, None)
    }

    fn format(&self, style: u16) -> Option<&str> {
        self.formats.get(self.styles.get(usize::from(style))?).map(String::as_str)
    }
}

/// Thirty bits of a whole number or of a float, and two that say which and whether it is in hundredths.
fn unpacked(packed: u32) -> f64 {
    let number =
        if packed & 2 == 0 { f64::from_bits(u64::from(packed & !3) << 32) } else { f64::from(packed as i32 >> 2) };
    if packed & 1 == 0 { number } else { number / 100.0 }
}

/// One record's bytes, read on through the records that continue it.
struct Record<'a> {
    current: &'a [u8],
    following: &'a [u8],
}

impl<'a> Record<'a> {
    fn next(stream: &mut &'a [u8]) -> Result<(u16, Self), ReadFault> {
        let ([a, b, c, d], rest) = stream.split_first_chunk::<4>().ok_or(ReadFault::BrokenWorkbook)?;
        let length = u16::from_le_bytes([*c, *d]).into();
        let (current, following) = rest.split_at_checked(length).ok_or(ReadFault::BrokenWorkbook)?;
        *stream = following;
        Ok((u16::from_le_bytes([*a, *b]), Self { current, following }))
    }

    fn bytes<const N: usize>(&mut self) -> Result<[u8; N], ReadFault> {
        let mut bytes = [0; N];
        for byte in &mut bytes {
            while self.current.is_empty() {
                let (CONTINUE, more) = Self::next(&mut self.following)? else { return Err(ReadFault::BrokenWorkbook) };
                self.current = more.current;
            }
            *byte = *self.current.split_off_first().ok_or(ReadFault::BrokenWorkbook)?;
        }
        Ok(bytes)
    }

    fn short(&mut self) -> Result<u16, ReadFault> {
        self.bytes().map(u16::from_le_bytes)
    }

    fn long(&mut self) -> Result<u32, ReadFault> {
        self.bytes().map(u32::from_le_bytes)
    }

    fn skip(&mut self, count: u64) -> Result<&mut Self, ReadFault> {
        for _ in 0..count {
            self.bytes::<1>()?;
        }
        Ok(self)
    }

    fn text(&mut self) -> Result<String, ReadFault> {
        let length = self.short()?;
        self.characters(length)
    }

    fn characters(&mut self, length: u16) -> Result<String, ReadFault> {
        let [mut flags] = self.bytes()?;
        let runs = if flags & 8 == 0 { 0 } else { self.short()? };
        let phonetic = if flags & 4 == 0 { 0 } else { self.long()? };
        let mut units = Vec::new();
        for _ in 0..length {
            // A continuation says anew whether a character takes one byte or two.
            if self.current.is_empty() {
                [flags] = self.bytes()?;
            }
            units.push(if flags & 1 == 0 { u8::from_le_bytes(self.bytes()?).into() } else { self.short()? });
        }
        self.skip(4 * u64::from(runs) + u64::from(phonetic))?;
        Ok(String::from_utf16_lossy(&units))
    }
}
