//! A policy's numbered versions: each a module, with its settings.

use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{Policy, load, load_all, modules, save};
use crate::{
    Actor, Directory, Page, Paging, Result, Time,
    base::{fields::Faults, secrets::sha256_hex},
    changes::{Change, audit::Entry},
    live::Topic,
    store::{Conn, Json, Sql},
};

const SHIPPED_NAME: &str = "rbac";
/// Of each policy. Older ones stay only while they are in use, or if they came with a gateway.
const VERSIONS_KEPT: i64 = 50;

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct PolicyVersion {
    pub name: String,
    pub version: i64,
    pub sha256: String,
    /// In bytes.
    pub size: i64,
    /// Whether it came with the gateway.
    pub shipped: bool,
    /// Such as `rules`, if its module is one that a gateway shipped.
    pub module_name: Option<String>,
    /// `null` for a module that takes none.
    #[schema(value_type = Option<Value>)]
    pub settings: Option<Json<Value>>,
    pub created_at: Time,
    pub created_by: String,
    /// Stays right after a rename. `null` for the gateway itself, and where the account is hidden or not known.
    pub created_by_id: Option<Uuid>,
}

/// A module and settings that the caller has checked together.
#[derive(Default)]
pub struct NewVersion<'a> {
    pub module: &'a [u8],
    pub module_name: Option<&'a str>,
    pub settings_schema: Option<&'a Value>,
    pub settings: Option<Value>,
}

impl PolicyVersion {
    pub fn settings(&self) -> Option<&Value> {
        self.settings.as_deref()
    }
}

pub(super) fn versions_of(name: &str) -> Sql {
    sql!(
        "SELECT name, version, sha256, size, shipped, module_name, settings, created_at, created_by, created_by_id
         FROM cba_policy_versions WHERE name = $1",
        name
    )
}

impl Directory {
    /// Newest first.
    pub async fn policy_versions(&self, actor: &Actor, name: &str, paging: &Paging) -> Result<Page<PolicyVersion>> {
        self.policy(actor, name).await?;
        versions_of(name).page(&mut self.read().await?, "version DESC", paging).await
    }

    pub async fn policy_version(&self, actor: &Actor, name: &str, version: i64) -> Result<PolicyVersion> {
        actor.require_csa()?;
        versions_of(name).push(" AND version = ?", version).one(&mut self.read().await?).await
    }

    /// It activates nothing.
    pub async fn add_policy_version(&self, actor: &Actor, name: &str, new: NewVersion<'_>) -> Result<PolicyVersion> {
        actor.require_csa()?;
        let mut faults = Faults::default();
        faults.key("name", name);
        faults.finish()?;
        let mut change = self.change(actor).await?;
        let version = add_version(&mut change, name, new, false).await?;
        change.commit().await.map(|()| version)
    }

    /// Offers this build's `rbac`. It takes over only from an earlier shipped one, never from an operator's choice.
    pub async fn install_shipped_policy(&self, module: &[u8]) -> Result<()> {
        // Asked before the change too, so that a start with nothing to install writes nothing.
        let digest = sha256_hex(module);
        if !is_wanted(&mut self.read().await?, &digest).await? {
            return Ok(());
        }
        let system = Actor::system();
        let mut change = self.change(&system).await?;
        if !is_wanted(&mut change.conn, &digest).await? {
            return Ok(());
        }
        let policies = load_all(&mut change.conn).await?;
        let versions: Vec<PolicyVersion> = versions_of(SHIPPED_NAME).then(" AND shipped").all(&mut change.conn).await?;
        let new = NewVersion { module, module_name: Some(SHIPPED_NAME), ..Default::default() };
        let added = add_version(&mut change, SHIPPED_NAME, new, true).await?;
        let old = load(&mut change.conn, SHIPPED_NAME).await?;
        let active_version = Some(added.version);
        if policies.is_empty() {
            let first = sql!("UPDATE cba_policies SET is_primary = TRUE, active_version = $1", active_version);
            first.run(&mut change.conn).await?;
        } else if versions.iter().any(|version| Some(version.version) == old.active_version) {
            save(&mut change, "POLICY_ACTIVATED", &old, Policy { active_version, ..old.clone() }).await?;
        }
        change.commit().await
    }
}

/// Not if this `rbac` is stored already, nor if the operator has removed the policy.
async fn is_wanted(conn: &mut Conn, digest: &str) -> Result<bool> {
    let has_policies = !load_all(conn).await?.is_empty();
    let shipped: Vec<PolicyVersion> = versions_of(SHIPPED_NAME).then(" AND shipped").all(conn).await?;
    let removed_by_operator = has_policies && shipped.is_empty();
    Ok(!removed_by_operator && shipped.iter().all(|version| version.sha256 != digest))
}

async fn add_version(change: &mut Change<'_>, name: &str, new: NewVersion<'_>, shipped: bool) -> Result<PolicyVersion> {
    let conn = &mut change.conn;
    sql!("INSERT INTO cba_policies (name, is_primary) VALUES ($1, FALSE) ON CONFLICT DO NOTHING", name)
        .run(conn)
        .await?;
    let policy = load(conn, name).await?;
    let version = policy.latest_version + 1;
    let in_use = [policy.active_version, policy.shadow_version, policy.previous_version].map(Option::unwrap_or_default);
    let old = sql!(
        "DELETE FROM cba_policy_versions WHERE name = $1 AND version <= $2 AND NOT shipped AND version NOT IN ",
        name,
        version - VERSIONS_KEPT
    );
    old.list(in_use).run(conn).await?;
    let sha256 = sha256_hex(new.module);
    if !shipped {
        modules::store(conn, &sha256, new.module, new.settings_schema).await?;
    }
    let (in_row, settings) = (if shipped { new.module } else { &[] }, new.settings.map(Json));
    let insert = sql!(
        "INSERT INTO cba_policy_versions
             (name, version, sha256, size, shipped, module_name, settings, created_at, created_by, created_by_id, module)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)
         RETURNING name, version, sha256, size, shipped, module_name, settings, created_at, created_by, created_by_id",
        name,
        version,
        sha256,
        new.module.len() as i64,
        shipped,
        new.module_name,
        settings,
        change.now,
        change.actor.name,
        change.actor.account_id(),
        in_row
    );
    let version: PolicyVersion = insert.one(conn).await?;
    modules::delete_unused(conn).await?;
    change.audit(Entry::on("POLICY_UPLOADED", "policy", name, name).after(&version));
    change.touch(Topic::Policies);
    Ok(version)
}
