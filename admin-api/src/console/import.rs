//! Accounts from a file: upload, a preview with each row's faults, and the report.

use base64::{Engine, engine::general_purpose::STANDARD};
use cba_directory::{
    Paging, Result, Settings,
    people::{
        groups::ALL_GROUP,
        import::{self, BatchOptions, BatchReport, RowStatus, reader::Column},
    },
    spreadsheet::Separator,
};
use cba_web::{
    cells,
    kit::{Choice, Form, Html, Link, Outcome, Page, Reply, Screen, SignedInVisit, Tone, html},
    say, screens,
};
use http::StatusCode;

use super::{CSV, pickers::Source};

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/import" => start, import, file_limit;
        "/import/template" => template;
    )
}

fn file_limit(settings: &Settings) -> (&'static str, usize) {
    ("limits.import_file_bytes", settings.limits.import_file_bytes as usize)
}

async fn template(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_admin()?;
    Reply::file(CSV, "users.csv", import::template(Separator::of_excel(visit.language))?)
}

fn page(visit: &SignedInVisit, step: usize) -> Page {
    let steps = visit.steps(&["import-step-file", "import-step-check", "import-step-report"], step);
    visit
        .page("import-heading")
        .lead(say!(visit, "import-lead", max = visit.directory.settings().bulk.batch_size))
        .with(steps)
}

async fn start(visit: &SignedInVisit) -> Outcome {
    let groups = visit.directory.groups(&visit.actor, &Paging { page_size: Some(10), ..Paging::default() }).await?;
    let listed = groups.items.iter().filter(|group| group.id != ALL_GROUP);
    let rows: Vec<_> = listed
        .map(|group| cells![&group.name, html::code(group.id), html::code(group.username_prefix.as_ref())])
        .collect();
    let total = groups.total - (groups.items.len() - rows.len()) as i64;
    let groups = visit
        .table(&["groups-group", "import-group-id", "groups-prefix"], rows)
        .empty("groups-none")
        .excerpt(total, "/groups".to_owned());
    let columns = [
        ("Email, Username", "import-about-names"),
        ("GroupId", "import-about-group"),
        ("FirstName, LastName, Phone", "import-about-contact"),
        ("PrefixGroupId", "import-about-prefix"),
        ("ProfilePerFirm", "import-about-profile"),
        ("Korid", "import-about-korid"),
    ];
    let columns = columns.map(|(name, about)| cells![html::titled(html::code(name), visit.say(about))]);
    let help = visit.card("import-columns", None, visit.table(&["import-column"], columns))
        + visit.card("import-groups", None, groups);
    page(visit, 1)
        .action(visit.link("import-template", "/import/template").icon("download"))
        .with(html::group("columns", [upload_form(visit).await?.into(), html::group("stack", [help])]))
        .show()
}

async fn upload_form(visit: &SignedInVisit) -> Result<Form<'_>> {
    let encodings =
        [("utf-8", "import-unicode"), ("windows-1250", "import-latin"), ("windows-1251", "import-cyrillic")];
    let encodings = encodings.map(|(name, label)| Choice::new(name, visit.say(label)));
    let fields = [
        visit
            .input("file", "file", "import-file")
            .attribute("accept", ".csv,.txt,.xlsx")
            .hint("import-file-hint")
            .required(),
        Source::Groups.filter(visit, "prefixGroupId", "users-prefix-group").await?.or_none("import-own-prefix"),
        visit.select("encoding", "import-encoding", encodings).or_none("import-detect"),
    ];
    Ok(visit.form("import-check", fields).busy("import-checking"))
}

async fn import(visit: &SignedInVisit) -> Outcome {
    let file = visit.posted.file("file")?;
    let options = BatchOptions {
        dry_run: !visit.posted.has("confirmed"),
        prefix_group_id: visit.posted.parse("prefixGroupId")?,
        encoding: visit.posted.optional("encoding"),
    };
    let report = visit.directory.import_accounts(&visit.actor, file.clone(), &options).await?;
    let warnings: Html = report.warnings.iter().map(|warning| visit.notice(Tone::Warning, warning)).collect();
    if report.failed > 0 {
        return page(visit, 2)
            .status(StatusCode::UNPROCESSABLE_ENTITY)
            .action(download(visit, &report)?)
            .with(
                visit
                    .notice(Tone::Bad, say!(visit, "import-failed", failed = report.failed, total = report.rows.len())),
            )
            .with(warnings)
            .with(sentences(visit, &report))
            .with(rows(visit, &report))
            .with(upload_form(visit).await?)
            .show();
    }
    if report.dry_run {
        let carried = ["prefixGroupId", "encoding"].map(|name| visit.hidden(name, visit.posted.raw(name)));
        let preview = visit.output("preview", "", rows(visit, &report));
        let fields =
            [preview, visit.carried_file("file", &file), visit.hidden("confirmed", "on")].into_iter().chain(carried);
        let count = report.rows.len();
        let confirm = visit.form(say!(visit, "import-create", count = count), fields).busy(say!(
            visit,
            "import-creating",
            count = count
        ));
        return page(visit, 2)
            .with(visit.notice(Tone::Good, "import-valid"))
            .with(warnings)
            .with(confirm.cancel("/import"))
            .show();
    }
    page(visit, 3)
        .action(visit.link("users-title", "/users"))
        .action(download(visit, &report)?.primary())
        .with(visit.notice(Tone::Good, say!(visit, "import-created", count = report.created)))
        .with(visit.notice(Tone::Warning, "import-shown-once"))
        .with(rows(visit, &report))
        .show()
}

/// The report is in the link itself: it holds the passwords, which are kept nowhere.
fn download(visit: &SignedInVisit, report: &BatchReport) -> Result<Link> {
    let content =
        format!("data:text/csv;base64,{}", STANDARD.encode(report.to_csv(Separator::of_excel(visit.language))?));
    Ok(visit.link("import-download", content).saving_as("import-report.csv"))
}

/// Each faulty row in the sentence that Balans5's people and tools know.
fn sentences(visit: &SignedInVisit, report: &BatchReport) -> Html {
    let messages = report.rows.iter().filter_map(|row| row.message.as_ref());
    visit.card("", None, messages.map(html::paragraph).collect::<Html>())
}

fn rows(visit: &SignedInVisit, report: &BatchReport) -> Html {
    let rows = report.rows.iter().map(|row| {
        let faults = row.errors.iter().map(|fault| {
            let column = Column::named(&fault.field).map_or(fault.field.as_str(), |column| column.name());
            html::several([html::badge(Tone::Bad, column), (&fault.message).into()])
        });
        let result = match (row.status, &row.temporary_password) {
            (RowStatus::Error, _) => html::lines(faults),
            (RowStatus::Valid, _) => visit.badge(Tone::Good, "import-row-valid"),
            (RowStatus::Created, Some(password)) => visit.secret(password),
            (RowStatus::Created, None) => html::quiet(visit.say("import-own-password")),
        };
        let place = row.line.map(|line| say!(visit, "import-line", line = line));
        cells![html::titled(format!("#{}", row.position), place), &row.username, &row.email, result]
    });
    let last = if report.created > 0 { "password-temporary" } else { "ui-result" };
    visit.table(&["import-position", "users-username", "users-email", last], rows).into()
}
