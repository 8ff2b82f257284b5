//! The second step: saying what each of the sheet's columns holds.

use std::collections::BTreeSet;

use cba_directory::{
    Result,
    import::{
        column_title,
        reader::{Column, Heading, letters},
    },
    sha256_hex,
};
use cba_web::{
    kit::{Choice, Field, Outcome, SignedInVisit, html},
    say,
};

use super::Import;
use crate::console::pickers::Source;

/// Starts the name of each column's field.
pub const COLUMN: &str = "column.";
const LEFT_OUT: &str = "-";
/// For values under no header, which are a fault until someone says what they are.
const UNDECIDED: &str = "?";
/// Any further ones go by their headers.
const MAX_SHOWN: usize = 100;

pub struct Columns {
    headings: Vec<Heading>,
    /// Holds a digest of the headers, so that a corrected file keeps its matching and a different one does not.
    field_prefix: String,
}

impl Columns {
    pub async fn read(import: &Import<'_>, file: &[u8]) -> Result<Self> {
        let visit = import.visit;
        let headings = visit.directory.import_headings(&visit.actor, file.to_vec(), &import.options).await?;
        let titles: Vec<_> = headings.iter().map(|heading| (heading.position, &heading.title)).collect();
        let digest: String = sha256_hex(format!("{titles:?}")).chars().take(8).collect();
        Ok(Self { headings, field_prefix: format!("{COLUMN}{digest}.") })
    }

    /// Whether there is nothing to ask.
    pub fn speak_for_themselves(&self) -> bool {
        let named: BTreeSet<_> = self.headings.iter().filter_map(|heading| heading.column).collect();
        named.len() == self.headings.len()
            && [Column::Email, Column::Username, Column::GroupId].iter().all(|needed| named.contains(needed))
            && [Column::Role, Column::Location, Column::Team].iter().all(|of_firm| !named.contains(of_firm))
    }

    /// As the directory takes it. `None` until this sheet's matching has been posted.
    pub fn posted(&self, visit: &SignedInVisit) -> Option<String> {
        let posted: Vec<_> = visit.posted.under(&self.field_prefix).collect();
        let decided = posted.iter().filter(|(_, column)| *column != UNDECIDED);
        let entries: Vec<_> = decided.map(|(letters, column)| format!("{letters}:{column}")).collect();
        (!posted.is_empty()).then(|| entries.join(","))
    }

    pub async fn page(&self, import: &Import<'_>, file: &[u8]) -> Outcome {
        let visit = import.visit;
        let mut fields = vec![visit.output("about", "", html::paragraph(visit.say("import-match-lead")))];
        fields.extend(self.headings.iter().take(MAX_SHOWN).map(|heading| self.field(visit, heading)));
        match &import.firm {
            Some(firm) => {
                let (_, groups) = visit.directory.groups_for_newcomer(&visit.actor, firm.id).await?;
                let choices = groups.iter().map(|group| Choice::new(group.id, &group.name));
                fields.push(
                    visit.select("groupId", "import-group", choices).or_none("import-no-group").when(groups.len() > 1),
                );
            }
            None => fields.extend([
                Source::Groups.filter(visit, "groupId", "import-group").await?.or_none("import-no-group"),
                Source::Firms.filter(visit, "firmId", "import-firm").await?.or_none("import-only-firm"),
            ]),
        }
        fields.extend(import.carried_upload(file));
        import.page(2).with(visit.form("import-check-rows", fields).busy("import-checking").cancel(visit.path())).show()
    }

    fn field<'a>(&self, visit: &'a SignedInVisit, heading: &Heading) -> Field<'a> {
        let letters = letters(heading.position);
        let mut choices = vec![Choice::new(LEFT_OUT, visit.say("import-leave-out"))];
        choices.extend(Column::all().map(|column| Choice::new(column.name(), column_title(column, visit.language))));
        // The upload has posted no choice yet, and a list without one shows its first.
        choices.sort_by_key(|choice| heading.column.is_none_or(|guess| guess.name() != choice.value));
        let label = if heading.title.is_empty() {
            choices.insert(0, Choice::new(UNDECIDED, visit.say("import-undecided")));
            say!(visit, "import-untitled", letters = letters)
        } else {
            format!("{letters}: {}", heading.title.chars().take(60).collect::<String>())
        };
        let samples =
            if heading.samples.is_empty() { visit.say("import-no-values") } else { heading.samples.join(" · ") };
        visit.select(&format!("{}{letters}", self.field_prefix), label, choices).hint(samples).half()
    }
}
