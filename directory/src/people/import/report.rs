//! What a batch did, row by row.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{
    Language, Result,
    base::spreadsheet::{Separator, Sheet},
};

#[derive(Clone, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct BatchReport {
    pub dry_run: bool,
    /// All of the rows, or none.
    pub created: usize,
    /// The rows with a fault.
    pub failed: usize,
    pub rows: Vec<RowReport>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum RowStatus {
    Created,
    /// Free of faults, but not created: this was a dry run, or another row failed.
    Valid,
    Error,
}

#[derive(Clone, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct RowReport {
    /// Among the data rows, from 1.
    pub position: usize,
    /// In the file.
    pub line: Option<u64>,
    pub id: Option<Uuid>,
    /// Final, with its prefix; or as typed, when it is not valid.
    pub username: String,
    pub email: String,
    pub status: RowStatus,
    /// Every fault of the row in one sentence.
    pub message: Option<String>,
    pub errors: Vec<RowFault>,
    /// Shown only here.
    pub temporary_password: Option<String>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct RowFault {
    pub field: String,
    pub message: String,
}

impl BatchReport {
    pub fn to_csv(&self, separator: Separator) -> Result<Vec<u8>> {
        let mut sheet = Sheet::new(
            separator,
            &["Position", "Line", "Username", "Email", "Status", "TemporaryPassword", "Message"],
        )?;
        for row in &self.rows {
            let (position, line) =
                (row.position.to_string(), row.line.map(|line| line.to_string()).unwrap_or_default());
            let status = format!("{:?}", row.status).to_lowercase();
            let [password, message] =
                [&row.temporary_password, &row.message].map(|text| text.as_deref().unwrap_or_default());
            sheet.row([&position, &line, &row.username, &row.email, &status, password, message])?;
        }
        sheet.finish()
    }
}

/// The opening is the same in both languages, because Balans5's tools look for it.
pub fn fault_message(
    position: usize,
    typed_name: &str,
    line: Option<u64>,
    faults: &[RowFault],
    language: Language,
) -> String {
    let causes: Vec<_> = faults.iter().map(|fault| format!("{}: {}", column_of(&fault.field), fault.message)).collect();
    let place = line.map(|line| format!(" ({})", text!("file-line", line = line).render(language))).unwrap_or_default();
    format!("Greška na poziciji #{position} (Korisnik '{}'): {}{place}", typed_name.trim(), causes.join(" "))
}

fn column_of(field: &str) -> &str {
    super::reader::Column::named(field).map_or(field, |column| column.name())
}
