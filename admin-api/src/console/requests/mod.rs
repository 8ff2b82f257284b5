//! From a refusal to its cure: the requests for access, and the page of one logged request.

mod answer;
mod remedies;
mod why;

use cba_directory::{
    Error, Kind, Paging, RefusalCode, Result,
    policies::Attempt,
    requests::{AccessRequest, RequestFilter, RequestStatus},
    text,
};
use cba_web::{
    cells,
    kit::{Html, Outcome, Reply, Screen, SignedInVisit, Table, Tone, html},
    screens,
};

use super::{firms::InFirm, labels};

const LIST: &str = "/requests";

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/requests" => list, open_by_code;
        "/firms/{firm}/requests" => list, open_by_code;
        "/requests/{code}" => why::show, answer::grant;
        "/requests/{code}/decline" => answer::decline_form, answer::decline;
        "/decisions/{entry}" => why::show, answer::grant;
    )
}

/// A logged request, and the request for access that came of it.
struct Case {
    firm: InFirm,
    attempt: Attempt,
    request: Option<AccessRequest>,
}

impl Case {
    /// By a refusal's code, or by an entry of the decision log.
    async fn named(visit: &SignedInVisit) -> Result<Self> {
        let (directory, actor) = (&visit.directory, &visit.actor);
        let (attempt, request) = match visit.parameter("entry") {
            Err(_) => directory.refusal(actor, visit.parameter("code")?).await?,
            Ok(entry) => match directory.attempts(actor, &[entry]).await?.pop().ok_or_else(Error::not_found)? {
                Attempt { code: Some(code), .. } => directory.refusal(actor, code).await?,
                attempt => (attempt, None),
            },
        };
        Ok(Self { firm: InFirm::numbered(visit, attempt.firm_id).await?, attempt, request })
    }

    fn open_request(&self) -> Option<&AccessRequest> {
        self.request.as_ref().filter(|request| request.status == RequestStatus::Open)
    }

    fn person(&self) -> String {
        labels::spoken(&self.attempt.username, &self.attempt.first_name, &self.attempt.last_name)
    }
}

fn page_of(code: RefusalCode) -> String {
    format!("{LIST}/{code}")
}

/// For the first page. Empty when nothing awaits the reader's answer.
pub async fn open_ones(visit: &SignedInVisit) -> Result<Html> {
    let filter = RequestFilter { status: Some(RequestStatus::Open), ..Default::default() };
    let few = Paging { page_size: Some(6), ..Paging::default() };
    let open = visit.directory.access_requests(&visit.actor, &filter, &few).await?;
    let table = table(visit, &open.items).excerpt(open.total, format!("{LIST}?status=open"));
    Ok((open.total > 0).then(|| visit.card("requests-open", None, table)).into())
}

fn table<'a>(visit: &'a SignedInVisit, requests: &[AccessRequest]) -> Table<'a> {
    let rows = requests.iter().map(|request| {
        let person = labels::spoken(&request.username, &request.first_name, &request.last_name);
        let wanted = match request.capability.as_str() {
            "" => request.path.clone(),
            key => labels::capability_title(visit, key),
        };
        let tone = match request.status {
            RequestStatus::Open => Tone::Accent,
            RequestStatus::Granted => Tone::Good,
            RequestStatus::Declined => Tone::Plain,
        };
        let step = if request.status == RequestStatus::Open { "requests-answer" } else { "ui-open" };
        cells![
            html::titled(person, labels::firm_name(visit, request.firm_id)),
            html::lines([wanted.into(), html::quiet(request.note.as_ref())]),
            html::badge(tone, visit.term("asked", request.status)),
            visit.time(request.created_at),
            visit.link(step, page_of(request.refusal_code)),
        ]
    });
    visit.table(&["users-user", "requests-wanted", "ui-status", "ui-time", ""], rows).empty("requests-none")
}

async fn list(visit: &SignedInVisit) -> Outcome {
    let firm = if visit.path() == LIST { None } else { Some(InFirm::named(visit).await?) };
    if firm.as_ref().is_some_and(|firm| !firm.rights.manages_people) {
        return Err(Error::forbidden());
    }
    let filter = RequestFilter { firm_id: firm.as_ref().map(|firm| firm.id), status: visit.query.variant("status")? };
    let requests = visit.directory.access_requests(&visit.actor, &filter, &visit.paging()).await?;
    let statuses = visit.terms("asked", [RequestStatus::Open, RequestStatus::Granted, RequestStatus::Declined]);
    let code = visit.text("code", "asking-code").hint("requests-code-hint").required();
    let code = code.attribute("autocomplete", "off").attribute("autocapitalize", "characters").half();
    firm.map_or_else(|| visit.page("requests-title"), |firm| firm.page(visit))
        .lead(visit.say("requests-lead"))
        .with(visit.filters("requests-search", [visit.select("status", "ui-status", statuses).or_none("ui-any")]))
        .with(table(visit, &requests.items).paged(requests.total))
        .with(visit.form("requests-find", [code]))
        .show()
}

async fn open_by_code(visit: &SignedInVisit) -> Outcome {
    let code = visit.posted.raw("code").parse().map_err(|()| Error::invalid("code", text!("bad-refusal-code")))?;
    match visit.directory.refusal(&visit.actor, code).await {
        Err(error) if error.kind == Kind::NotFound => Err(Error::invalid("code", error.detail)),
        found => found.and_then(|_| Reply::go(page_of(code))),
    }
}
