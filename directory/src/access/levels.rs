//! A role's or a capability's levels narrow only once nothing names it at another level.

use cba_policy_sdk::FIRM_LEVEL;

use super::{
    capabilities::CapabilityDefinition,
    grants::{MAX_NAMED, first_named},
    roles::{Role, where_in_force},
};
use crate::{
    Error, Result,
    changes::Change,
    model::{grant::SELECT, role},
    store::{Json, Sql},
};

pub async fn require_role_fits(change: &mut Change<'_>, role: &Role) -> Result<()> {
    let (key, Some(level)) = (&role.definition.key, &role.definition.level) else { return Ok(()) };
    let naming = where_in_force(sql!(SELECT).push(" AND REPLACE(g.roles, ?, '') <> g.roles", Json(key)), role);
    require_no_grant_outside(change, naming, std::slice::from_ref(level), "level", key).await
}

/// A wildcard is no obstacle: it stands only for what fits its level.
pub async fn require_capability_fits(change: &mut Change<'_>, capability: &CapabilityDefinition) -> Result<()> {
    let key = &capability.key;
    if capability.levels.is_empty() {
        return Ok(());
    }
    let roles = role::load_everywhere(&mut change.conn).await?.into_iter().map(|role| role.definition);
    let misfits: Vec<_> = roles
        .filter(|role| role.capabilities.contains(key))
        .filter(|role| role.level.as_ref().is_some_and(|level| !capability.allows_level(level)))
        .map(|role| role.key)
        .collect();
    if !misfits.is_empty() {
        return Err(Error::invalid("levels", text!("roles-at-other-levels", key = key, roles = misfits.join(", "))));
    }
    let naming = sql!(SELECT).push(" AND REPLACE(g.capabilities, ?, '') <> g.capabilities", Json(key));
    require_no_grant_outside(change, naming, &capability.levels, "levels", key).await
}

async fn require_no_grant_outside(
    change: &mut Change<'_>,
    naming: Sql,
    levels: &[String],
    field: &str,
    key: &str,
) -> Result<()> {
    let outside = naming.push(" AND COALESCE(s.kind, ?) NOT IN ", FIRM_LEVEL).list(levels);
    let count = outside.clone().count(&mut change.conn).await?;
    if count == 0 {
        return Ok(());
    }
    let first = outside.push(" ORDER BY g.created_at, g.grant_id LIMIT ?", i64::from(MAX_NAMED));
    let first = first.all(&mut change.conn).await?;
    let grants = first_named(change, first).await?;
    Err(Error::invalid(field, text!("grants-at-other-levels", key = key, count = count, grants = grants)))
}
