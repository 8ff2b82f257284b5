//! Who calls. The directory decides what they may do; these only refuse early, before a body is read.

use std::sync::Arc;

use axum::{
    extract::FromRequestParts,
    http::{HeaderMap, header, request::Parts},
};
use cba_directory::{Actor, Directory, Error, Language, Origin, identity::tokens};

use super::{Problem, language};
use crate::App;

/// Where the request came from, and the language to answer in.
pub struct Client {
    pub origin: Origin,
    pub language: Language,
}

/// An account with a cluster token, or a service key.
pub struct AnyActor(pub Actor);
/// An account with a cluster token.
pub struct Person(pub Actor);
/// A CSA or a CGA.
pub struct Admin(pub Actor);
pub struct Csa(pub Actor);

/// Among a request's extensions, gives its actor a precondition.
#[derive(Clone)]
pub struct Condition(pub Arc<Impose>);
type Impose = dyn Fn(&Directory, &Actor) -> Actor + Send + Sync;

pub fn bearer_token(headers: &HeaderMap) -> Result<&str, Error> {
    let value = headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
    value
        .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer"))
        .map(|(_, token)| token.trim())
        .ok_or_else(tokens::missing)
}

impl FromRequestParts<App> for Client {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Problem> {
        let origin = parts.extensions.get::<Origin>().cloned().unwrap_or_default();
        Ok(Self { origin, language: language(&parts.headers, app.directory.settings().language) })
    }
}

macro_rules! actor_extractor {
    ($name:ident, $check:expr) => {
        impl FromRequestParts<App> for $name {
            type Rejection = Problem;

            async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Problem> {
                let actor = authenticate(parts, app).await?;
                let check: fn(&Actor) -> Result<(), Error> = $check;
                Ok(check(&actor).map(|()| Self(actor))?)
            }
        }
    };
}
actor_extractor!(AnyActor, |_| Ok(()));
actor_extractor!(Person, Actor::require_person);
actor_extractor!(Admin, Actor::require_admin);
actor_extractor!(Csa, Actor::require_csa);

async fn authenticate(parts: &mut Parts, app: &App) -> Result<Actor, Problem> {
    let Client { origin, language } = Client::from_request_parts(parts, app).await?;
    let mut actor = app.directory.authenticate_actor(bearer_token(&parts.headers)?, &origin).await?;
    app.directory.require_fresh()?;
    actor.language = language;
    if let Some(Condition(impose)) = parts.extensions.get() {
        actor = impose(&app.directory, &actor);
    }
    Ok(actor)
}
