//! `/`: the task list as a page.

use askama::Template;
use axum::{
    extract::State,
    http::{
        HeaderMap, StatusCode,
        header::{ACCEPT_LANGUAGE, CACHE_CONTROL, CONTENT_SECURITY_POLICY},
    },
    response::{Html, IntoResponse},
};

use crate::{
    LOCATIONS, Service,
    context::Context,
    failure::Failure,
    tasks::{self, Task},
};

const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'self'; frame-ancestors 'none'";

#[derive(Template)]
#[template(path = "tasks.html")]
struct Page {
    context: Context,
    tasks: Vec<Task>,
    english: bool,
}

impl Page {
    fn say(&self, serbian: &'static str, english: &'static str) -> &'static str {
        if self.english { english } else { serbian }
    }

    fn status(&self, task: &Task) -> &'static str {
        match task.status.as_str() {
            "open" => self.say("Otvoreno", "Open"),
            "started" => self.say("U toku", "In progress"),
            _ => self.say("Završeno", "Done"),
        }
    }

    fn location<'a>(&self, task: &'a Task) -> &'a str {
        LOCATIONS.iter().find(|(key, _)| *key == task.location).map_or(&task.location, |(_, name)| name)
    }

    /// The route and label of the button on a task. The gateway decides whether pressing it is allowed.
    fn next_step(&self, task: &Task) -> Option<(&'static str, &'static str)> {
        let is_manager = self.context.roles.iter().any(|role| role == "menadzer");
        match task.status.as_str() {
            _ if task.owner.is_none() && is_manager => Some(("assign", self.say("Preuzmi", "Take over"))),
            "done" if is_manager => Some(("reopen", self.say("Otvori ponovo", "Reopen"))),
            _ if task.owner.is_none() || task.owner != self.context.korid => None,
            "open" => Some(("start", self.say("Započni", "Start"))),
            "started" => Some(("complete", self.say("Završi", "Complete"))),
            _ => None,
        }
    }
}

pub(crate) async fn show(
    State(service): State<Service>,
    context: Context,
    headers: HeaderMap,
) -> Result<impl IntoResponse, Failure> {
    let tasks = tasks::visible(&service, &context).await?;
    let english = headers.get(ACCEPT_LANGUAGE).is_some_and(|languages| languages.as_bytes().starts_with(b"en"));
    let html = Page { context, tasks, english }.render();
    let html = html.map_err(|_| Failure(StatusCode::INTERNAL_SERVER_ERROR, "The page could not be made"))?;
    Ok(([(CONTENT_SECURITY_POLICY, POLICY), (CACHE_CONTROL, "no-store")], Html(html)))
}
