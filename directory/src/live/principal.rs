//! Gathers the facts about one subject in one firm. It decides nothing but membership.

use std::{borrow::Cow, collections::BTreeMap, sync::Arc, time::Duration};

use cba_policy_sdk as sdk;
use serde::Serialize;
use serde_json::value::RawValue;
use uuid::Uuid;

use super::{Definitions, FirmModel, LiveFirm, Stamp, grant_facts::facts_for};
use crate::{
    Directory, Result,
    model::{
        account::{RoleType, Status},
        unit::{UnitGraph, UnitSummary, memberships, team_keys},
    },
    store::Conn,
};

pub type Cache = moka::sync::Cache<(Uuid, i64), Arc<Principal>>;

pub fn cache() -> Cache {
    const BYTES: u64 = 128 << 20;
    let weight = |_: &_, principal: &Arc<Principal>| u32::try_from(principal.weight()).unwrap_or(u32::MAX);
    Cache::builder().max_capacity(BYTES).weigher(weight).time_to_idle(Duration::from_secs(900)).build()
}

/// An account or a service key that is a member of the firm right now.
#[derive(Clone)]
pub struct Principal {
    pub id: Uuid,
    pub firm: Arc<LiveFirm>,
    pub model: Arc<FirmModel>,
    /// Shared by the member's sessions, so its own `authentication` is always `None`.
    pub subject: Arc<sdk::Subject>,
    /// How the session was proved. `None` for a service key, and where there is no session.
    pub authentication: Option<sdk::Authentication>,
    /// For a service that asks for it. Policies do not see it.
    pub email: Option<String>,
    /// `subject` with `authentication`, serialised once for all its decisions.
    pub subject_json: Arc<RawValue>,
    pub stamp: Stamp,
}

impl Principal {
    /// The same member under other definitions, without the database. `subject` is shared unless its roles differ.
    pub fn under(&self, definitions: Arc<Definitions>, stamp: Stamp) -> Result<Self> {
        let mut principal = Self { model: self.model.under(definitions), stamp, ..self.clone() };
        let roles = roles_named(&self.subject.grants, &principal.model);
        if roles != self.subject.roles {
            Arc::make_mut(&mut principal.subject).roles = roles;
            principal.subject_json = as_told(&principal.subject, self.authentication.as_ref())?.into();
        }
        Ok(principal)
    }

    /// Roughly the bytes that it keeps alive.
    pub fn weight(&self) -> usize {
        512 + 4 * self.subject_json.get().len()
    }

    /// The subject as a policy is told of it, in a question about this capability. Where no wildcard gives that, the
    /// wildcards are left out, so that a module which was built before the rule keeps it too.
    pub fn subject_for(&self, capability: &str) -> Cow<'_, RawValue> {
        if !sdk::NAMED_ONLY_CAPABILITIES.contains(&capability) {
            return Cow::Borrowed(&*self.subject_json);
        }
        let mut subject = sdk::Subject::clone(&self.subject);
        let keep_named = |patterns: &mut Vec<String>| patterns.retain(|pattern| !pattern.contains('*'));
        subject.roles.values_mut().for_each(|role| keep_named(&mut role.capabilities));
        for grant in &mut subject.grants {
            keep_named(&mut grant.capabilities);
            grant.source.iter_mut().for_each(|source| keep_named(&mut source.capabilities));
        }
        as_told(&subject, self.authentication.as_ref()).map_or(Cow::Borrowed(RawValue::NULL), Cow::Owned)
    }

    /// The same subject, as one session's policies see it.
    pub(crate) fn in_session(&self, authentication: sdk::Authentication) -> Result<Self> {
        let subject_json = as_told(&self.subject, Some(&authentication))?.into();
        Ok(Self { authentication: Some(authentication), subject_json, ..self.clone() })
    }

    /// The facts about a capability. One that is not defined has none but its key.
    pub fn capability(&self, key: &str) -> sdk::Capability {
        match self.model.definitions.capabilities.get(key) {
            Some(capability) => capability.facts(&self.firm.zone),
            None => sdk::Capability { key: key.to_owned(), ..Default::default() },
        }
    }
}

pub(super) fn as_told(
    subject: &sdk::Subject,
    authentication: Option<&sdk::Authentication>,
) -> serde_json::Result<Box<RawValue>> {
    #[derive(Serialize)]
    struct InSession<'a> {
        #[serde(flatten)]
        subject: &'a sdk::Subject,
        #[serde(skip_serializing_if = "Option::is_none")]
        authentication: Option<&'a sdk::Authentication>,
    }
    serde_json::value::to_raw_value(&InSession { subject, authentication })
}

/// A subject before its grants and units are read. Most accounts have only a profile, and are spared both queries.
struct Identified {
    subject: sdk::Subject,
    email: Option<String>,
    may_have_grants: bool,
    is_in_units: bool,
}

#[derive(sqlx::FromRow)]
struct Member {
    username: String,
    email: Option<String>,
    role_type: RoleType,
    status: Status,
    korid: Option<i64>,
    profile_id: Option<i64>,
    reaches: bool,
    has_own_grants: bool,
    is_in_units: bool,
}

impl Directory {
    /// Each keeps alive the units of its firm as they were, which its weight does not count.
    pub fn forget_stale_principals(&self) {
        let cache = &self.0.live.principals;
        let stale = cache.iter().filter(|(key, principal)| principal.stamp != self.stamp(key.0, key.1));
        stale.for_each(|(key, _)| cache.invalidate(&*key));
        cache.run_pending_tasks();
    }

    /// `None` unless the firm is active and the subject belongs to it.
    pub async fn principal(&self, subject_id: Uuid, firm_id: i64) -> Result<Option<Arc<Principal>>> {
        let stamp = self.stamp(subject_id, firm_id);
        let cache = &self.0.live.principals;
        if let Some(mut cached) = cache.get(&(subject_id, firm_id)).filter(|cached| cached.stamp.has_records_of(stamp))
        {
            if cached.stamp != stamp {
                cached = Arc::new(cached.under(self.definitions(), stamp)?);
                cache.insert((subject_id, firm_id), cached.clone());
            }
            return Ok(Some(cached));
        }
        let Some(firm) = self.live_firm(firm_id).await?.filter(|firm| firm.record.active) else { return Ok(None) };
        let model = self.firm_model(firm_id).await?;
        let conn = &mut self.read().await?;
        let Some(identified) = identify(conn, subject_id, firm_id).await? else { return Ok(None) };
        let Identified { mut subject, email, may_have_grants, is_in_units } = identified;

        if may_have_grants {
            subject.grants = facts_for(conn, subject_id, &firm, &model).await?;
        }
        subject.grants.extend(subject.profile_id.and_then(|profile| model.profile_grant(profile)));
        subject.grants.shrink_to_fit();
        subject.roles = roles_named(&subject.grants, &model);
        if is_in_units {
            let units = memberships(conn, subject_id, firm_id).await?;
            subject.teams = team_keys(&units, &model.units);
            subject.units = units.into_iter().filter_map(|unit| with_custom_facts(unit, &model.units)).collect();
        }

        let (subject_json, subject) = (as_told(&subject, None)?.into(), Arc::new(subject));
        let principal = Arc::new(Principal {
            id: subject_id,
            firm,
            model,
            subject,
            authentication: None,
            email,
            subject_json,
            stamp,
        });
        cache.insert((subject_id, firm_id), principal.clone());
        Ok(Some(principal))
    }
}

async fn identify(conn: &mut Conn, id: Uuid, firm_id: i64) -> Result<Option<Identified>> {
    let blank = sdk::Subject { id: id.to_string(), ..Default::default() };
    let account = sql!(
        "SELECT u.username, u.email, u.role_type, u.status, m.korid, m.profile_id,
                EXISTS (SELECT 1 FROM cba_reach r WHERE r.acc_id = $1 AND r.firid = $2) AS reaches,
                EXISTS (SELECT 1 FROM cba_grants g WHERE g.assignee_id = $1 AND g.firid = $2) AS has_own_grants,
                EXISTS (SELECT 1 FROM cba_unit_members n WHERE n.acc_id = $1) AS is_in_units
         FROM cba_users u LEFT JOIN cba_mappings m ON m.acc_id = u.acc_id AND m.firid = $2 WHERE u.acc_id = $1",
        id,
        firm_id
    );
    if let Some(member) = account.optional::<Member>(conn).await? {
        let Member { username, email, role_type, korid, profile_id, is_in_units, .. } = member;
        let belongs = member.status.keeps_sessions() && (member.reaches || role_type == RoleType::Csa);
        let subject = sdk::Subject { username, role_type: role_type.into(), korid, profile_id, ..blank };
        let may_have_grants = member.has_own_grants || is_in_units;
        return Ok(belongs.then_some(Identified { subject, email, may_have_grants, is_in_units }));
    }
    let key =
        sql!("SELECT name FROM cba_service_keys WHERE key_id = $1 AND firid = $2 AND revoked_at IS NULL", id, firm_id);
    let Some(username) = key.values(conn).await?.pop() else { return Ok(None) };
    let subject = sdk::Subject { kind: sdk::SubjectKind::ServiceKey, username, ..blank };
    Ok(Some(Identified { subject, email: None, may_have_grants: true, is_in_units: false }))
}

fn with_custom_facts(unit: UnitSummary, graph: &UnitGraph) -> Option<sdk::Membership> {
    let (attributes, identifiers) = graph.custom_facts(unit.id).filter(|_| !graph.is_stopped(unit.id))?.clone();
    Some(sdk::Membership { kind: unit.kind, key: unit.key, attributes, identifiers })
}

pub(super) fn roles_named(grants: &[sdk::Grant], model: &FirmModel) -> BTreeMap<String, sdk::Role> {
    let mut roles = BTreeMap::new();
    for grant in grants {
        for key in grant.roles.iter().chain(grant.source.iter().flat_map(|source| &source.roles)) {
            if let Some(role) = model.role(key).filter(|role| role.definition.active && !roles.contains_key(key)) {
                roles.insert(key.clone(), model.role_facts(role));
            }
        }
    }
    roles
}
