//! Creates many accounts at once, from JSON or from a file: all of them, or none and every fault.

mod cells;
mod check;
mod file;
mod korids;
mod places;
pub mod reader;
mod report;
mod template;
mod usernames;
mod warnings;

use std::{
    collections::{BTreeSet, HashMap},
    time::Duration,
};

use korids::{FirmUsers, Korids};
use places::PlaceNames;
pub use report::{BatchReport, RowFault, RowReport, RowStatus, RowValues};
use serde::Deserialize;
use serde_json::json;
pub use template::{column_title, example_template, template};
use utoipa::IntoParams;

use crate::{
    Actor, Directory, Error, FieldError, Language, Result, Text,
    access::newcomers::Employer,
    changes::audit::Entry,
    people::accounts::{Draft, Groups, NewAccount},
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
    /// For rows that name no group.
    pub group_id: Option<i64>,
    /// The firm whose roles, locations and teams the file names. A firm's own administrator must give it.
    pub firm_id: Option<i64>,
    /// Such as `windows-1250`, for a file whose encoding cannot be told from its text.
    pub encoding: Option<String>,
    /// What a file's columns hold where their headers do not say, such as `B:FullName,C:Email,F:-`. A dash leaves one out.
    pub columns: Option<String>,
    /// `sr` or `en`: a CSV report for people to read, in place of the one for programs.
    #[param(value_type = Option<String>)]
    pub language: Option<Language>,
}

#[derive(Default)]
struct Batch {
    people: Vec<Candidate>,
    firm_users: FirmUsers,
    warnings: Vec<Text>,
}

/// One row. All but `account` comes only from a file.
#[derive(Default)]
struct Candidate {
    account: NewAccount,
    line: Option<u64>,
    /// What reading its cells found.
    faults: Vec<FieldError>,
    korids: Option<Korids>,
    places: PlaceNames,
    /// Where its role and places are.
    firm_id: Option<i64>,
}

/// What the actor may do with a batch. It is read again under the change lock.
struct Authority {
    groups: Groups,
    /// For rows that name no group.
    usual_group: Option<i64>,
    /// By firm.
    employers: HashMap<i64, Employer>,
}

impl Batch {
    fn accounts(&self) -> Vec<NewAccount> {
        self.people.iter().map(|person| person.account.clone()).collect()
    }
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
        let people = accounts.into_iter().map(|account| Candidate { account, ..Default::default() }).collect();
        self.run_batch(actor, Batch { people, ..Default::default() }, options).await
    }

    pub async fn import_accounts(&self, actor: &Actor, file: Vec<u8>, options: &BatchOptions) -> Result<BatchReport> {
        let batch = self.read_batch(actor, file, options).await?;
        self.run_batch(actor, batch, options).await
    }

    /// Refuses early, before a file is received.
    pub async fn require_importer(&self, actor: &Actor, options: &BatchOptions) -> Result<()> {
        self.import_authority(actor, options, &Batch::default()).await.map(drop)
    }

    async fn import_authority(&self, actor: &Actor, options: &BatchOptions, batch: &Batch) -> Result<Authority> {
        let (usual, offered) = match options.firm_id {
            Some(id) => self.groups_for_newcomer(actor, id).await.map_err(|error| error.or_unknown_firm(id))?,
            None => actor.require_admin().map(|()| (None, Vec::new()))?,
        };
        let mut employers = HashMap::new();
        for id in batch.people.iter().filter_map(|person| person.firm_id).collect::<BTreeSet<_>>() {
            employers.insert(id, self.employer(actor, id).await?);
        }
        Ok(Authority { groups: Groups::of(actor, offered), usual_group: options.group_id.or(usual), employers })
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
        self.complete(actor, &mut batch, options).await?;
        let authority = self.import_authority(actor, options, &batch).await?;
        let (report, _) = self.check_batch(&mut self.read().await?, actor, &authority, &batch).await?;
        if report.failed > 0 || options.dry_run {
            return Ok(BatchReport { dry_run: options.dry_run, ..report });
        }
        let mut credentials = Vec::new();
        for person in &batch.people {
            if tokio::time::Instant::now() >= deadline {
                return Err(Error::unavailable("batch_timeout", text!("batch-timeout", seconds = seconds)));
            }
            credentials.push(self.first_credential(&person.account).await?);
        }

        // Checked again under the lock: hashing took a while, and another import may have used the same names.
        let mut change = self.change(actor).await?;
        let authority = self.import_authority(actor, options, &batch).await?;
        let (mut report, checked) = self.check_batch(&mut change.conn, actor, &authority, &batch).await?;
        if report.failed > 0 {
            return Ok(report);
        }
        let (drafts, placements): (Vec<_>, Vec<_>) = checked.into_iter().unzip();
        Draft::insert(&mut change, &drafts, &credentials).await?;
        for ((person, draft), placement) in batch.people.iter().zip(&drafts).zip(&placements) {
            if let Some(employer) = person.firm_id.and_then(|id| authority.employers.get(&id)) {
                self.place(&mut change, employer, draft.id, placement).await?;
            }
        }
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

    /// Fills in what the rows leave open: the group, the prefix, the username, and the firm of their role.
    async fn complete(&self, actor: &Actor, batch: &mut Batch, options: &BatchOptions) -> Result<()> {
        let authority = self.import_authority(actor, options, &Batch::default()).await?;
        for Candidate { account, .. } in &mut batch.people {
            account.prefix_group_id = account.prefix_group_id.or(options.prefix_group_id);
        }
        for person in batch.people.iter_mut().filter(|person| person.account.group_ids.is_empty()) {
            person
                .account
                .group_ids
                .extend(authority.usual_group.filter(|_| person.faults.iter().all(|f| f.field != "groupIds")));
        }
        let lookup = self.lookup(&mut self.read().await?, actor, &authority.groups, &batch.accounts()).await?;
        usernames::propose(&mut self.read().await?, &lookup, &mut batch.people).await?;
        for person in &mut batch.people {
            person.settle_firm(actor, options.firm_id, &lookup.firms_of(&person.account));
        }
        batch.firm_users = self.users_of_named_firms(actor, &lookup, &batch.people).await?;
        let unknown_profiles = self.unknown_profiles(&lookup, &batch.people).await?;
        batch.warnings.extend(unknown_profiles);
        Ok(())
    }
}
