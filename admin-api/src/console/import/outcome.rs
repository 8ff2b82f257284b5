//! The last two steps: the faults or the preview, and then the slips with the passwords.

use askama::Template;
use base64::{Engine, engine::general_purpose::STANDARD};
use cba_directory::{
    Result,
    import::{BatchReport, RowReport, RowStatus},
};
use cba_web::{
    kit::{Html, Link, Outcome, SignedInVisit, Tone, full_name, html},
    say,
};
use http::StatusCode;

use super::{Import, rows, upload};

#[derive(Template)]
#[template(path = "slips.html")]
struct Slips<'a> {
    visit: &'a SignedInVisit,
    /// Where people sign in. Empty when the gateway has not been told.
    address: String,
    slips: Vec<Slip<'a>>,
}

struct Slip<'a> {
    name: String,
    username: &'a str,
    password: Html,
}

pub async fn faults(import: &Import<'_>, report: &BatchReport, file: &[u8]) -> Outcome {
    let visit = import.visit;
    let (faulty, sound): (Vec<_>, Vec<_>) = report.rows.iter().partition(|row| row.status == RowStatus::Error);
    // Each faulty row again, in the sentence that Balans5's people and tools know.
    let sentences: Html = faulty.iter().filter_map(|row| row.message.as_ref()).map(html::paragraph).collect();
    import
        .page(3)
        .status(StatusCode::UNPROCESSABLE_ENTITY)
        .action(download(visit, report)?)
        .with(visit.notice(Tone::Bad, say!(visit, "import-failed", failed = report.failed, total = report.rows.len())))
        .with(rows::faults(visit, faulty.iter().copied()))
        .with(warnings(visit, report))
        .with(upload::form(import, import.carried_matching()).await?)
        .with(rematch(import, file))
        .with(visit.card("import-sentences", None, sentences))
        .with(
            (!sound.is_empty())
                .then(|| visit.card("import-sound-rows", None, rows::values(visit, sound.iter().copied()))),
        )
        .show()
}

pub fn preview(import: &Import<'_>, report: &BatchReport, file: &[u8]) -> Outcome {
    let (visit, count) = (import.visit, report.rows.len());
    let fields = import
        .carried_upload(file)
        .into_iter()
        .chain(import.carried_matching())
        .chain([visit.hidden("confirmed", "on")]);
    let confirm = visit.form(say!(visit, "import-create", count = count), fields);
    let verdict = if report.warnings.is_empty() {
        visit.notice(Tone::Good, "import-valid")
    } else {
        visit.notice(Tone::Accent, "import-valid-but")
    };
    let confirm = confirm.busy(say!(visit, "import-creating", count = count)).cancel(visit.path());
    import
        .page(3)
        .with(verdict)
        .with(warnings(visit, report))
        .with(rows::values(visit, report.rows.iter()))
        .with(html::group("bare-forms", [confirm.into()]))
        .with(rematch(import, file))
        .show()
}

pub fn created(import: &Import<'_>, report: &BatchReport) -> Outcome {
    let visit = import.visit;
    let onward = match &import.firm {
        Some(firm) => visit.link("firms-people", firm.at("/people")),
        None => visit.link("users-title", "/users"),
    };
    let own_host = import.options.firm_id.and_then(|id| visit.directory.firm_url(id));
    let address = own_host.unwrap_or_else(|| visit.directory.hosts().sign_in_url().to_owned());
    let slips: Vec<_> = report.rows.iter().filter_map(|row| slip(visit, row)).collect();
    let with_own = report.created - slips.len();
    import
        .page(4)
        .action(onward)
        .action(download(visit, report)?)
        .with(visit.notice(Tone::Good, say!(visit, "import-created", count = report.created)))
        .with((with_own > 0).then(|| visit.notice(Tone::Plain, say!(visit, "import-own-passwords", count = with_own))))
        .with(
            (!slips.is_empty()).then(|| {
                visit.notice(Tone::Warning, "import-shown-once") + Html::render(&Slips { visit, address, slips })
            }),
        )
        .show()
}

fn slip<'a>(visit: &SignedInVisit, row: &'a RowReport) -> Option<Slip<'a>> {
    let name = Some(full_name(&row.values.first_name, &row.values.last_name)).filter(|name| !name.is_empty());
    let password = visit.secret(row.temporary_password.as_ref()?);
    Some(Slip { name: name.unwrap_or_else(|| row.email.clone()), username: &row.username, password })
}

fn warnings(visit: &SignedInVisit, report: &BatchReport) -> Html {
    report.warnings.iter().map(|warning| visit.notice(Tone::Warning, warning)).collect()
}

fn rematch(import: &Import<'_>, file: &[u8]) -> Html {
    let visit = import.visit;
    let fields =
        import.carried_upload(file).into_iter().chain(import.carried_matching()).chain([visit.hidden("rematch", "on")]);
    html::group("bare-forms lesser", [visit.form("import-rematch", fields).busy("import-checking").into()])
}

/// The report is in the link itself: it holds the passwords, which are kept nowhere.
fn download(visit: &SignedInVisit, report: &BatchReport) -> Result<Link> {
    let content = format!("data:text/csv;base64,{}", STANDARD.encode(report.to_readable_csv(visit.language)?));
    Ok(visit.link("import-download", content).saving_as("import-report.csv"))
}
