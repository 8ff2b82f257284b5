//! Turns a file into a batch.

use super::{
    Batch, BatchOptions, Candidate, cells,
    places::PlaceNames,
    reader::{self, Column, GroupColumn, Heading, Matching, ReadFault, Sheet},
    template::is_example,
    warnings,
};
use crate::{
    Actor, Directory, Error, Kind, Result,
    base::fields::Faults,
    people::{
        accounts::Groups,
        groups::{self, Group},
    },
};

impl Directory {
    /// The file's columns, each with what its header says that it holds, for a person to correct.
    pub async fn import_headings(&self, actor: &Actor, file: Vec<u8>, options: &BatchOptions) -> Result<Vec<Heading>> {
        self.require_importer(actor, options).await?;
        self.read_file(file, options, |sheet| Ok(sheet.headings())).await
    }

    pub(super) async fn read_batch(&self, actor: &Actor, file: Vec<u8>, options: &BatchOptions) -> Result<Batch> {
        let authority = self.import_authority(actor, options, &Batch::default()).await?;
        let matching = matching(options.columns.as_deref().unwrap_or_default())?;
        let group_column = if authority.usual_group.is_some() { GroupColumn::Optional } else { GroupColumn::Required };
        let mut table = self.read_file(file, options, move |sheet| sheet.table(&matching, group_column)).await?;
        let examples: Vec<_> = table.rows.extract_if(.., |row| is_example(row)).collect();
        self.check_batch_size(table.rows.len())?;

        let groups: Vec<Group> = match authority.groups {
            Groups::Administered => {
                actor.restrict_groups(sql!(groups::SELECT), "group_id").all(&mut self.read().await?).await?
            }
            Groups::OfSteward(groups) => groups,
        };
        let mut batch = Batch { warnings: warnings::of_file(&table, &examples), ..Default::default() };
        for row in table.rows {
            let (line, mut faults) = (Some(row.line), Faults::default());
            let (korids, places) = (cells::korids(&row, &mut faults), PlaceNames::of(&row));
            if korids.is_some() && actor.require_admin().is_err() {
                faults.add("korid", text!("group-admins-only"));
            }
            let korids = korids.filter(|_| actor.require_admin().is_ok());
            let names_no_group = !row.cells.contains_key(&Column::GroupId) && group_column == GroupColumn::Required;
            let account = cells::account(row, &groups, table.may_have_decimal_commas, &mut faults);
            if names_no_group {
                faults.add("groupIds", text!("required"));
            }
            batch.people.push(Candidate { account, line, faults: faults.all, korids, places, firm_id: None });
        }
        Ok(batch)
    }

    async fn read_file<T: Send + 'static>(
        &self,
        file: Vec<u8>,
        options: &BatchOptions,
        read: impl FnOnce(Sheet) -> Result<T, ReadFault> + Send + 'static,
    ) -> Result<T> {
        let (max_bytes, encoding) = (self.settings().limits.import_file_bytes as usize, options.encoding.clone());
        let turn = self.0.file_turn.clone().acquire_owned().await.map_err(Error::internal)?;
        let reading = tokio::task::spawn_blocking(move || {
            // The turn goes with the work, which runs on even if the client hangs up.
            let _turn = turn;
            reader::open(&file, encoding.as_deref(), max_bytes).and_then(read)
        });
        // The workbook parser is not ours: if a damaged file makes it panic, that is still just a damaged file.
        let outcome = reading.await.unwrap_or(Err(ReadFault::BrokenWorkbook));
        if let Err(ReadFault::TooManyCells { rows: rows @ 1.. }) = outcome {
            self.check_batch_size(rows)?;
        }
        outcome.map_err(|fault| unreadable(fault, max_bytes))
    }
}

/// Reads `B:FullName,C:Email,F:-`.
fn matching(columns: &str) -> Result<Matching> {
    let mut matching = Matching::new();
    for entry in columns.split(',').map(str::trim).filter(|entry| !entry.is_empty()) {
        let read = entry.split_once(':').and_then(|(letters, name)| {
            let column = if name == "-" { None } else { Some(Column::named(name)?) };
            Some((reader::position(letters)?, column))
        });
        let (position, column) = read.ok_or_else(|| Error::invalid("columns", text!("bad-columns", entry = entry)))?;
        if matching.insert(position, column).is_some() {
            return Err(Error::invalid("columns", text!("listed-twice", value = reader::letters(position))));
        }
    }
    Ok(matching)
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
        ReadFault::MissingColumns { missing, found } => {
            text!(
                "missing-columns",
                names = missing.iter().map(|c| c.name()).collect::<Vec<_>>().join(", "),
                found = found.join(", ")
            )
        }
        ReadFault::RepeatedColumn(column) => text!("repeated-column", name = column.name()),
    };
    Error::new(Kind::Invalid, "unreadable_file", message.clone()).with_field("file", message)
}
