//! AuthZEN's subject, action and resource. As its specification asks, unknown fields are ignored.

use cba_directory::Result;
use serde::Deserialize;
use utoipa::ToSchema;

use super::{message::missing, properties::Properties};

pub const USER: &str = "user";
pub const FIRM: &str = "firm";

#[derive(Clone, Debug, Deserialize, ToSchema)]
#[schema(as = AuthzenEntity)]
pub struct Entity {
    /// For a subject, `user`. For a resource, a unit's kind or `firm`.
    pub r#type: String,
    /// A username, a unit's key, or the firm's id. A search leaves it out for what it looks for.
    pub id: Option<String>,
    /// Free-form. Of a resource, `amount`, `currency`, `owner`, `team` and `public` describe the row that is asked about.
    #[schema(value_type = Option<Object>)]
    pub properties: Option<Properties>,
}

#[derive(Clone, Debug, Deserialize, ToSchema)]
#[schema(as = AuthzenAction)]
pub struct Action {
    /// A capability.
    pub name: String,
    /// Free-form.
    #[schema(value_type = Option<Object>)]
    pub properties: Option<Properties>,
}

impl Entity {
    pub fn id(&self, field: &str) -> Result<&str> {
        self.id.as_deref().ok_or_else(|| missing(&format!("{field}.id")))
    }
}
