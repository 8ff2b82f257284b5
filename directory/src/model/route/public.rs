//! The paths of a firm that need no sign-in.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Router, Rule, path::RequestPath};
use crate::Result;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PublicPath {
    /// Or `*`.
    pub method: String,
    /// A template, as in a route rule.
    pub path: String,
}

#[derive(Default)]
pub struct PublicRouter(Router);

impl PublicRouter {
    pub fn new(paths: &[PublicPath]) -> Result<Self> {
        let rule =
            |public: &PublicPath| Rule { method: public.method.clone(), path: public.path.clone(), ..Rule::default() };
        Router::listed_as("publicPaths", &paths.iter().map(rule).collect::<Vec<_>>()).map(Self)
    }

    /// However a service reads the path.
    pub fn covers(&self, method: &str, path: &RequestPath<'_>) -> bool {
        (path.is_as_sent() || !path.plain().has_encoded_slash())
            && path.readings().all(|reading| self.0.find(method, reading).is_some())
    }
}
