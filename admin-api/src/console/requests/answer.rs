//! Granting and declining.

use cba_directory::{Error, access::grants::Assignee, text};
use cba_policy_sdk::SubjectKind;
use cba_web::{
    kit::{Field, Html, Outcome, Reply, SignedInVisit, html},
    say,
};

use super::{Case, page_of};
use crate::console::grants::{scope, terms};

/// The request that the form was shown for. Someone else may have answered it since.
pub const REQUEST: &str = "request";
/// Set when the person has the access already.
const WITHOUT_GRANT: &str = "withoutGrant";

/// What a form needs in order to answer the open request too, if there is one.
pub fn fields<'a>(visit: &'a SignedInVisit, case: &Case) -> Vec<Field<'a>> {
    case.open_request().map(|request| vec![visit.hidden(REQUEST, request.id), reply(visit)]).unwrap_or_default()
}

fn reply(visit: &SignedInVisit) -> Field<'_> {
    visit.text("reply", "requests-reply").hint("requests-reply-hint").attribute("maxlength", "500")
}

/// For a request whose asker has been given the access in some other way.
pub fn closing_form(visit: &SignedInVisit, case: &Case) -> Html {
    let lead = [
        visit.output("about", "", html::paragraph(visit.say("requests-close-lead"))),
        visit.hidden(WITHOUT_GRANT, true),
    ];
    case.open_request().map(|_| visit.form("requests-close", lead.into_iter().chain(fields(visit, case)))).into()
}

pub async fn grant(visit: &SignedInVisit) -> Outcome {
    let (case, directory, actor) = (Case::named(visit).await?, &visit.directory, &visit.actor);
    let (id, firm_id) = (case.attempt.user_id, case.firm.id);
    let mut grant = None;
    if !visit.posted.has(WITHOUT_GRANT) {
        scope::require_fit(visit, firm_id).await?;
        let is_key =
            directory.principal(id, firm_id).await?.is_some_and(|who| who.subject.kind == SubjectKind::ServiceKey);
        grant =
            Some(terms::posted(visit, firm_id, if is_key { Assignee::ServiceKey(id) } else { Assignee::Account(id) })?);
    }
    let (team, reply) = (visit.posted.parse("teamId")?, visit.posted.optional("reply"));
    // A request may also have come since the form was shown.
    match visit.posted.parse(REQUEST)?.or(case.open_request().map(|request| request.id)) {
        Some(request) => {
            let request = directory.grant_access_request(actor, request, grant, team, reply.as_deref()).await?;
            // The same person may have asked for more than one page that it opens.
            if let Some(id) = request.grant_id
                && let Ok(grant) = directory.grant(actor, id).await
            {
                visit.app.gate.close_requests_met_by(actor, &grant).await;
            }
            Reply::go(page_of(request.refusal_code))
        }
        None => {
            let grant = grant.ok_or_else(|| Error::invalid("roles", text!("empty-grant")))?;
            let grant = directory.create_grant_in_team(actor, grant, team).await?;
            visit.app.gate.close_requests_met_by(actor, &grant).await;
            Reply::done(visit.path(), "granted")
        }
    }
}

pub async fn decline_form(visit: &SignedInVisit) -> Outcome {
    let (case, page) = (Case::named(visit).await?, page_of(visit.parameter("code")?));
    if case.open_request().is_none() && !visit.is_posted() {
        return Reply::go(page);
    }
    let lead = visit.output("about", "", html::paragraph(visit.say("requests-decline-lead")));
    let title = say!(visit, "requests-decline-title", name = case.person());
    visit.form("requests-decline", [lead, reply(visit)]).danger().page(title, page)
}

pub async fn decline(visit: &SignedInVisit) -> Outcome {
    let request = Case::named(visit).await?.request.ok_or_else(Error::not_found)?;
    let reply = visit.posted.optional("reply");
    visit.directory.decline_access_request(&visit.actor, request.id, reply.as_deref()).await?;
    Reply::go(page_of(request.refusal_code))
}
