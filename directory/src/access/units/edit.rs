//! Creates, changes and deletes one unit.

use serde::Deserialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{LINKS, SELECT, Unit, UnitGraph, attach_links, members::record_all_leaving};
use crate::{
    Actor, Directory, Error, Result,
    base::{
        fields::{Faults, nullable, patch},
        page::search_text,
    },
    changes::{Change, audit::Entry},
    live::Topic,
    model::{
        custom::{self, Attributes, Identifiers},
        unit::check_kind,
    },
    store::{Json, insert_rows},
};

const MAX_LINKS: usize = 10_000;

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct NewUnit {
    pub firm_id: i64,
    pub kind: String,
    pub key: String,
    /// The key unless given.
    #[serde(default)]
    pub name: String,
    pub code: Option<String>,
    pub contact: Option<String>,
    /// `true` unless given.
    pub active: Option<bool>,
    #[serde(default)]
    #[schema(value_type = Object)]
    pub attributes: Attributes,
    #[serde(default)]
    #[schema(value_type = BTreeMap<String, String>)]
    pub identifiers: Identifiers,
    #[serde(default)]
    pub parent_ids: Vec<Uuid>,
    #[serde(default)]
    pub related_ids: Vec<Uuid>,
}

/// The kind stays, since grants were checked against it.
#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct UnitPatch {
    pub key: Option<String>,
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
    pub parent_ids: Option<Vec<Uuid>>,
    pub related_ids: Option<Vec<Uuid>>,
}

impl Directory {
    pub async fn create_unit(&self, actor: &Actor, new: NewUnit) -> Result<Unit> {
        let NewUnit {
            firm_id,
            kind,
            key,
            name,
            code,
            contact,
            active,
            attributes,
            identifiers,
            parent_ids,
            related_ids,
        } = new;
        let mut change = self.change(actor).await?;
        let editor = self.unit_editor(actor, firm_id).await.map_err(|error| error.or_unknown_firm(firm_id))?;
        let (active, attributes, identifiers) = (active.unwrap_or(true), Json(attributes), Json(identifiers));
        let unit = Unit {
            name,
            code,
            contact,
            active,
            attributes,
            identifiers,
            parent_ids,
            related_ids,
            ..Unit::blank(Uuid::new_v4(), firm_id, kind, key)
        };
        let unit = checked(&mut change, unit).await?;
        editor.require_may_create(&unit, change.now)?;
        save(&mut change, &[(None, unit.clone())]).await?;
        change.commit().await.map(|()| unit)
    }

    pub async fn update_unit(&self, actor: &Actor, id: Uuid, patch: UnitPatch) -> Result<Unit> {
        let mut change = self.change(actor).await?;
        let (editor, old) = self.editable_unit(&mut change, id).await?;
        let mut unit = old.clone();
        patch!(unit, patch: key, name, code, contact, active, parent_ids, related_ids);
        unit.attributes = patch.attributes.map_or(unit.attributes, Json);
        unit.identifiers = patch.identifiers.map_or(unit.identifiers, Json);
        let unit = checked(&mut change, unit).await?;
        editor.require_may_change(&mut change, &old, &unit).await?;
        save(&mut change, &[(Some(&old), unit.clone())]).await?;
        if unit.parent_ids != old.parent_ids {
            require_no_cycle(&mut change, unit.firm_id, "parentIds").await?;
        }
        change.commit().await.map(|()| unit)
    }

    /// Takes its memberships and relations with it. Units beneath it, its roles and grants must go first.
    pub async fn delete_unit(&self, actor: &Actor, id: Uuid) -> Result<()> {
        let mut change = self.change(actor).await?;
        let (editor, unit) = self.editable_unit(&mut change, id).await?;
        editor.require_may_delete(&unit, change.now)?;
        let needed = sql!(
            "SELECT 1 FROM cba_grants WHERE scope_unit_id = $1 OR assignee_id = $1
             UNION ALL SELECT 1 FROM cba_roles WHERE unit_id = $1
             UNION ALL SELECT 1 FROM cba_unit_links WHERE part_of AND target_id = $1",
            id
        );
        if needed.exists(&mut change.conn).await? {
            return Err(Error::in_use(text!("unit-in-use")));
        }
        record_all_leaving(&mut change, &unit).await?;
        record_lost_relations(&mut change, id).await?;
        sql!("DELETE FROM cba_units WHERE unit_id = $1", id).run(&mut change.conn).await?;
        change.audit(entry("UNIT_DELETED", &unit).before(&unit));
        change.touch(Topic::Firm(unit.firm_id));
        change.commit().await
    }
}

impl Unit {
    pub(super) fn blank(id: Uuid, firm_id: i64, kind: String, key: String) -> Self {
        let (name, code, contact, attributes, identifiers, parent_ids, related_ids) = Default::default();
        Self {
            id,
            firm_id,
            kind,
            key,
            name,
            code,
            contact,
            active: true,
            attributes,
            identifiers,
            parent_ids,
            related_ids,
        }
    }

    /// Checks the fields and puts them in their stored form.
    pub(super) fn tidy(&mut self, faults: &mut Faults) {
        faults.take("kind", check_kind(&self.kind));
        self.key = faults.required("key", &self.key, 100);
        self.name = faults.optional("name", Some(&self.name), 200).unwrap_or_else(|| self.key.clone());
        self.code = faults.optional("code", self.code.as_deref(), 100);
        self.contact = faults.optional("contact", self.contact.as_deref(), 500);
        custom::check(&self.attributes, &mut self.identifiers.0, faults);
        for links in [&mut self.parent_ids, &mut self.related_ids] {
            links.sort_unstable();
            links.dedup();
        }
    }
}

pub(super) fn entry(action: &'static str, unit: &Unit) -> Entry {
    Entry::on(action, "unit", unit.id, &unit.name).firm(unit.firm_id)
}

/// For a unit that is about to be deleted: each unit that is related to it changes too.
async fn record_lost_relations(change: &mut Change<'_>, target: Uuid) -> Result<()> {
    const SOURCES: &str = "unit_id IN (SELECT unit_id FROM cba_unit_links WHERE target_id = ? AND unit_id <> ?)";
    let mut sources: Vec<Unit> = sql!(SELECT).then(" AND ").push(SOURCES, target).all(&mut change.conn).await?;
    attach_links(&mut change.conn, sql!(LINKS).push(SOURCES, target), &mut sources).await?;
    for old in sources {
        let mut unit = old.clone();
        unit.related_ids.retain(|id| *id != target);
        change.audit(entry("UNIT_UPDATED", &unit).changed(&old, &unit));
    }
    Ok(())
}

async fn checked(change: &mut Change<'_>, mut unit: Unit) -> Result<Unit> {
    let mut faults = Faults::default();
    unit.tidy(&mut faults);
    let of_firm = || sql!("SELECT unit_id FROM cba_units WHERE firid = $1", unit.firm_id);
    let twin = of_firm().push(" AND kind = ?", &unit.kind).push(" AND unit_key = ?", &unit.key);
    if twin.push(" AND unit_id <> ?", unit.id).exists(&mut change.conn).await? {
        faults.duplicate("key", &unit.key);
    }
    for (field, ids) in [("parentIds", &unit.parent_ids), ("relatedIds", &unit.related_ids)] {
        if ids.len() > MAX_LINKS {
            return Err(Error::invalid(field, text!("too-many-items", max = MAX_LINKS)));
        }
        let found: Vec<Uuid> =
            of_firm().then(" AND unit_id IN ").list(ids).then(" ORDER BY 1").values(&mut change.conn).await?;
        for id in ids.iter().filter(|id| found.binary_search(id).is_err()) {
            faults.add(field, text!("unknown-unit", unit = id));
        }
    }
    faults.finish().map(|()| unit)
}

/// Writes units, each beside its former self if it had one.
pub(super) async fn save(change: &mut Change<'_>, units: &[(Option<&Unit>, Unit)]) -> Result<()> {
    let (mut rows, mut links) = (Vec::new(), Vec::new());
    for (old, unit) in units {
        let Unit {
            id,
            firm_id,
            kind,
            key,
            name,
            code,
            contact,
            active,
            attributes,
            identifiers,
            parent_ids,
            related_ids,
        } = unit;
        let words = search_text([Some(name.as_str()), Some(key), code.as_deref()]);
        rows.push(row![id, firm_id, kind, key, name, code, contact, words, active, attributes, identifiers]);
        links.extend(parent_ids.iter().map(|target| row![firm_id, id, target, true]));
        links.extend(related_ids.iter().map(|target| row![firm_id, id, target, false]));
        change.audit(entry(if old.is_some() { "UNIT_UPDATED" } else { "UNIT_CREATED" }, unit).changed(old, unit));
        change.touch(Topic::Firm(*firm_id));
    }
    let conn = &mut change.conn;
    for units in units.chunks(500) {
        sql!("DELETE FROM cba_unit_links WHERE unit_id IN ")
            .list(units.iter().map(|(_, unit)| unit.id))
            .run(conn)
            .await?;
    }
    let head = "INSERT INTO cba_units (unit_id, firid, kind, unit_key, name, code, contact, search_text, active,
                attributes, identifiers)";
    let tail = "ON CONFLICT (unit_id) DO UPDATE SET unit_key = excluded.unit_key, name = excluded.name,
                code = excluded.code, contact = excluded.contact, search_text = excluded.search_text,
                active = excluded.active, attributes = excluded.attributes, identifiers = excluded.identifiers";
    insert_rows(conn, head, rows, tail).await?;
    insert_rows(conn, "INSERT INTO cba_unit_links (firid, unit_id, target_id, part_of)", links, "").await
}

pub(super) async fn require_no_cycle(change: &mut Change<'_>, firm_id: i64, field: &str) -> Result<()> {
    match UnitGraph::load(&mut change.conn, firm_id).await?.find_cycle() {
        Some(unit) => Err(Error::invalid(field, text!("unit-cycle", unit = format!("{}:{}", unit.kind, unit.key)))),
        None => Ok(()),
    }
}
