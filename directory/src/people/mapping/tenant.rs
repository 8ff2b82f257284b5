//! Reads a firm's users from its own database, with the operator's URL template and query.

use std::time::Duration;

use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    Actor, Directory, Error, Result,
    store::{Conn, Sql},
};

const TIMEOUT: Duration = Duration::from_secs(15);

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct FirmUser {
    pub korid: i64,
    pub username: Option<String>,
    pub email: Option<String>,
    pub profile_id: Option<i64>,
}

impl FirmUser {
    pub(super) fn words(&self) -> String {
        format!(
            "{} {} {}",
            self.korid,
            self.username.as_deref().unwrap_or_default(),
            self.email.as_deref().unwrap_or_default()
        )
    }
}

impl Directory {
    /// `None` when the settings or the firm's record do not say where its database is.
    pub(crate) async fn firm_users(&self, actor: &Actor, firm_id: i64) -> Result<Option<Vec<FirmUser>>> {
        actor.require_firm_admin(&mut self.read().await?, firm_id).await?;
        let firm = self.live_firm(firm_id).await?.ok_or_else(Error::not_found)?;
        let tenants = &self.settings().tenants;
        let (Some(template), Some(query), Some(database)) =
            (&tenants.database_url, &tenants.users_query, &firm.record.database)
        else {
            return Ok(None);
        };
        let failure =
            match tokio::time::timeout(TIMEOUT, read(&template.0.replace("{database}", database), query)).await {
                Ok(Ok(users)) => return Ok(Some(users)),
                Ok(Err(cause)) => cause.to_string(),
                Err(elapsed) => elapsed.to_string(),
            };
        // The cause may name hosts and tables, which are the operator's business.
        tracing::warn!(firm_id, cause = failure, "cannot read the firm's users");
        Err(Error::unavailable("firm_database_unavailable", text!("firm-database-unavailable")))
    }
}

async fn read(url: &str, query: &str) -> sqlx::Result<Vec<FirmUser>> {
    // Cast, because firms' tables use every width of integer and padded text.
    let query = format!(
        "SELECT CAST(korid AS BIGINT) AS korid, TRIM(CAST(username AS TEXT)) AS username, TRIM(CAST(email AS TEXT)) AS email,
                CAST(profile_id AS BIGINT) AS profile_id FROM ({}\n) firm_users WHERE korid IS NOT NULL ORDER BY 1",
        query.trim().trim_end_matches(';')
    );
    Sql::configured(query).fetch(&mut Conn::tenant(url).await?).await?.records()
}
