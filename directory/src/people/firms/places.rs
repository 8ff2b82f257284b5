//! Where in a firm each of its people works.

use std::collections::HashMap;

use uuid::Uuid;

use super::FirmPerson;
use crate::{
    Actor, Directory, Error, Result,
    live::Principal,
    model::unit::{Sight, UnitSummary},
};

impl Directory {
    /// The keys of the roles that the person holds now, by the grants that the actor sees.
    pub async fn role_keys_in_sight(&self, actor: &Actor, person: &Principal) -> Result<Vec<String>> {
        let sight = self.sight(actor, person.firm.record.id).await?;
        let (now, units) = (self.now(), &person.model.units);
        let mut keys = person.role_keys(now);
        let scopes: Vec<_> = match sight {
            Sight::Scopes(ids) if actor.id() != Some(person.id) => {
                ids.iter().filter_map(|id| units.get(*id)).map(UnitSummary::reference).collect()
            }
            _ => return Ok(keys),
        };
        let mut seen: Vec<String> = Vec::new();
        for held in person.holdings().filter(|held| held.is_current(now)) {
            if held.grant.scope.as_ref().is_some_and(|inner| scopes.iter().any(|outer| units.is_within(inner, outer))) {
                seen.extend_from_slice(&held.grant.roles);
            }
        }
        keys.retain(|key| seen.contains(key));
        Ok(keys)
    }

    pub(super) async fn attach_units(&self, actor: &Actor, firm_id: i64, people: &mut [FirmPerson]) -> Result<()> {
        let (sight, model) = (self.sight(actor, firm_id).await?, self.firm_model(firm_id).await?);
        let today = self.now().day(&self.live_firm(firm_id).await?.ok_or_else(Error::not_found)?.zone);
        let ids: Vec<Uuid> = people.iter().map(|found| found.person.id).collect();
        let members = sql!("SELECT acc_id, unit_id FROM cba_unit_members WHERE acc_id IN ").list(&ids);
        let scopes = sight
            .restrict(members, "unit_id")
            .then(" UNION SELECT assignee_id, scope_unit_id FROM cba_grants WHERE assignee_id IN ")
            .list(&ids)
            .then(" AND scope_unit_id IS NOT NULL AND delegated_from IS NULL")
            .push(" AND (expiry_date IS NULL OR expiry_date >= ?)", today);
        let links: Vec<(Uuid, Uuid)> = sight.restrict(scopes, "scope_unit_id").all(&mut self.read().await?).await?;
        let mut units = HashMap::<Uuid, Vec<UnitSummary>>::new();
        for (account, unit) in links {
            // Another firm's unit is not in this graph.
            units.entry(account).or_default().extend(model.units.get(unit).cloned());
        }
        for found in people {
            found.units = units.remove(&found.person.id).unwrap_or_default();
            found.units.sort_by(|a, b| (&a.name, a.id).cmp(&(&b.name, b.id)));
        }
        Ok(())
    }
}
