//! What a command has to say, for a person or as JSON.

use std::io::{self, Write};

use anyhow::{Result, bail};
use serde_json::Value;

pub struct Report {
    json: Value,
    text: String,
    failure: Option<String>,
}

impl Report {
    pub fn new(json: Value, text: impl Into<String>) -> Self {
        Self { json, text: text.into(), failure: None }
    }

    /// The report is still printed, and then the command fails.
    pub fn failing_if(self, failed: bool, why: impl Into<String>) -> Self {
        Self { failure: failed.then(|| why.into()), ..self }
    }

    pub fn print(self, as_json: bool) -> Result<()> {
        let output = if as_json { serde_json::to_string_pretty(&self.json)? } else { self.text };
        match (writeln!(io::stdout(), "{}", output.trim_end()), self.failure) {
            (_, Some(failure)) => bail!(failure),
            (Err(error), None) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(()),
        }
    }
}

/// A field as it is shown, `-` when it is absent. Control characters would let a name rewrite the terminal.
pub fn text(record: &Value, field: &str) -> String {
    match record.get(field) {
        None | Some(Value::Null) => "-".into(),
        Some(Value::String(text)) => text.replace(|c: char| c.is_control() && c != '\n', " "),
        Some(other) => other.to_string(),
    }
}

pub fn items<'a>(record: &'a Value, field: &str) -> &'a [Value] {
    record.get(field).and_then(Value::as_array).map_or(&[], Vec::as_slice)
}

pub fn table<const N: usize>(head: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> String {
    let rows: Vec<_> = [head.map(str::to_owned)].into_iter().chain(rows).collect();
    let width = |column| rows.iter().filter_map(|row| row.get(column)).map(|cell: &String| cell.chars().count()).max();
    let widths: [usize; N] = std::array::from_fn(|column| width(column).unwrap_or_default());
    let line = |row: &[String; N]| {
        let cells: String = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        cells.replace('\n', " ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
