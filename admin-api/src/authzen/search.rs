//! Searches for the subjects, resources or actions whose evaluation is true, by evaluating each.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use cba_directory::{Error, Kind, Result, sha256_hex, text};
use cba_web::api::{Answer, ok};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    asker::{Asker, Verdict},
    entities::{Action, Entity, FIRM, Message, USER, missing},
};

const MAX_PAGE: usize = 1000;

#[derive(Deserialize, ToSchema)]
pub struct Search {
    subject: Entity,
    /// Required, except in a search for actions.
    action: Option<Action>,
    resource: Entity,
    #[serde(default)]
    page: PageRequest,
}

#[derive(Default, Deserialize, ToSchema)]
struct PageRequest {
    /// The `next_token` of the page before. The rest of the request must be the same.
    #[serde(alias = "next_token")]
    token: Option<String>,
    /// At most 1,000, which is also the default.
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
        let Search { subject, action, resource, page } = search;
        let digest = sha256_hex(format!("{what} {subject:?} {action:?} {resource:?}"));
        let mut pager = Self { search: digest, after: None, limit: page.limit.unwrap_or(MAX_PAGE).min(MAX_PAGE) };
        if let Some(token) = page.token.as_deref().filter(|token| !token.is_empty()) {
            let decoded = URL_SAFE_NO_PAD.decode(token).ok().and_then(|json| serde_json::from_slice(&json).ok());
            let fits = |(search, _, limit): &(String, _, usize)| {
                *search == pager.search && page.limit.is_none_or(|_| *limit == pager.limit)
            };
            let foreign = || Error { kind: Kind::Malformed, ..Error::invalid("page.token", text!("bad-page-token")) };
            (_, pager.after, pager.limit) = decoded.filter(fits).ok_or_else(foreign)?;
        }
        Ok(Self { limit: pager.limit.min(MAX_PAGE), ..pager })
    }

    /// Takes ordered candidates until the page is full, and looks one further to know whether it is the last.
    fn fill<T>(self, candidates: Vec<Position>, permitted: impl Fn(&str) -> Result<Option<T>>) -> Result<Found<T>> {
        let (mut results, mut last, mut next_token) = (Vec::new(), self.after.clone(), String::new());
        for position in candidates.into_iter().filter(|position| Some(position) > self.after.as_ref()) {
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
    let action = search.action.ok_or_else(|| missing("action"))?;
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
            && let Verdict::Permit { distance } = asker.ask(&principal, &action.name, &search.resource)?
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
    let Search { subject, action, resource, .. } = search;
    let action = action.ok_or_else(|| missing("action"))?;
    let Some(principal) = asker.principal(&subject).await? else { return ok(pager.fill(Vec::new(), |_| Ok(None))) };
    let keys = match resource.r#type.as_str() {
        FIRM => vec![(0, asker.firm_id.to_string())],
        kind => principal.model.units.of_kind(kind).map(|unit| (0, unit.key.clone())).collect(),
    };
    let permitted = move |key: &str| {
        let unit = Entity { id: Some(key.to_owned()), ..resource.clone() };
        Ok(matches!(asker.ask(&principal, &action.name, &unit)?, Verdict::Permit { .. })
            .then(|| Named { r#type: unit.r#type, id: key.to_owned() }))
    };
    ok(off_thread(pager, keys, permitted).await)
}

/// What a person may do here
#[utoipa::path(
    post, path = "/access/v1/search/action", request_body = Search,
    responses((status = OK, body = Found<Action>))
)]
pub async fn search_actions(asker: Asker, Message(search): Message<Search>) -> Answer<Found<Action>> {
    let pager = Pager::new("action", &search)?;
    search.resource.id("resource")?;
    let Some(principal) = asker.principal(&search.subject).await? else {
        return ok(pager.fill(Vec::new(), |_| Ok(None)));
    };
    let names = principal.model.definitions.capabilities.keys().map(|name| (0, name.clone())).collect();
    let permitted = move |name: &str| {
        let verdict = asker.ask(&principal, name, &search.resource)?;
        Ok(matches!(verdict, Verdict::Permit { .. }).then(|| Action { name: name.to_owned() }))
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
