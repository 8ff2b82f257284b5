//! The first step: choosing the file.

use cba_directory::Result;
use cba_web::{
    cells,
    kit::{Choice, Field, Form, Outcome, html},
};

use super::Import;
use crate::console::pickers::Source;

pub async fn page(import: &Import<'_>) -> Outcome {
    let visit = import.visit;
    let columns = [
        ("users-email", "import-about-email"),
        ("users-full-name", "import-about-name"),
        ("users-username", "import-about-username"),
        ("groups-group", "import-about-group"),
        ("people-work", "import-about-work"),
    ];
    let columns = columns.map(|(name, about)| cells![html::titled(visit.say(name), visit.say(about))]);
    let help = visit.card("import-columns", None, visit.table(&["import-column"], columns));
    import
        .page(1)
        .action(visit.link("import-template", format!("{}/template", visit.path())).icon("download"))
        .with(html::group("columns", [form(import, Vec::new()).await?.into(), help]))
        .show()
}

pub async fn form<'a>(import: &Import<'a>, carried: Vec<Field<'a>>) -> Result<Form<'a>> {
    let visit = import.visit;
    let encodings =
        [("utf-8", "import-unicode"), ("windows-1250", "import-latin"), ("windows-1251", "import-cyrillic")];
    let encodings = encodings.map(|(name, label)| Choice::new(name, visit.say(label)));
    let file = visit.input("file", "file", "import-file").attribute("accept", ".csv,.txt,.xlsx,.xls,.ods");
    let mut fields = vec![file.hint("import-file-hint").required()];
    if import.firm.is_none() {
        fields.push(
            Source::Groups.filter(visit, "prefixGroupId", "users-prefix-group").await?.or_none("import-own-prefix"),
        );
    }
    fields.push(visit.select("encoding", "import-encoding", encodings).or_none("import-detect"));
    Ok(visit.form("import-check", fields.into_iter().chain(carried)).busy("import-checking"))
}
