//! Accounts from a file: upload, a preview with each row's faults, and the report.

use base64::{Engine, engine::general_purpose::STANDARD};
use cba_directory::{
    Paging, Result, Settings,
    groups::ALL_GROUP,
    import::{self, BatchOptions, BatchReport, RowStatus, reader::Column},
    spreadsheet::Separator,
};
use cba_web::{
    cells,
    kit::{Choice, Desk, Form, Html, Link, Outcome, Page, Reply, Screen, Tone, html},
    say, screens,
};
use http::StatusCode;

use super::{CSV, pickers::Source};

pub fn screens() -> Vec<Screen> {
    screens!(Desk:
        "/import" => start, import, file_limit;
        "/import/template" => template;
    )
}

fn file_limit(settings: &Settings) -> (&'static str, usize) {
    ("limits.import_file_bytes", settings.limits.import_file_bytes as usize)
}

async fn template(d: &Desk) -> Outcome {
    d.actor.require_admin()?;
    Reply::file(CSV, "users.csv", import::template(Separator::of_excel(d.language))?)
}

fn page(d: &Desk, step: usize) -> Page {
    let steps = d.steps(&["import-step-file", "import-step-check", "import-step-report"], step);
    d.page("import-heading").lead(say!(d, "import-lead", max = d.directory.settings().bulk.batch_size)).with(steps)
}

async fn start(d: &Desk) -> Outcome {
    let groups = d.directory.groups(&d.actor, &Paging { page_size: Some(10), ..Paging::default() }).await?;
    let listed = groups.items.iter().filter(|group| group.id != ALL_GROUP);
    let rows: Vec<_> = listed
        .map(|group| cells![&group.name, html::code(group.id), html::code(group.username_prefix.as_ref())])
        .collect();
    let total = groups.total - (groups.items.len() - rows.len()) as i64;
    let groups = d
        .table(&["groups-group", "import-group-id", "groups-prefix"], rows)
        .empty("groups-none")
        .excerpt(total, "/groups".to_owned());
    let columns = [
        ("Email, Username", "import-about-names"),
        ("GroupId", "import-about-group"),
        ("FirstName, LastName, Phone", "import-about-contact"),
        ("PrefixGroupId", "import-about-prefix"),
        ("ProfilePerFirm", "import-about-profile"),
    ];
    let columns = columns.map(|(name, about)| cells![html::titled(html::code(name), d.say(about))]);
    let help =
        d.card("import-columns", None, d.table(&["import-column"], columns)) + d.card("import-groups", None, groups);
    page(d, 1)
        .action(d.link("import-template", "/import/template").icon("download"))
        .with(html::group("columns", [upload_form(d).await?.into(), html::group("stack", [help])]))
        .show()
}

async fn upload_form(d: &Desk) -> Result<Form<'_>> {
    let encodings =
        [("utf-8", "import-unicode"), ("windows-1250", "import-latin"), ("windows-1251", "import-cyrillic")];
    let encodings = encodings.map(|(name, label)| Choice::new(name, d.say(label)));
    let fields = [
        d.input("file", "file", "import-file")
            .attribute("accept", ".csv,.txt,.xlsx")
            .hint("import-file-hint")
            .required(),
        Source::Groups.filter(d, "prefixGroupId", "users-prefix-group").await?.or_none("import-own-prefix"),
        d.select("encoding", "import-encoding", encodings).or_none("import-detect"),
    ];
    Ok(d.form("import-check", fields).busy("import-checking"))
}

async fn import(d: &Desk) -> Outcome {
    let file = d.posted.file("file")?;
    let options = BatchOptions {
        dry_run: !d.posted.has("confirmed"),
        prefix_group_id: d.posted.parse("prefixGroupId")?,
        encoding: d.posted.optional("encoding"),
    };
    let report = d.directory.import_accounts(&d.actor, file.clone(), &options).await?;
    let warnings: Html = report.warnings.iter().map(|warning| d.notice(Tone::Warning, warning)).collect();
    if report.failed > 0 {
        return page(d, 2)
            .status(StatusCode::UNPROCESSABLE_ENTITY)
            .action(download(d, &report)?)
            .with(d.notice(Tone::Bad, say!(d, "import-failed", failed = report.failed, total = report.rows.len())))
            .with(warnings)
            .with(rows(d, &report))
            .with(upload_form(d).await?)
            .show();
    }
    if report.dry_run {
        let carried = ["prefixGroupId", "encoding"].map(|name| d.hidden(name, d.posted.raw(name)));
        let preview = d.output("preview", "", rows(d, &report));
        let fields = [preview, d.carried_file("file", &file), d.hidden("confirmed", "on")].into_iter().chain(carried);
        let count = report.rows.len();
        let confirm =
            d.form(say!(d, "import-create", count = count), fields).busy(say!(d, "import-creating", count = count));
        return page(d, 2)
            .with(d.notice(Tone::Good, "import-valid"))
            .with(warnings)
            .with(confirm.cancel("/import"))
            .show();
    }
    page(d, 3)
        .action(d.link("users-title", "/users"))
        .action(download(d, &report)?.primary())
        .with(d.notice(Tone::Good, say!(d, "import-created", count = report.created)))
        .with(d.notice(Tone::Warning, "import-shown-once"))
        .with(rows(d, &report))
        .show()
}

/// The report is in the link itself: it holds the passwords, which are kept nowhere.
fn download(d: &Desk, report: &BatchReport) -> Result<Link> {
    let content = format!("data:text/csv;base64,{}", STANDARD.encode(report.to_csv(Separator::of_excel(d.language))?));
    Ok(d.link("import-download", content).saving_as("import-report.csv"))
}

fn rows(d: &Desk, report: &BatchReport) -> Html {
    let rows = report.rows.iter().map(|row| {
        let faults = row.errors.iter().map(|fault| {
            let column = Column::named(&fault.field).map_or(fault.field.as_str(), |column| column.name());
            html::several([html::badge(Tone::Bad, column), (&fault.message).into()])
        });
        let result = match (row.status, &row.temporary_password) {
            (RowStatus::Error, _) => html::lines(faults),
            (RowStatus::Valid, _) => d.badge(Tone::Good, "import-row-valid"),
            (RowStatus::Created, Some(password)) => d.secret(password),
            (RowStatus::Created, None) => html::quiet(d.say("import-own-password")),
        };
        let place = row.line.map(|line| say!(d, "import-line", line = line));
        cells![html::titled(format!("#{}", row.position), place), &row.username, &row.email, result]
    });
    let last = if report.created > 0 { "password-temporary" } else { "ui-result" };
    d.table(&["import-position", "users-username", "users-email", last], rows).into()
}
