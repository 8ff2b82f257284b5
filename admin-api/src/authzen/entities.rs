//! AuthZEN's subject, action and resource. As its specification asks, unknown fields are ignored.

use axum::{
    extract::{FromRequest, Request},
    http::StatusCode,
};
use cba_directory::{Error, Kind, Result, access::routes::parse_amount, text};
use cba_policy_sdk::{self as sdk, Amount};
use cba_web::{
    App,
    api::{Json, Problem},
};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::value::RawValue;
use utoipa::ToSchema;

pub const USER: &str = "user";
pub const FIRM: &str = "firm";

#[derive(Clone, Debug, Deserialize, ToSchema)]
#[schema(as = AuthzenEntity)]
pub struct Entity {
    /// For a subject, `user`. For a resource, a unit's kind or `firm`.
    pub r#type: String,
    /// A username, a unit's key, or the firm's id. A search leaves it out for what it looks for.
    pub id: Option<String>,
    pub properties: Option<Properties>,
}

/// What is known of the one row that a service asks about.
#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[schema(as = AuthzenProperties)]
pub struct Properties {
    /// A number, or a decimal as text.
    #[schema(value_type = Option<Value>)]
    amount: Option<Box<RawValue>>,
    currency: Option<String>,
    /// The owner's `korid`.
    #[schema(value_type = Option<Value>)]
    owner: Option<Box<RawValue>>,
    /// The team's key.
    team: Option<String>,
    /// Whether the row is marked for outsiders.
    public: Option<bool>,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[schema(as = AuthzenAction)]
pub struct Action {
    /// A capability.
    pub name: String,
}

/// A body whose faults are a 400, as AuthZEN asks, where the rest of the API answers 422.
pub struct Message<T>(pub T);

impl Entity {
    pub fn id(&self, field: &str) -> Result<&str> {
        self.id.as_deref().ok_or_else(|| missing(&format!("{field}.id")))
    }

    /// Obligations never apply here, so a `true` leaves nothing unchecked.
    pub fn describe(&self, resource: &mut sdk::Resource) {
        let Some(row) = &self.properties else { return };
        let text = |raw: &RawValue| raw.get().trim_matches('"').to_owned();
        let currency = row.currency.as_deref().map(str::to_ascii_uppercase);
        resource.amount = row.amount.as_deref().map(|amount| Amount { value: parse_amount(&text(amount)), currency });
        resource.owner = row.owner.as_deref().and_then(|owner| text(owner).parse().ok());
        resource.team.clone_from(&row.team);
        resource.public = row.public.unwrap_or(false);
    }
}

pub fn missing(field: &str) -> Error {
    Error { kind: Kind::Malformed, ..Error::invalid(field, text!("required")) }
}

impl<T: DeserializeOwned> FromRequest<App> for Message<T> {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Result<Self, Problem> {
        match Json::from_request(request, app).await {
            Ok(Json(message)) => Ok(Self(message)),
            Err(problem) if problem.error.kind == Kind::Invalid => Err(problem.with_status(StatusCode::BAD_REQUEST)),
            Err(problem) => Err(problem),
        }
    }
}
