//! Searches for the subjects, resources or actions whose evaluation is true, by evaluating each.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use cba_directory::{Error, Result, sha256_hex, text};
use cba_gate::Purpose;
use cba_policy_sdk::MEMBER_CAPABILITIES;
use cba_web::api::{Answer, ok};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    asker::{Asked, Asker, Verdict},
    entities::{Action, Entity, FIRM, USER},
    message::{Message, malformed, missing, object, optional_object},
    properties::Properties,
};

const MAX_PAGE: usize = 1000;

#[derive(Deserialize, ToSchema)]
pub struct Search {
    #[serde(deserialize_with = "object")]
    subject: Entity,
    /// Required, except in a search for actions.
    #[serde(default, deserialize_with = "optional_object")]
    action: Option<Action>,
    #[serde(deserialize_with = "object")]
    resource: Entity,
    /// Free-form.
    #[schema(value_type = Option<Object>)]
    context: Option<Properties>,
    #[serde(default, deserialize_with = "object")]
    page: PageRequest,
}

impl Search {
    fn asking<'a>(&'a self, action: &'a Action) -> Asked<'a> {
        Asked { subject: &self.subject, action, resource: &self.resource, context: self.context.as_ref() }
    }
}

#[derive(Default, Deserialize, ToSchema)]
struct PageRequest {
    /// The `next_token` of the page before. The rest of the request must be the same.
    #[serde(alias = "next_token")]
    token: Option<String>,
    /// At most 1,000, which is also the default. With 0, the one page is empty.
    limit: Option<usize>,
}

#[derive(Serialize, ToSchema)]
pub struct Found<T> {
    page: PageAnswer,
    results: Vec<T>,
}

#[derive(Serialize, ToSchema)]
pub struct Named {
    r#type: String,
    id: String,
}

#[derive(Serialize, ToSchema)]
pub struct NamedAction {
    /// A capability.
    name: String,
}

#[derive(Serialize, ToSchema)]
struct PageAnswer {
    /// Empty on the last page.
    next_token: String,
    count: usize,
}

/// Where a result stands in its order. A page resumes after one, so a change between pages repeats and skips nothing.
type Position = (usize, String);

struct Pager {
    search: String,
    after: Option<Position>,
    limit: usize,
}

impl Pager {
    fn new(what: &str, search: &Search) -> Result<Self> {
        let Search { subject, action, resource, context, page } = search;
        let digest = sha256_hex(format!("{what} {subject:?} {action:?} {resource:?} {context:?}"));
        let mut pager = Self { search: digest, after: None, limit: page.limit.unwrap_or(MAX_PAGE).min(MAX_PAGE) };
        if let Some(token) = page.token.as_deref().filter(|token| !token.is_empty()) {
            let decoded = URL_SAFE_NO_PAD.decode(token).ok().and_then(|json| serde_json::from_slice(&json).ok());
            let fits = |(search, _, limit): &(String, _, usize)| {
                *search == pager.search && page.limit.is_none_or(|_| *limit == pager.limit)
            };
            let foreign = || malformed(Error::invalid("page.token", text!("bad-page-token")));
            (_, pager.after, pager.limit) = decoded.filter(fits).ok_or_else(foreign)?;
        }
        Ok(Self { limit: pager.limit.min(MAX_PAGE), ..pager })
    }

    /// Takes ordered candidates until the page is full, and looks one further to know whether it is the last.
    fn fill<T>(self, candidates: Vec<Position>, permitted: impl Fn(&str) -> Result<Option<T>>) -> Result<Found<T>> {
        let (mut results, mut last, mut next_token) = (Vec::new(), self.after.clone(), String::new());
        // A page that can hold nothing would never get further, so it is the last.
        let is_ahead = |position: &Position| self.limit > 0 && Some(position) > self.after.as_ref();
        for position in candidates.into_iter().filter(is_ahead) {
            let Some(result) = permitted(&position.1)? else { continue };
            if results.len() == self.limit {
                next_token = URL_SAFE_NO_PAD.encode(serde_json::to_vec(&(&self.search, &last, self.limit))?);
                break;
            }
            results.push(result);
            last = Some(position);
        }
        Ok(Found { page: PageAnswer { next_token, count: results.len() }, results })
    }
}

/// Who may do this, the nearest scope first
#[utoipa::path(
    post, path = "/access/v1/search/subject", request_body = Search,
    responses((status = OK, body = Found<Named>))
)]
pub async fn search_subjects(asker: Asker, Message(search): Message<Search>) -> Answer<Found<Named>> {
    let pager = Pager::new("subject", &search)?;
    let action = search.action.as_ref().ok_or_else(|| missing("action"))?;
    search.resource.id("resource")?;
    let mut permitted = Vec::new();
    for id in asker
        .directory
        .subjects_of(&asker.actor, asker.firm_id)
        .await?
        .into_iter()
        .filter(|_| search.subject.r#type == USER)
    {
        if let Some(principal) = asker.directory.principal(id, asker.firm_id).await?
            && let Verdict::Permit { distance } = asker.ask(&principal, search.asking(action), Purpose::Search)?
        {
            permitted.push((distance, principal.subject.username.clone()));
        }
        tokio::task::consume_budget().await;
    }
    permitted.sort_unstable();
    ok(pager.fill(permitted, |username| Ok(Some(Named { r#type: USER.to_owned(), id: username.to_owned() }))))
}

/// Where a person may do this
#[utoipa::path(
    post, path = "/access/v1/search/resource", request_body = Search,
    responses((status = OK, body = Found<Named>))
)]
pub async fn search_resources(asker: Asker, Message(search): Message<Search>) -> Answer<Found<Named>> {
    let pager = Pager::new("resource", &search)?;
    let action = search.action.clone().ok_or_else(|| missing("action"))?;
    let Some(principal) = asker.principal(&search.subject).await? else {
        return ok(pager.fill(Vec::new(), |_| Ok(None)));
    };
    let keys = match search.resource.r#type.as_str() {
        FIRM => vec![(0, asker.firm_id.to_string())],
        kind => principal.model.units.of_kind(kind).map(|unit| (0, unit.key.clone())).collect(),
    };
    let permitted = move |key: &str| {
        let unit = Entity { id: Some(key.to_owned()), ..search.resource.clone() };
        let verdict = asker.ask(&principal, Asked { resource: &unit, ..search.asking(&action) }, Purpose::Search)?;
        Ok(matches!(verdict, Verdict::Permit { .. }).then(|| Named { r#type: unit.r#type, id: key.to_owned() }))
    };
    ok(off_thread(pager, keys, permitted).await)
}

/// What a person may do here
#[utoipa::path(
    post, path = "/access/v1/search/action", request_body = Search,
    responses((status = OK, body = Found<NamedAction>))
)]
pub async fn search_actions(asker: Asker, Message(search): Message<Search>) -> Answer<Found<NamedAction>> {
    let pager = Pager::new("action", &search)?;
    search.resource.id("resource")?;
    let Some(principal) = asker.principal(&search.subject).await? else {
        return ok(pager.fill(Vec::new(), |_| Ok(None)));
    };
    // Membership is of the firm, and says nothing about a unit.
    let fits = |name: &&String| search.resource.r#type == FIRM || !MEMBER_CAPABILITIES.contains(&name.as_str());
    let names = principal.model.definitions.capabilities.keys().filter(fits).map(|name| (0, name.clone())).collect();
    let permitted = move |name: &str| {
        let action = Action { name: name.to_owned(), properties: None };
        let verdict = asker.ask(&principal, search.asking(&action), Purpose::Search)?;
        Ok(matches!(verdict, Verdict::Permit { .. }).then_some(NamedAction { name: action.name }))
    };
    ok(off_thread(pager, names, permitted).await)
}

/// Thousands of evaluations would hold up everything else on an async thread.
async fn off_thread<T: Send + 'static>(
    pager: Pager,
    candidates: Vec<Position>,
    permitted: impl Fn(&str) -> Result<Option<T>> + Send + 'static,
) -> Result<Found<T>> {
    tokio::task::spawn_blocking(move || pager.fill(candidates, permitted)).await?
}
