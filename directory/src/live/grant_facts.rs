//! Turns stored grants into the facts that a policy reads.

use std::collections::{HashMap, HashSet};

use cba_policy_sdk as sdk;
use uuid::Uuid;

use super::{FirmModel, Holding, LiveFirm};
use crate::{
    Result,
    model::{
        grant::{ASSIGNEES_OF, Grant, SELECT},
        unit::{UnitGraph, memberships, team_keys},
    },
    store::Conn,
};

/// The subject's own grants in the firm, and those of its units.
pub async fn facts_for(conn: &mut Conn, subject: Uuid, firm: &LiveFirm, model: &FirmModel) -> Result<Vec<sdk::Grant>> {
    let held = sql!(SELECT).push(" AND g.firid = ? AND g.assignee_id IN ", firm.record.id).push(ASSIGNEES_OF, subject);
    let mut held: Vec<Grant> = held.then(" ORDER BY g.created_at, g.grant_id").all(conn).await?;
    held.retain(|grant| !grant.is_stopped(&model.units));
    let mut sources = HashMap::new();
    if held.iter().any(|grant| grant.delegated_from.is_some()) {
        sources = live_sources(conn, subject, firm.record.id).await?;
    }
    let mut givers = HashMap::new();
    for giver in held.iter().filter_map(|grant| grant.delegator_id).collect::<HashSet<_>>() {
        let korid = sql!("SELECT korid FROM cba_mappings WHERE acc_id = $1 AND firid = $2", giver, firm.record.id);
        let korid = korid.values::<Option<i64>>(conn).await?.pop().flatten();
        let teams = team_keys(&memberships(conn, giver, firm.record.id).await?, &model.units);
        givers.insert(giver, sdk::DelegationSource { korid, teams, ..Default::default() });
    }
    let facts = held.iter().filter_map(|grant| match grant.delegated_from {
        None => grant.facts(firm, model),
        Some(_) => {
            let source =
                sources.get(&grant.id).filter(|source| !source.is_stopped(&model.units))?.facts(firm, model)?;
            delegated(grant.facts(firm, model)?, source, givers.get(&grant.delegator_id?)?.clone(), model)
        }
    });
    Ok(facts.collect())
}

impl Grant {
    /// Whether it is scoped to a unit that is stopped, or held through one.
    pub fn is_stopped(&self, units: &UnitGraph) -> bool {
        self.scope_unit_id.into_iter().chain([self.assigned_to.id()]).any(|id| units.is_stopped(id))
    }

    /// `None` if its scope is not a known unit: it must never read as firm-wide.
    pub(crate) fn facts(&self, firm: &LiveFirm, model: &FirmModel) -> Option<sdk::Grant> {
        let scope = match self.scope_unit_id {
            Some(id) => Some(model.units.get(id)?.reference()),
            None => None,
        };
        Some(sdk::Grant {
            id: self.id.to_string(),
            roles: self.roles.to_vec(),
            capabilities: self.capabilities.to_vec(),
            scope,
            from: self.effective_date.map(|day| day.start(&firm.zone)),
            until: self.expiry_date.map(|day| day.end(&firm.zone)),
            limit: self.limit.as_ref().map(|limit| limit.facts()),
            source: None,
            attributes: self.attributes.0.clone(),
            identifiers: self.identifiers.0.clone(),
        })
    }
}

/// The source of each delegation to the subject whose giver still works in the firm and still holds that source.
async fn live_sources(conn: &mut Conn, subject: Uuid, firm_id: i64) -> Result<HashMap<Uuid, Grant>> {
    let live = sql!(
        "SELECT d.grant_id, s.grant_id FROM cba_grants d JOIN cba_grants s ON s.grant_id = d.delegated_from
         JOIN cba_users giver ON giver.acc_id = d.delegator_id
         WHERE d.assignee_id = $1 AND d.firid = $2 AND giver.status IN (0, 2)
           AND EXISTS (SELECT 1 FROM cba_reach r WHERE r.acc_id = giver.acc_id AND r.firid = $2)
           AND (s.assignee_id = giver.acc_id
                OR EXISTS (SELECT 1 FROM cba_unit_members m WHERE m.unit_id = s.assignee_id AND m.acc_id = giver.acc_id))",
        subject,
        firm_id
    );
    let live: Vec<(Uuid, Uuid)> = live.all(conn).await?;
    let sources =
        sql!(SELECT).push(" AND g.grant_id IN (SELECT delegated_from FROM cba_grants WHERE assignee_id = ?)", subject);
    let sources: HashMap<_, _> = sources.all::<Grant>(conn).await?.into_iter().map(|grant| (grant.id, grant)).collect();
    Ok(live.into_iter().filter_map(|(id, source)| Some((id, sources.get(&source)?.clone()))).collect())
}

/// The source may have shrunk since the delegation was made.
fn delegated(
    own: sdk::Grant,
    source: sdk::Grant,
    giver: sdk::DelegationSource,
    model: &FirmModel,
) -> Option<sdk::Grant> {
    if !(Holding { grant: &source, model }).contains_scope(own.scope.as_ref()) {
        return None;
    }
    let sdk::Grant { roles, capabilities, scope, limit, from, until, attributes, identifiers, .. } = source;
    Some(sdk::Grant {
        from: own.from.max(from),
        until: own.until.into_iter().chain(until).min(),
        source: Some(sdk::DelegationSource {
            roles,
            capabilities,
            scope_kind: scope.map(|scope| scope.kind),
            limit,
            ..giver
        }),
        attributes,
        identifiers,
        ..own
    })
}
