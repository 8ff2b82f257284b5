//! The audit trail: written inside each change, read by administrators.

mod names;
mod query;
mod visible;

pub use names::AuditNames;
pub use query::{AuditBatches, AuditFilter, AuditRecord};
use serde::Serialize;
use serde_json::Value;
use uuid::Uuid;
pub(crate) use visible::matching;

use crate::{
    Actor, Result, Time,
    base::page::search_text,
    store::{Conn, Json, insert_rows},
};

/// One row to be written. Its values come from records that hold no secret.
pub(crate) struct Entry {
    action: &'static str,
    target_type: &'static str,
    target_id: String,
    target: String,
    account: Option<Uuid>,
    group: Option<i64>,
    firm: Option<i64>,
    old: Option<Value>,
    new: Option<Value>,
}

impl Entry {
    pub fn on(action: &'static str, target_type: &'static str, id: impl ToString, name: &str) -> Self {
        let (account, group, firm, old, new) = Default::default();
        let (target_id, target) = (id.to_string(), name.to_owned());
        Self { action, target_type, target_id, target, account, group, firm, old, new }
    }

    pub fn on_user(action: &'static str, id: Uuid, username: &str) -> Self {
        Self::on(action, "user", id, username).account(id)
    }

    pub fn account(self, id: impl Into<Option<Uuid>>) -> Self {
        Self { account: id.into(), ..self }
    }

    pub fn group(self, id: i64) -> Self {
        Self { group: Some(id), ..self }
    }

    pub fn firm(self, id: impl Into<Option<i64>>) -> Self {
        Self { firm: id.into(), ..self }
    }

    pub fn before(self, value: impl Serialize) -> Self {
        Self { old: recorded(value), ..self }
    }

    pub fn after(self, value: impl Serialize) -> Self {
        Self { new: recorded(value), ..self }
    }

    /// Keeps only the fields that differ.
    pub fn changed(self, old: impl Serialize, new: impl Serialize) -> Self {
        let mut entry = self.before(old).after(new);
        if let (Some(Value::Object(old)), Some(Value::Object(new))) = (&mut entry.old, &mut entry.new) {
            let same: Vec<_> = old.keys().filter(|key| old.get(*key) == new.get(*key)).cloned().collect();
            old.retain(|key, _| !same.contains(key));
            new.retain(|key, _| !same.contains(key));
        }
        entry
    }

    fn changes_nothing(&self) -> bool {
        self.old.is_some() && self.old == self.new
    }
}

/// Without its author: the row of the creation names its actor, to those who may know of them.
fn recorded(value: impl Serialize) -> Option<Value> {
    let mut value = serde_json::to_value(value).ok().filter(|value| !value.is_null())?;
    if let Value::Object(fields) = &mut value {
        fields.retain(|name, _| !matches!(name.as_str(), "createdBy" | "createdById"));
    }
    Some(value)
}

pub(crate) async fn write(conn: &mut Conn, actor: &Actor, now: Time, entries: Vec<Entry>) -> Result<()> {
    let address = actor.origin.address_text();
    let rows = entries.into_iter().filter(|entry| !entry.changes_nothing()).map(|entry| {
        let Entry { action, target_type, target_id, target, account, group, firm, old, new } = entry;
        let words = search_text([Some(action), Some(&target)]);
        let (old, new) = (old.map(Json), new.map(Json));
        row![
            now,
            actor.id(),
            actor.name,
            action,
            target_type,
            target_id,
            target,
            words,
            account,
            group,
            firm,
            old,
            new,
            address
        ]
    });
    let head = "INSERT INTO cba_audit (at, actor_id, actor, action, target_type, target_id, target, search_text,
                acc_id, group_id, firid, old_value, new_value, address)";
    insert_rows(conn, head, rows.collect(), "").await
}
