//! People from a file: upload, match the columns, check every row, and hand the passwords out.
//!
//! No gateway keeps the file. Each step's form carries it, with what was chosen so far.

mod matching;
mod outcome;
mod rows;
mod upload;

use cba_directory::{
    Paging, Result, Settings,
    import::{self, BatchOptions},
    people::groups::ALL_GROUP,
};
use cba_web::{
    kit::{Field, Outcome, Page, Reply, Screen, SignedInVisit},
    say, screens,
};

use super::{CSV, firms::InFirm};

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/import" => show, act, file_limit;
        "/import/template" => template;
        "/firms/{firm}/people/import" => show, act, file_limit;
        "/firms/{firm}/people/import/template" => template;
    )
}

fn file_limit(settings: &Settings) -> (&'static str, usize) {
    ("limits.import_file_bytes", settings.limits.import_file_bytes as usize)
}

struct Import<'a> {
    visit: &'a SignedInVisit,
    /// When it was started from one firm's list of people.
    firm: Option<InFirm>,
    options: BatchOptions,
}

impl<'a> Import<'a> {
    async fn of(visit: &'a SignedInVisit) -> Result<Self> {
        let firm = if visit.path().starts_with("/firms/") { Some(InFirm::named(visit).await?) } else { None };
        let own = BatchOptions { firm_id: firm.as_ref().map(|firm| firm.id), ..BatchOptions::default() };
        visit.directory.require_importer(&visit.actor, &own).await?;
        let mut options = BatchOptions {
            dry_run: !visit.posted.has("confirmed"),
            prefix_group_id: visit.posted.parse("prefixGroupId")?,
            group_id: visit.posted.parse("groupId")?,
            firm_id: own.firm_id.or(visit.posted.parse("firmId")?),
            encoding: visit.posted.optional("encoding"),
            ..own
        };
        if firm.is_none() && options.group_id.is_none() {
            options.group_id = only_group(visit).await?;
        }
        Ok(Self { visit, firm, options })
    }

    fn page(&self, step: usize) -> Page {
        let visit = self.visit;
        let steps = ["import-step-file", "import-step-columns", "import-step-check", "import-step-report"];
        let back = self.firm.as_ref().map(|firm| visit.link(&firm.name, firm.at("/people")));
        let lead = say!(visit, "import-lead", max = visit.directory.settings().bulk.batch_size);
        visit.page("import-heading").back(back).lead(lead).with(visit.steps(&steps, step))
    }

    /// The matching and its group and firm, for a form that does not ask for them.
    fn carried_matching(&self) -> Vec<Field<'a>> {
        let visit = self.visit;
        let columns = visit.posted.under(matching::COLUMN);
        let columns = columns.map(|(name, value)| visit.hidden(&format!("{}{name}", matching::COLUMN), value));
        columns.chain(self.carried(["groupId", "firmId"])).collect()
    }

    fn carried_upload(&self, file: &[u8]) -> Vec<Field<'a>> {
        [self.visit.carried_file("file", file)].into_iter().chain(self.carried(["prefixGroupId", "encoding"])).collect()
    }

    fn carried(&self, names: [&str; 2]) -> [Field<'a>; 2] {
        let visit = self.visit;
        names.map(|name| visit.hidden(name, visit.posted.raw(name)))
    }
}

async fn only_group(visit: &SignedInVisit) -> Result<Option<i64>> {
    let first = visit.directory.groups(&visit.actor, &Paging { page_size: Some(3), ..Paging::default() }).await?;
    let ids: Vec<_> = first.items.iter().map(|group| group.id).filter(|id| *id != ALL_GROUP).collect();
    Ok(if let [only] = ids.as_slice() { Some(*only) } else { None })
}

async fn template(visit: &SignedInVisit) -> Outcome {
    Import::of(visit).await?;
    Reply::file(CSV, "users.csv", import::example_template(visit.language)?)
}

/// Also where a refused step comes back to: the matching if its file is still there, or else the start.
async fn show(visit: &SignedInVisit) -> Outcome {
    let import = Import::of(visit).await?;
    if visit.posted.has("file")
        && let Ok(file) = visit.posted.file("file")
        && let Ok(columns) = matching::Columns::read(&import, &file).await
    {
        return columns.page(&import, &file).await;
    }
    upload::page(&import).await
}

async fn act(visit: &SignedInVisit) -> Outcome {
    let (mut import, file) = (Import::of(visit).await?, visit.posted.file("file")?);
    let columns = matching::Columns::read(&import, &file).await?;
    import.options.columns = columns.posted(visit);
    if visit.posted.has("rematch") || (import.options.columns.is_none() && !columns.speak_for_themselves()) {
        return columns.page(&import, &file).await;
    }
    let report = visit.directory.import_accounts(&visit.actor, file.clone(), &import.options).await?;
    match (report.failed, report.dry_run) {
        (0, true) => outcome::preview(&import, &report, &file),
        (0, false) => outcome::created(&import, &report),
        _ => outcome::faults(&import, &report, &file).await,
    }
}
