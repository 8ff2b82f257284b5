//! Creates many accounts at once, from JSON or from a file: all of them, or none and every fault.

mod cells;
mod korids;
pub mod reader;
mod report;

use std::{collections::HashMap, time::Duration};

use korids::{FirmUsers, Korids};
use reader::{Column, ReadFault, Table};
pub use report::{BatchReport, RowFault, RowReport, RowStatus};
use serde::Deserialize;
use serde_json::json;
use utoipa::IntoParams;

use crate::{
    Actor, Directory, Error, FieldError, Kind, Result,
    base::{
        fields::Faults,
        spreadsheet::{Separator, Sheet},
    },
    changes::audit::Entry,
    people::accounts::{Draft, NewAccount},
    store::Conn,
};

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct BatchOptions {
    /// Only checks.
    #[serde(default)]
    pub dry_run: bool,
    /// For rows that name none of their own.
    pub prefix_group_id: Option<i64>,
    /// Such as `windows-1250`, for a file whose encoding cannot be told from its text.
    pub encoding: Option<String>,
}

#[derive(Default)]
struct Batch {
    accounts: Vec<NewAccount>,
    /// For a file: each row's line, and the faults that reading it found.
    origins: Vec<(u64, Vec<FieldError>)>,
    /// For a file: each row's cell.
    korids: Vec<Option<Korids>>,
    firm_users: FirmUsers,
    warnings: Vec<String>,
}

/// An empty file to fill in.
pub fn template(separator: Separator) -> Result<Vec<u8>> {
    use Column::{Email, FirstName, GroupId, LastName, Phone, PrefixGroupId, ProfilePerFirm, Username};
    Sheet::new(
        separator,
        &[Email, Username, GroupId, ProfilePerFirm, PrefixGroupId, FirstName, LastName, Phone].map(Column::name),
    )?
    .finish()
}

impl Directory {
    pub async fn create_accounts(
        &self,
        actor: &Actor,
        accounts: Vec<NewAccount>,
        options: &BatchOptions,
    ) -> Result<BatchReport> {
        actor.require_admin()?;
        self.check_batch_size(accounts.len())?;
        self.run_batch(actor, Batch { accounts, ..Default::default() }, options).await
    }

    pub async fn import_accounts(&self, actor: &Actor, file: Vec<u8>, options: &BatchOptions) -> Result<BatchReport> {
        actor.require_admin()?;
        let table = self.read_table(file, options.encoding.clone()).await?;
        self.check_batch_size(table.rows.len())?;

        let warn = |name: &String| text!("unknown-column", name = name).render(actor.language);
        let mut batch = Batch { warnings: table.unknown_columns.iter().map(warn).collect(), ..Default::default() };
        for row in table.rows {
            let (line, mut faults) = (row.line, Faults::default());
            batch.korids.push(cells::korids(&row, &mut faults));
            batch.accounts.push(cells::account(row, table.may_have_decimal_commas, &mut faults));
            batch.origins.push((line, faults.all));
        }
        batch.firm_users = self.users_of_named_firms(actor, &batch).await?;
        self.run_batch(actor, batch, options).await
    }

    async fn read_table(&self, file: Vec<u8>, encoding: Option<String>) -> Result<Table> {
        let max_bytes = self.settings().limits.import_file_bytes as usize;
        let turn = self.0.file_turn.clone().acquire_owned().await.map_err(Error::internal)?;
        let reading = tokio::task::spawn_blocking(move || {
            // The turn goes with the work, which runs on even if the client hangs up.
            let _turn = turn;
            reader::read(&file, encoding.as_deref(), max_bytes)
        });
        // The workbook parser is not ours: if a damaged file makes it panic, that is still just a damaged file.
        let outcome = reading.await.unwrap_or(Err(ReadFault::BrokenWorkbook));
        if let Err(ReadFault::TooManyCells { rows: rows @ 1.. }) = outcome {
            self.check_batch_size(rows)?;
        }
        outcome.map_err(|fault| unreadable(fault, max_bytes))
    }

    fn check_batch_size(&self, count: usize) -> Result<()> {
        let max = self.settings().bulk.batch_size as usize;
        let (code, message) = match count {
            0 => ("empty_batch", text!("empty-batch")),
            _ if count > max => ("batch_too_large", text!("batch-too-large", count = count, max = max)),
            _ => return Ok(()),
        };
        Err(Error { code, ..Error::invalid("users", message) })
    }

    async fn run_batch(&self, actor: &Actor, mut batch: Batch, options: &BatchOptions) -> Result<BatchReport> {
        let seconds = self.settings().bulk.timeout_seconds;
        let deadline = tokio::time::Instant::now() + Duration::from_secs(seconds.into());
        for account in &mut batch.accounts {
            account.prefix_group_id = account.prefix_group_id.or(options.prefix_group_id);
        }
        let (report, _) = self.check_batch(&mut self.read().await?, actor, &batch, options.dry_run).await?;
        if report.failed > 0 || options.dry_run {
            return Ok(report);
        }
        let mut credentials = Vec::new();
        for account in &batch.accounts {
            if tokio::time::Instant::now() >= deadline {
                return Err(Error::unavailable("batch_timeout", text!("batch-timeout", seconds = seconds)));
            }
            credentials.push(self.first_credential(account).await?);
        }

        // Checked again under the lock: hashing took a while, and another import may have used the same names.
        let mut change = self.change(actor).await?;
        let (mut report, drafts) = self.check_batch(&mut change.conn, actor, &batch, false).await?;
        if report.failed > 0 {
            return Ok(report);
        }
        Draft::insert(&mut change, &drafts, &credentials).await?;
        change.audit(
            Entry::on("USERS_IMPORTED", "batch", "", "")
                .account(actor.account_id())
                .after(json!({"created": drafts.len()})),
        );
        change.commit().await?;
        for ((row, draft), credential) in report.rows.iter_mut().zip(&drafts).zip(credentials) {
            (row.id, row.status, row.temporary_password) =
                (Some(draft.id), RowStatus::Created, credential.temporary_password);
        }
        Ok(BatchReport { created: drafts.len(), ..report })
    }

    async fn check_batch(
        &self,
        conn: &mut Conn,
        actor: &Actor,
        batch: &Batch,
        dry_run: bool,
    ) -> Result<(BatchReport, Vec<Draft>)> {
        let lookup = self.lookup(conn, actor, &crate::people::accounts::Groups::Administered, &batch.accounts).await?;
        let (mut rows, mut drafts, mut first_use) = (Vec::new(), Vec::new(), HashMap::new());
        let mut korid_checker = korids::Checker::new(&batch.firm_users);
        for (index, account) in batch.accounts.iter().enumerate() {
            let (position, mut faults) = (index + 1, Faults::default());
            let mut draft = lookup.draft(account, &mut faults);
            let has_groups = !account.group_ids.is_empty() && faults.all.iter().all(|fault| fault.field != "groupIds");
            if let Some(typed) = batch.korids.get(index).and_then(Option::as_ref).filter(|_| has_groups) {
                let firms = lookup.firms_of(account);
                draft.korids = korid_checker.check(conn, position, typed, &firms, &mut faults).await?;
            }
            draft.check_against_others(conn, &mut faults).await?;
            for (field, value) in
                [("username", Some(&draft.username)), ("email", Some(&draft.email)), ("phone", draft.phone.as_ref())]
            {
                let Some(value) = value.filter(|value| !value.is_empty()) else { continue };
                let first = *first_use.entry((field, value.clone())).or_insert(position);
                if first != position {
                    faults.add(field, text!("same-as-position", value = value, position = first));
                }
            }
            rows.push(row_report(position, account, &draft, batch.origins.get(index), faults, actor));
            drafts.push(draft);
        }
        let failed = rows.iter().filter(|row| row.status == RowStatus::Error).count();
        Ok((BatchReport { dry_run, created: 0, failed, rows, warnings: batch.warnings.clone() }, drafts))
    }
}

fn row_report(
    position: usize,
    typed: &NewAccount,
    draft: &Draft,
    origin: Option<&(u64, Vec<FieldError>)>,
    faults: Faults,
    actor: &Actor,
) -> RowReport {
    let (line, unreadable) = origin.map_or((None, &[][..]), |(line, faults)| (Some(*line), faults));
    // A cell that could not be read is empty from here on, which is no second fault.
    let others = faults.all.iter().filter(|fault| !unreadable.iter().any(|cell| cell.field == fault.field));
    let rendered =
        |fault: &FieldError| RowFault { field: fault.field.clone(), message: fault.message.render(actor.language) };
    let errors: Vec<_> = unreadable.iter().chain(others).map(rendered).collect();
    let or_typed = |stored: &String, typed: &String| if stored.is_empty() { typed } else { stored }.clone();
    RowReport {
        position,
        line,
        id: None,
        username: or_typed(&draft.username, &typed.username),
        email: or_typed(&draft.email, &typed.email),
        status: if errors.is_empty() { RowStatus::Valid } else { RowStatus::Error },
        message: (!errors.is_empty())
            .then(|| report::fault_message(position, &typed.username, line, &errors, actor.language)),
        errors,
        temporary_password: None,
    }
}

fn unreadable(fault: ReadFault, max_bytes: usize) -> Error {
    let message = match fault {
        ReadFault::TooLarge => return Error::too_large("limits.import_file_bytes", max_bytes),
        ReadFault::UnknownEncoding => return Error::invalid("encoding", text!("unknown-encoding")),
        ReadFault::AmbiguousEncoding => text!("ambiguous-encoding"),
        ReadFault::NotText => text!("file-not-text"),
        ReadFault::OldWorkbook => text!("old-workbook"),
        ReadFault::BrokenWorkbook => text!("broken-workbook"),
        ReadFault::SeveralSheets(names) => text!("several-sheets", names = names.join(", ")),
        ReadFault::TooManySheets => text!("too-many-sheets", max = reader::MAX_SHEETS),
        ReadFault::TooManyCells { .. } => text!("too-many-cells", max = reader::MAX_CELLS),
        ReadFault::ErrorCell { line } => text!("error-cell", line = line),
        ReadFault::UnclosedQuote { line } => text!("unclosed-quote", line = line),
        ReadFault::NoHeader => text!("no-header"),
        ReadFault::MissingColumns(all) => {
            text!("missing-columns", names = all.iter().map(|c| c.name()).collect::<Vec<_>>().join(", "))
        }
        ReadFault::RepeatedColumn(column) => text!("repeated-column", name = column.name()),
    };
    Error::new(Kind::Invalid, "unreadable_file", message.clone()).with_field("file", message)
}
