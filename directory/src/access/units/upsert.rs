//! Mirrors units and their links from a firm's service, by kind and key.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use super::{
    LINKS, SELECT, Unit, attach_links,
    edit::{require_no_cycle, save},
};
use crate::{
    Actor, Directory, Error, Result,
    base::fields::{Faults, nullable, patch},
    model::custom::{Attributes, Identifiers},
    people::firms::{Standing, UNITS_SYNC},
    store::Json,
};

/// Each upsert reads them all under the change lock, and each gateway keeps them in memory.
const MAX_UNITS: usize = 100_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct UnitKey {
    pub kind: String,
    pub key: String,
}

/// For a unit that exists, an absent field stays as it is.
#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct UnitUpsert {
    pub kind: String,
    pub key: String,
    pub name: Option<String>,
    #[serde(default, deserialize_with = "nullable")]
    pub code: Option<Option<String>>,
    #[serde(default, deserialize_with = "nullable")]
    pub contact: Option<Option<String>>,
    pub active: Option<bool>,
    /// Replaces them all, as `identifiers` does.
    #[schema(value_type = Option<Object>)]
    pub attributes: Option<Attributes>,
    #[schema(value_type = Option<BTreeMap<String, String>>)]
    pub identifiers: Option<Identifiers>,
    /// Units that exist, or that stand anywhere in the same batch.
    pub parents: Option<Vec<UnitKey>>,
    pub related: Option<Vec<UnitKey>>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct UpsertReport {
    pub created: usize,
    pub updated: usize,
    pub unchanged: usize,
    /// The units' ids, in the order of the request.
    pub ids: Vec<Uuid>,
}

impl Directory {
    /// All or nothing. Units that the batch does not name stay as they are.
    pub async fn upsert_units(
        &self,
        actor: &Actor,
        firm_id: Option<i64>,
        batch: Vec<UnitUpsert>,
    ) -> Result<UpsertReport> {
        let firm_id = firm_id.or(actor.key_firm()).ok_or_else(|| Error::invalid("firmId", text!("required")))?;
        let mut change = self.change(actor).await?;
        self.require_unit_sync(actor, firm_id).await.map_err(|error| error.or_unknown_firm(firm_id))?;
        let mut existing: Vec<Unit> = sql!(SELECT).push(" AND firid = ?", firm_id).all(&mut change.conn).await?;
        attach_links(&mut change.conn, sql!(LINKS).push("firid = ?", firm_id), &mut existing).await?;
        let mut known: HashMap<_, _> = existing.iter().map(|unit| (key_of(&unit.kind, &unit.key), unit.id)).collect();
        let existing: HashMap<_, _> = existing.iter().map(|unit| (unit.id, unit)).collect();
        let ids: Vec<_> =
            batch.iter().map(|u| *known.entry(key_of(&u.kind, &u.key)).or_insert_with(Uuid::new_v4)).collect();

        if known.len() > MAX_UNITS.max(existing.len()) {
            return Err(Error::invalid("units", text!("too-many-units", max = MAX_UNITS)));
        }

        let (mut seen, mut changed) = (HashSet::new(), Vec::new());
        for (index, (id, given)) in ids.iter().zip(batch).enumerate() {
            let mut faults = Faults::default();
            if !seen.insert(id) {
                faults.add("key", text!("listed-twice", value = given.key));
            }
            let old = existing.get(id).copied();
            let unit = merged(old, (*id, firm_id), given, &known, &mut faults);
            faults.finish().map_err(|error| error.within(&format!("units[{index}]")))?;
            if old != Some(&unit) {
                changed.push((old, unit));
            }
        }
        save(&mut change, &changed).await?;
        require_no_cycle(&mut change, firm_id, "units").await?;
        change.commit().await?;
        let created = changed.iter().filter(|(old, _)| old.is_none()).count();
        Ok(UpsertReport { created, updated: changed.len() - created, unchanged: ids.len() - changed.len(), ids })
    }

    /// A firm's own administrator changes one unit at a time, where each move is checked against their scope.
    async fn require_unit_sync(&self, actor: &Actor, firm_id: i64) -> Result<()> {
        self.require_firm_inspector(actor, firm_id).await?;
        match self.standing(actor, firm_id).await? {
            Standing::Member(key) if !key.holdings_of(UNITS_SYNC, self.now()).any(|held| held.contains_scope(None)) => {
                Err(Error::forbidden())
            }
            _ => Ok(()),
        }
    }
}

/// In the stored form, so that a key matches however it was typed.
fn key_of(kind: &str, key: &str) -> UnitKey {
    UnitKey { kind: kind.to_owned(), key: Faults::default().required("key", key, usize::MAX) }
}

fn merged(
    old: Option<&Unit>,
    (id, firm_id): (Uuid, i64),
    given: UnitUpsert,
    known: &HashMap<UnitKey, Uuid>,
    faults: &mut Faults,
) -> Unit {
    let mut unit = old.cloned().unwrap_or(Unit::blank(id, firm_id, given.kind, given.key));
    patch!(unit, given: name, code, contact, active);
    unit.attributes = given.attributes.map_or(unit.attributes, Json);
    unit.identifiers = given.identifiers.map_or(unit.identifiers, Json);
    for (field, keys, ids) in
        [("parents", given.parents, &mut unit.parent_ids), ("related", given.related, &mut unit.related_ids)]
    {
        let Some(keys) = keys else { continue };
        let resolve = |UnitKey { kind, key }| {
            known
                .get(&key_of(&kind, &key))
                .copied()
                .ok_or_else(|| text!("unknown-unit", unit = format!("{kind}:{key}")))
        };
        *ids = keys.into_iter().filter_map(|key| faults.take(field, resolve(key))).collect();
    }
    unit.tidy(faults);
    unit
}
