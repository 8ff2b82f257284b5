//! Writes CSV that Excel opens as it is, and never runs.

use crate::{Error, Language, Result};

pub struct Sheet(csv::Writer<Vec<u8>>);

#[derive(Clone, Copy)]
pub enum Separator {
    Comma = b',' as isize,
    Semicolon = b';' as isize,
}

impl Separator {
    /// The one at which Excel splits a line, for someone who reads this language.
    pub fn of_excel(language: Language) -> Self {
        if language == Language::Serbian { Self::Semicolon } else { Self::Comma }
    }
}

impl Sheet {
    pub fn new(separator: Separator, header: &[&str]) -> Result<Self> {
        // Without the mark, Excel reads UTF-8 as the local code page.
        let marked = "\u{feff}".as_bytes().to_vec();
        let mut builder = csv::WriterBuilder::new();
        builder.delimiter(separator as u8).terminator(csv::Terminator::CRLF).quote_style(csv::QuoteStyle::Always);
        let mut sheet = Self(builder.from_writer(marked));
        sheet.row(header)?;
        Ok(sheet)
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Result<()> {
        self.0.write_record(cells.into_iter().map(|cell| as_text(cell.as_ref()))).map_err(Error::internal)
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        self.0.into_inner().map_err(Error::internal)
    }
}

/// An Excel that splits at another separator ignores the quotes, so a cell can also start after any of them.
fn as_text(cell: &str) -> String {
    let mut text = String::from(if cell.starts_with(['\t', '\r']) { "'" } else { "" });
    for part in cell.split_inclusive([',', ';', '\t', '\r', '\n']) {
        if part.trim_start_matches(|c: char| c.is_whitespace() || c == '"').starts_with(['=', '+', '-', '@']) {
            text.push('\'');
        }
        text.push_str(part);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::as_text;

    #[test]
    fn a_formula_stays_text() {
        for formula in ["=1+1", "+381", "-2", "@SUM(A1)", " =1", "\tx"] {
            assert_eq!(as_text(formula), format!("'{formula}"));
        }
        assert_eq!(as_text("a=b"), "a=b");
        assert_eq!(as_text("a;=1+1; @b,\"-2\n+3"), "a;'=1+1;' @b,'\"-2\n'+3");
    }
}
