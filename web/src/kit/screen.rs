//! Routes a request to its screen, and shows a refused form again with what was typed.

use std::sync::Arc;

use axum::{
    Router,
    body::Body,
    extract::{FromRequestParts, RawPathParams, Request, State},
    response::{IntoResponse, Response},
    routing::{MethodFilter, any, on},
};
use cba_directory::{Error, Kind, Language, Result, Settings};
use futures_util::future::BoxFuture;
use http::header::ACCEPT;

use super::{Input, Outcome, Place, Visit, assets, guard::COOKIE_DAYS};
use crate::{
    App,
    api::{Problem, read_body},
};

/// Posted instead of the form's own button, to have it shown again: after a search in a picker, say.
pub(super) const REFRESH: &str = "_refresh";
const ROOM_FOR_FIELDS: usize = 64 * 1024;

type Handler = fn(Arc<Visit>) -> BoxFuture<'static, Outcome>;
/// The name of a limit on uploads, and its bytes.
type UploadLimit = fn(&Settings) -> (&'static str, usize);

#[derive(Clone, Copy)]
pub struct Screen {
    pub path: &'static str,
    pub show: Handler,
    /// Takes the form that `show` displays.
    pub act: Option<Handler>,
    pub upload: Option<UploadLimit>,
}

/// `screens!(SignedInVisit: "/users" => list; "/users/new" => new_form, create;)`, where `SignedInVisit` or `Visit` says who may come.
#[macro_export]
macro_rules! screens {
    ($context:ty: $($path:literal => $show:path $(, $act:path $(, $upload:path)?)?;)+) => {
        vec![$($crate::kit::Screen {
            path: $path,
            show: $crate::screens!(@handler $context, $show),
            act: $crate::screens!(@optional $($crate::screens!(@handler $context, $act))?),
            upload: $crate::screens!(@optional $($($upload)?)?),
        }),+]
    };
    (@handler $context:ty, $handler:path) => {
        |visit| Box::pin(async move { let context = <$context>::of(visit)?; $handler(&context).await })
    };
    (@optional) => { None };
    (@optional $value:expr) => { Some($value) };
}

/// The screens beneath the place's root, with the stylesheet and the script.
pub fn router(place: &'static dyn Place, screens: impl IntoIterator<Item = Screen>) -> Router<App> {
    let unknown = any(move |State(app): State<App>, request: Request| not_found(app, place, request));
    let common = assets::routes(place.root()).route(&format!("{}/{{*unknown}}", place.root()), unknown);
    screens.into_iter().fold(common, |router, screen| {
        let methods = if screen.act.is_some() { MethodFilter::GET.or(MethodFilter::POST) } else { MethodFilter::GET };
        let handler = move |State(app): State<App>, request: Request| serve(app, place, screen, request);
        router.route(&format!("{}{}", place.root(), screen.path), on(methods, handler))
    })
}

/// A page for a browser, and a problem document for a program.
async fn not_found(app: App, place: &'static dyn Place, request: Request) -> Response {
    let wants_page = request.headers().get(ACCEPT).is_some_and(|accept| accept.as_bytes().starts_with(b"text/html"));
    if !wants_page {
        return Problem::from(Error::not_found()).into_response();
    }
    let screen = Screen { path: "", show: |_| Box::pin(async { Err(Error::not_found()) }), act: None, upload: None };
    serve(app, place, screen, request).await
}

async fn serve(app: App, place: &'static dyn Place, screen: Screen, request: Request) -> Response {
    let (mut parts, body) = request.into_parts();
    let parameters = RawPathParams::from_request_parts(&mut parts, &()).await;
    let mut visit = Visit::new(app, parts, place);
    visit.parameters = parameters.iter().flatten().map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
    visit.query = Input::from_encoded(visit.request.uri.query().unwrap_or_default().as_bytes());
    if let Some(language) = Language::negotiate(visit.query.raw("language")) {
        visit.language = language;
        visit.set_cookie("language", language.tag(), Some(COOKIE_DAYS));
    }

    let received = receive(&mut visit, screen, body).await;
    let visit = Arc::new(visit);
    let outcome = match received {
        Ok(()) => run(&visit, screen).await,
        Err(error) => Err(error),
    };
    visit.respond(outcome)
}

async fn receive(visit: &mut Visit, screen: Screen, body: Body) -> Result<()> {
    if visit.is_posted() {
        visit.require_own_page()?;
    }
    visit.who = visit.place.identify(visit).await;
    if !visit.is_posted() {
        return Ok(());
    }
    let body = match screen.upload {
        Some(limit) => {
            visit.who()?;
            let (name, max) = limit(visit.directory.settings());
            // A file that is carried from a preview comes back in Base64.
            let body = read_body(body, name, max / 3 * 4 + ROOM_FOR_FIELDS).await;
            body.map_err(|error| if error.kind == Kind::TooLarge { Error::too_large(name, max) } else { error })?
        }
        None => visit.app.json_body(body).await?,
    };
    visit.posted = Input::from_body(visit.header("content-type").unwrap_or_default(), body).await?;
    visit.require_form_token()
}

async fn run(visit: &Arc<Visit>, screen: Screen) -> Outcome {
    if let Some(act) = screen.act.filter(|_| visit.is_posted() && !visit.posted.has(REFRESH)) {
        match act(visit.clone()).await {
            Err(error) if error.kind != Kind::NotFound => drop(visit.refusal.set(error)),
            outcome => return outcome,
        }
    }
    (screen.show)(visit.clone()).await
}
