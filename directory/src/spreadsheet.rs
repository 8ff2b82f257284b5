//! Writes CSV that Excel opens as it is, and never runs.

use crate::{Error, Result};

pub struct Sheet(csv::Writer<Vec<u8>>);

impl Sheet {
    pub fn new(header: &[&str]) -> Result<Self> {
        // Without the mark, Excel reads UTF-8 as the local code page. Quoting every cell keeps a `;` in the text
        // from starting a new cell where that is the list separator.
        let marked = "\u{feff}".as_bytes().to_vec();
        let mut builder = csv::WriterBuilder::new();
        builder.terminator(csv::Terminator::CRLF).quote_style(csv::QuoteStyle::Always);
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

fn as_text(cell: &str) -> String {
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(['\t', '\r']);
    if is_formula { format!("'{cell}") } else { cell.to_owned() }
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
    }
}
