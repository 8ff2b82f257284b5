//! Stored policies: their versions, and which of them decide for which firms. Running them is not done here.

pub(crate) mod attempts;
mod decisions;
mod modules;
mod obligations;
mod versions;

pub use attempts::{Attempt, Sample, SampleFilter};
pub use decisions::{DecisionFilter, DecisionKind, DecisionRecord, NewDecision, PolicyAnswer};
pub use modules::PolicyModule;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
pub use versions::{NewVersion, PolicyVersion};

use crate::{
    Actor, Directory, Error, Kind, Page, Paging, Result,
    base::fields::{Faults, distinct, nullable, patch},
    changes::{Change, audit::Entry},
    live::Topic,
    store::{Conn, Json},
};

/// In `previous_version`: a rollback leads to no active version.
const NONE_ACTIVE: i64 = 0;
/// It allows whatever no rule names, so it never stands in for a policy that grants.
const RULES_MODULE: &str = "rules";

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct Policy {
    pub name: String,
    /// A primary policy grants; the others only restrict.
    #[sqlx(rename = "is_primary")]
    pub primary: bool,
    /// `null` means every firm.
    #[schema(value_type = Option<Vec<i64>>)]
    pub firm_ids: Option<Json<Vec<i64>>>,
    pub active_version: Option<i64>,
    pub shadow_version: Option<i64>,
    /// Where a rollback leads: 0 for no active version, `null` for nowhere.
    pub previous_version: Option<i64>,
    pub latest_version: i64,
}

/// An absent field stays as it is.
#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct PolicyPatch {
    #[serde(default, deserialize_with = "nullable")]
    pub active_version: Option<Option<i64>>,
    #[serde(default, deserialize_with = "nullable")]
    pub shadow_version: Option<Option<i64>>,
    pub primary: Option<bool>,
    /// `null` means every firm.
    #[serde(default, deserialize_with = "nullable")]
    pub firm_ids: Option<Option<Vec<i64>>>,
}

impl Policy {
    pub fn is_bound_to(&self, firm_id: i64) -> bool {
        self.firm_ids.as_ref().is_none_or(|ids| ids.contains(&firm_id))
    }
}

const SELECT: &str = "SELECT name, is_primary, firm_ids, active_version, shadow_version, previous_version,
    COALESCE((SELECT MAX(version) FROM cba_policy_versions v WHERE v.name = p.name), 0) AS latest_version FROM cba_policies p";

impl Directory {
    /// Primary policies first.
    pub async fn all_policies(&self) -> Result<Vec<Policy>> {
        load_all(&mut self.read().await?).await
    }

    pub async fn policies(&self, actor: &Actor, paging: &Paging) -> Result<Page<Policy>> {
        actor.require_csa()?;
        paging.apply(self.all_policies().await?, |policy| policy.name.clone())
    }

    pub async fn policy(&self, actor: &Actor, name: &str) -> Result<Policy> {
        actor.require_csa()?;
        load(&mut self.read().await?, name).await
    }

    pub async fn update_policy(&self, actor: &Actor, name: &str, patch: PolicyPatch) -> Result<Policy> {
        let (mut change, old) = self.change_policy(actor, name).await?;
        let mut policy = old.clone();
        policy.firm_ids = patch.firm_ids.map_or(policy.firm_ids, |ids| ids.map(|ids| Json(distinct(&ids))));
        patch!(policy, patch: active_version, shadow_version, primary);
        let mut faults = Faults::default();
        for (field, version) in [("activeVersion", policy.active_version), ("shadowVersion", policy.shadow_version)] {
            if let Some(version) = version
                && !versions::versions_of(name).push(" AND version = ?", version).exists(&mut change.conn).await?
            {
                faults.add(field, text!("unknown-version", version = version));
            }
        }
        let cluster = self.cluster();
        for id in policy.firm_ids.iter().flat_map(|ids| ids.iter()).filter(|id| !cluster.firms.contains_key(id)) {
            faults.add("firmIds", text!("unknown-firm", id = id));
        }
        faults.finish()?;
        let action = if policy.active_version != old.active_version {
            "POLICY_ACTIVATED"
        } else if policy.shadow_version != old.shadow_version {
            "POLICY_SHADOWED"
        } else {
            "POLICY_UPDATED"
        };
        let policy = save(&mut change, action, &old, policy).await?;
        self.commit_policies(change).await.map(|()| policy)
    }

    /// Makes the version that was active before the last switch active again.
    pub async fn roll_back_policy(&self, actor: &Actor, name: &str) -> Result<Policy> {
        let (mut change, old) = self.change_policy(actor, name).await?;
        let nowhere = || Error::new(Kind::Conflict, "nothing_to_roll_back", text!("nothing-to-roll-back"));
        let active_version = Some(old.previous_version.ok_or_else(nowhere)?).filter(|version| *version != NONE_ACTIVE);
        let policy = save(&mut change, "POLICY_ROLLED_BACK", &old, Policy { active_version, ..old.clone() }).await?;
        self.commit_policies(change).await.map(|()| policy)
    }

    pub async fn delete_policy(&self, actor: &Actor, name: &str) -> Result<()> {
        let (mut change, old) = self.change_policy(actor, name).await?;
        sql!("DELETE FROM cba_policies WHERE name = $1", name).run(&mut change.conn).await?;
        modules::delete_unused(&mut change.conn).await?;
        change.audit(Entry::on("POLICY_DELETED", "policy", name, name).before(&old));
        self.commit_policies(change).await
    }

    async fn change_policy<'a>(&'a self, actor: &'a Actor, name: &str) -> Result<(Change<'a>, Policy)> {
        actor.require_csa()?;
        let mut change = self.change(actor).await?;
        let policy = load(&mut change.conn, name).await?;
        Ok((change, policy))
    }

    async fn commit_policies(&self, mut change: Change<'_>) -> Result<()> {
        let active: Vec<_> = self.cluster().firms.values().filter(|f| f.record.active).map(|f| f.record.id).collect();
        require_primaries(&mut change.conn, active).await?;
        change.touch(Topic::Policies);
        change.commit().await
    }
}

async fn load(conn: &mut Conn, name: &str) -> Result<Policy> {
    sql!(SELECT).push(" WHERE name = ?", name).one(conn).await
}

async fn load_all(conn: &mut Conn) -> Result<Vec<Policy>> {
    sql!(SELECT).then(" ORDER BY is_primary DESC, name").all(conn).await
}

async fn save(change: &mut Change<'_>, action: &'static str, old: &Policy, mut policy: Policy) -> Result<Policy> {
    if policy.active_version != old.active_version {
        policy.previous_version = Some(old.active_version.unwrap_or(NONE_ACTIVE));
        // A version cannot disagree with itself, so its shadow ends when it takes over.
        policy.shadow_version = policy.shadow_version.filter(|shadow| Some(*shadow) != policy.active_version);
    }
    let update = sql!(
        "UPDATE cba_policies SET is_primary = $2, firm_ids = $3, active_version = $4, shadow_version = $5,
                previous_version = $6 WHERE name = $1",
        policy.name,
        policy.primary,
        policy.firm_ids,
        policy.active_version,
        policy.shadow_version,
        policy.previous_version
    );
    change.audit(Entry::on(action, "policy", &policy.name, &policy.name).changed(old, &policy));
    update.run(&mut change.conn).await.map(|_| policy)
}

/// Without a primary policy nothing would grant, and the others' silence would read as consent.
pub(crate) async fn require_primaries(conn: &mut Conn, firm_ids: impl IntoIterator<Item = i64>) -> Result<()> {
    let policies = load_all(conn).await?;
    let primaries: Vec<_> =
        policies.iter().filter(|policy| policy.primary && policy.active_version.is_some()).collect();
    let made_of_rules = sql!(
        "SELECT p.name FROM cba_policies p
         JOIN cba_policy_versions v ON v.name = p.name AND v.version = p.active_version WHERE v.module_name = $1",
        RULES_MODULE
    );
    let made_of_rules = made_of_rules.values::<String>(conn).await?;
    let has_grantor =
        |id: i64| primaries.iter().any(|policy| policy.is_bound_to(id) && !made_of_rules.contains(&policy.name));
    let Some(id) = firm_ids.into_iter().filter(|id| !has_grantor(*id)).min() else { return Ok(()) };
    let name = sql!("SELECT name FROM cba_firms WHERE firid = $1", id).values::<String>(conn).await?.pop();
    let firm = name.unwrap_or_else(|| id.to_string());
    let detail = if primaries.iter().any(|policy| policy.is_bound_to(id)) {
        text!("only-rules-are-primary", firm = firm)
    } else {
        text!("no-primary-policy", firm = firm)
    };
    Err(Error::new(Kind::Conflict, "no_primary_policy", detail))
}
