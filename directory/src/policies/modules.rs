//! Modules, each stored once by its digest.
//!
//! Release 0.1.0 keeps a module in its version's row, and may still be serving while this one starts. So what it
//! stored stays there, and the shipped `rbac` goes there too.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use crate::{
    Actor, Directory, Error, Result,
    store::{Conn, Json},
};

#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct PolicyModule {
    /// Of a module that this gateway ships.
    pub name: Option<String>,
    pub sha256: String,
    /// In bytes.
    pub size: i64,
    /// JSON Schema. `null` for a module that takes no settings.
    pub settings_schema: Option<Value>,
    /// The policies that have a version made from it.
    pub policies: Vec<String>,
}

#[derive(sqlx::FromRow)]
struct Use {
    sha256: String,
    size: i64,
    name: String,
    settings_schema: Option<Json<Value>>,
}

impl Directory {
    pub async fn policy_module(&self, actor: &Actor, sha256: &str) -> Result<Vec<u8>> {
        actor.require_csa()?;
        let module = sql!(
            "SELECT module FROM cba_policy_modules WHERE sha256 = $1
             UNION ALL SELECT module FROM cba_policy_versions WHERE sha256 = $1 AND LENGTH(module) > 0 LIMIT 1",
            sha256
        );
        module.values::<Vec<u8>>(&mut self.read().await?).await?.pop().ok_or_else(Error::not_found)
    }

    pub async fn settings_schema(&self, actor: &Actor, sha256: &str) -> Result<Value> {
        actor.require_csa()?;
        let schema = sql!(
            "SELECT settings_schema FROM cba_policy_modules WHERE sha256 = $1 AND settings_schema IS NOT NULL",
            sha256
        );
        Ok(schema.value::<Json<Value>>(&mut self.read().await?).await?.0)
    }

    pub async fn stored_modules(&self, actor: &Actor) -> Result<Vec<PolicyModule>> {
        actor.require_csa()?;
        let uses = sql!(
            "SELECT DISTINCT v.sha256, v.size, v.name, m.settings_schema
             FROM cba_policy_versions v LEFT JOIN cba_policy_modules m ON m.sha256 = v.sha256 ORDER BY v.name"
        );
        let mut modules = BTreeMap::new();
        for Use { sha256, size, name, settings_schema } in uses.all(&mut self.read().await?).await? {
            let settings_schema = settings_schema.map(|schema| schema.0);
            let unused =
                PolicyModule { name: None, sha256: sha256.clone(), size, settings_schema, policies: Vec::new() };
            modules.entry(sha256).or_insert(unused).policies.push(name);
        }
        Ok(modules.into_values().collect())
    }
}

pub(super) async fn store(conn: &mut Conn, sha256: &str, module: &[u8], schema: Option<&Value>) -> Result<()> {
    if !sql!("SELECT 1 FROM cba_policy_modules WHERE sha256 = $1", sha256).exists(conn).await? {
        let schema = schema.map(Json);
        sql!(
            "INSERT INTO cba_policy_modules (sha256, settings_schema, module) VALUES ($1, $2, $3)",
            sha256,
            schema,
            module
        )
        .run(conn)
        .await?;
    }
    Ok(())
}

pub(super) async fn delete_unused(conn: &mut Conn) -> Result<()> {
    sql!("DELETE FROM cba_policy_modules WHERE sha256 NOT IN (SELECT sha256 FROM cba_policy_versions)")
        .run(conn)
        .await?;
    Ok(())
}
