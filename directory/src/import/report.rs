//! What a batch did, row by row.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{column_title, reader::Column};
use crate::{
    Language, Result,
    access::{
        newcomers::{Employer, Placement},
        units::UnitSummary,
    },
    base::spreadsheet::{Separator, Sheet},
    people::accounts::Draft,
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
    pub values: RowValues,
    pub status: RowStatus,
    /// Every fault of the row in one sentence.
    pub message: Option<String>,
    pub errors: Vec<RowFault>,
    /// Shown only here.
    pub temporary_password: Option<String>,
}

/// All else that is stored for a row, with names where the file may have had numbers.
#[derive(Clone, Default, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct RowValues {
    pub first_name: Option<String>,
    pub last_name: Option<String>,
    pub phone: Option<String>,
    pub groups: Vec<String>,
    /// Where the role, the location and the team are.
    pub firm: Option<String>,
    pub role: Option<String>,
    /// The unit that the role is given for; `null` for the whole firm.
    pub scope: Option<String>,
    pub location: Option<String>,
    pub team: Option<String>,
    /// By firm id, like `korids`.
    #[schema(value_type = BTreeMap<String, i64>)]
    pub profiles: BTreeMap<i64, i64>,
    #[schema(value_type = BTreeMap<String, i64>)]
    pub korids: BTreeMap<i64, i64>,
}

impl RowValues {
    pub(super) fn of(draft: &Draft, groups: Vec<String>) -> Self {
        Self {
            first_name: draft.first_name.clone(),
            last_name: draft.last_name.clone(),
            phone: draft.phone.clone(),
            groups,
            profiles: draft.profiles.clone(),
            korids: draft.korids.clone(),
            ..Self::default()
        }
    }

    pub(super) fn describe(
        &mut self,
        employer: &Employer,
        placement: &Placement,
        scope: Option<&UnitSummary>,
        language: Language,
    ) {
        let model = &employer.model;
        let name = |id: Option<Uuid>| model.units.get(id?).map(|unit| unit.name.clone());
        let role = placement.role.as_ref().and_then(|key| model.role(key));
        self.firm = Some(employer.firm.record.name.clone());
        self.role = role.map(|role| role.definition.label(language).to_owned());
        self.scope = scope.map(|unit| unit.name.clone());
        (self.location, self.team) = (name(placement.unit_id), name(placement.team_id));
    }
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

    /// For people: in their language, as their Excel splits it, and with the names.
    pub fn to_readable_csv(&self, language: Language) -> Result<Vec<u8>> {
        use Column::{Email, FirstName, GroupId, LastName, Location, Role, Team, Username};
        let columns = [FirstName, LastName, Username, Email, GroupId, Role, Location, Team];
        let ends = [text!("report-password"), text!("report-outcome")].map(|title| title.render(language));
        let titles: Vec<_> = columns.map(|column| column_title(column, language)).into_iter().chain(ends).collect();
        let mut sheet =
            Sheet::new(Separator::of_excel(language), &titles.iter().map(String::as_str).collect::<Vec<_>>())?;
        for row in &self.rows {
            let RowValues { first_name, last_name, groups, role, location, team, .. } = row.values.clone();
            let outcome =
                if row.status == RowStatus::Created { text!("report-created") } else { text!("report-valid") };
            let outcome = row.message.clone().unwrap_or_else(|| outcome.render(language));
            let (username, email, password) =
                (Some(row.username.clone()), Some(row.email.clone()), row.temporary_password.clone());
            let cells = [
                first_name,
                last_name,
                username,
                email,
                Some(groups.join(", ")),
                role,
                location,
                team,
                password,
                Some(outcome),
            ];
            sheet.row(cells.map(Option::unwrap_or_default))?;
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
    Column::named(field).map_or(field, |column| column.name())
}
