//! Asking for access after a refusal, and seeing what came of it.

use cba_directory::{
    Directory, Error, Kind, RefusalCode, Result,
    live::Principal,
    requests::{OwnRequest, RequestStatus},
};
use cba_policy_sdk::SubjectKind;
use cba_web::{
    api::Problem,
    cells,
    kit::{Html, Outcome, Reply, Screen, SignedInVisit, Tone, address, html, is_local},
    say, screens,
};

pub const LIST: &str = "/auth/access";
/// In the query: the firm's page that was refused.
pub const WAY_BACK: &str = "to";

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/access" => list;
        "/access/{code}" => show, ask;
    )
}

/// Where on the sign-in host this refusal can be asked about. A program cannot ask, and an outage is no refusal.
pub fn address_for(directory: &Directory, problem: &Problem, refused: Option<&Principal>) -> Option<String> {
    let is_person = refused?.subject.kind == SubjectKind::Account;
    let may_ask = is_person && problem.error.kind == Kind::Forbidden && directory.takes_access_requests();
    problem.error.refusal_code.filter(|_| may_ask).map(page_of)
}

fn page_of(code: RefusalCode) -> String {
    format!("{LIST}/{code}")
}

/// These pages name addresses in all of a person's firms, so one firm's script on the shared origin is not shown them.
fn require_navigation(visit: &SignedInVisit) -> Result<()> {
    if visit.is_trusted_mode() { Ok(()) } else { Err(Error::forbidden()) }
}

async fn list(visit: &SignedInVisit) -> Outcome {
    require_navigation(visit)?;
    let requests = visit.directory.own_access_requests(&visit.who, &visit.paging()).await?;
    let rows = requests.items.iter().map(|request| {
        cells![
            html::titled(html::link(page_of(request.refusal_code), &request.path), &request.firm_name),
            status(visit, request.status),
            visit.time(request.created_at),
        ]
    });
    let table = visit.table(&["asking-address", "ui-status", "ui-time"], rows).empty("asking-none");

    let step = if visit.directory.takes_access_requests() { "asking-ask" } else { "ui-open" };
    let rows = visit.directory.own_refusals(&visit.who).await?.into_iter().map(|refusal| {
        cells![
            html::titled(&refusal.path, firm_name(visit, refusal.firm_id)),
            html::lines([html::code(refusal.code.to_string()), html::quiet(visit.time(refusal.at))]),
            visit.link(step, page_of(refusal.code)),
        ]
    });
    let refusals = visit.table(&["asking-address", "asking-code", ""], rows).empty("asking-none-refused");
    visit
        .page("asking-title")
        .lead(visit.say("asking-list-lead"))
        .back(visit.link("account-title", "/auth/account"))
        .with(html::group("asking", [visit.card("asking-refused-lately", None, refusals)]))
        .with(visit.card("asking-sent", None, table.paged(requests.total)))
        .show()
}

async fn show(visit: &SignedInVisit) -> Outcome {
    require_navigation(visit)?;
    let (refusal, request) = visit.directory.own_refusal(&visit.who, visit.parameter("code")?).await?;
    // An answer to an earlier request does not keep anyone from asking about a later refusal.
    let (current, earlier) = match request {
        Some(request) if request.refusal_code != refusal.code && request.status != RequestStatus::Open => {
            (None, Some(request))
        }
        request => (request, None),
    };
    let facts = visit.facts([
        ("asking-signed-in", (&visit.who.person.username).into()),
        ("asking-firm", firm_name(visit, refusal.firm_id).into()),
        ("asking-address", (&refusal.path).into()),
        ("asking-code", html::code(refusal.code.to_string())),
        ("asking-your-note", current.as_ref().and_then(|request| request.note.as_ref()).into()),
    ]);
    let in_firm = |path: &str| address(&format!("/auth/firms/{}", refusal.firm_id), &[("next", path)]);
    let refused_page = Some(visit.query.raw(WAY_BACK)).filter(|path| is_local(path));
    let is_granted = current.as_ref().is_some_and(|request| request.status == RequestStatus::Granted);
    let ways = [
        refused_page.filter(|_| is_granted).map(|path| visit.link("error-again", in_firm(path)).primary()),
        Some(visit.link("account-back", in_firm(""))),
        Some(visit.link("asking-title", LIST)),
    ];
    let note = visit.text("note", "asking-note").hint("asking-note-hint").attribute("maxlength", "500");
    let may_ask = current.is_none() && visit.directory.takes_access_requests();
    visit
        .page("asking-one")
        .with(current.as_ref().map(|request| outcome(visit, request)))
        .with(
            earlier.filter(|request| request.status == RequestStatus::Declined).map(|request| outcome(visit, &request)),
        )
        .with(visit.card("", None, facts))
        .with(may_ask.then(|| visit.form("asking-send", [note])))
        .with(html::several(ways.map(Html::from)))
        .show()
}

async fn ask(visit: &SignedInVisit) -> Outcome {
    let (code, note) = (visit.parameter("code")?, visit.posted.optional("note"));
    let asker = (&visit.origin, visit.language);
    let request = visit.directory.ask_for_access(&visit.who, code, note.as_deref(), asker).await?;
    Reply::go(address(&page_of(request.refusal_code), &[(WAY_BACK, visit.query.raw(WAY_BACK))]))
}

/// It does not say who answered.
fn outcome(visit: &SignedInVisit, request: &OwnRequest) -> Html {
    let time = visit.time_text(request.answered_at.unwrap_or(request.created_at));
    let (tone, text) = match request.status {
        RequestStatus::Open => (Tone::Accent, say!(visit, "asking-open", time = time)),
        RequestStatus::Granted => (Tone::Good, say!(visit, "asking-granted", time = time)),
        RequestStatus::Declined => (Tone::Warning, say!(visit, "asking-declined", time = time)),
    };
    let reply = request.reply.as_ref().map(|reply| say!(visit, "asking-reply", reply = reply));
    html::notice(tone, html::lines([text.into(), reply.into()]))
}

fn status(visit: &SignedInVisit, status: RequestStatus) -> Html {
    let tone = match status {
        RequestStatus::Open => Tone::Accent,
        RequestStatus::Granted => Tone::Good,
        RequestStatus::Declined => Tone::Warning,
    };
    html::badge(tone, visit.term("asked", status))
}

fn firm_name(visit: &SignedInVisit, id: i64) -> String {
    visit.directory.cluster().firms.get(&id).map(|firm| firm.record.name.clone()).unwrap_or_default()
}
