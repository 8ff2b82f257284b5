//! An audit row as a sentence.
//!
//! The message is `sentence--{ACTION}--in-firm` for a row about one firm, or else `sentence--{ACTION}`. An action that
//! has neither is told by its label, `action--{ACTION}`, and what it was done to.

use std::{collections::HashMap, sync::Arc};

use cba_directory::{
    Language, Result,
    audit::{AuditNames, AuditRecord},
    live::FirmModel,
};
use cba_web::{kit::SignedInVisit, say};
use serde_json::Value;

use crate::console::{differences::Wording, labels};

/// Knows the names that some rows need.
pub struct Narrator<'a> {
    visit: &'a SignedInVisit,
    names: AuditNames,
    models: HashMap<i64, Arc<FirmModel>>,
}

/// A field of the record as the change left it, or as it was when it was removed.
fn field<'a>(record: &'a AuditRecord, name: &str) -> &'a Value {
    let sides = [&record.new_value, &record.old_value];
    sides.into_iter().flatten().find_map(|side| side.get(name)).unwrap_or(&Value::Null)
}

fn texts(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str)
}

fn is_whole_grant(record: &AuditRecord) -> bool {
    record.target_type == "grant" && (record.old_value.is_none() || record.new_value.is_none())
}

impl<'a> Narrator<'a> {
    pub async fn of(visit: &'a SignedInVisit, records: &[AuditRecord]) -> Result<Self> {
        let mut models = HashMap::new();
        for firm_id in records.iter().filter_map(|record| record.firm_id) {
            models.insert(firm_id, visit.directory.firm_model(firm_id).await?);
        }
        Ok(Self { visit, names: visit.directory.audit_names(&visit.actor, records).await?, models })
    }

    pub fn actor(&self, record: &AuditRecord) -> String {
        match &record.actor {
            Some(username) => with_name(self.names.person(record.actor_id), &labels::name(self.visit, username)),
            None => self.visit.say("audit-someone-else"),
        }
    }

    pub fn sentence(&self, record: &AuditRecord) -> String {
        let visit = self.visit;
        let text = |name: &str| field(record, name).as_str().unwrap_or_default().to_owned();
        let number = |name: &str| field(record, name).as_i64().unwrap_or_default().to_string();
        let firm = record.firm_id.map(|id| labels::firm_name(visit, id));
        let group = self.names.group(record).map_or_else(|| visit.say("audit-deleted-group"), str::to_owned);
        let variables = [
            ("target", self.target(record)),
            ("firm", firm.clone().unwrap_or_default()),
            ("group", group),
            ("unit", text("name")),
            ("factor", visit.term("factor", text("kind"))),
            ("provider", text("provider")),
            ("given", self.given(record)),
            ("created", number("created")),
            ("version", number("version")),
        ];
        let own = |suffix: &str| visit.lookup(&format!("sentence--{}{suffix}", record.action), &variables);
        let sentence = firm.as_ref().and_then(|_| own("--in-firm")).or_else(|| own(""));
        let sentence = sentence.unwrap_or_else(|| self.by_label(record));
        // A firm's name often ends in a full stop of its own.
        sentence.strip_suffix("..").map_or_else(|| sentence.clone(), |start| format!("{start}."))
    }

    /// What changed, beyond what the sentence says.
    pub fn particulars(&self, record: &AuditRecord) -> Vec<String> {
        let [mut old, mut new] =
            [&record.old_value, &record.new_value].map(|side| side.as_deref().cloned().unwrap_or_default());
        if is_whole_grant(record) {
            for fields in [&mut old, &mut new].into_iter().filter_map(Value::as_object_mut) {
                fields.retain(|name, value| name != "roles" && name != "capabilities" && *value != "appointment");
            }
        }
        self.wording(record).lines(&old, &new)
    }

    fn wording(&self, record: &AuditRecord) -> Wording<'_> {
        Wording { visit: self.visit, model: record.firm_id.and_then(|id| self.models.get(&id)).map(Arc::as_ref) }
    }

    fn by_label(&self, record: &AuditRecord) -> String {
        let visit = self.visit;
        let firm = record.firm_id.filter(|_| record.target_type != "firm").map(|id| labels::firm_name(visit, id));
        let group = self.names.group(record).filter(|_| record.target_type != "group");
        // The cluster's own records have a key or an id for a name.
        let is_named = !matches!(record.target_type.as_str(), "cluster" | "signing-key")
            && record.target.parse::<uuid::Uuid>().is_err();
        let about = [
            Some(self.target(record)).filter(|target| is_named && !target.is_empty()),
            firm.map(|name| say!(visit, "audit-in-firm", name = name)),
            group.map(|name| say!(visit, "audit-in-group", name = name)),
        ];
        let (label, about) = (visit.term("action", &record.action), about.into_iter().flatten().collect::<Vec<_>>());
        if about.is_empty() { format!("{label}.") } else { format!("{label}: {}.", about.join(", ")) }
    }

    fn target(&self, record: &AuditRecord) -> String {
        let (visit, target) = (self.visit, record.target.as_str());
        let holder_is = |kind: &str| field(record, "assignedTo").get(kind).is_some();
        let language = if visit.language == Language::Serbian { "sr" } else { "en" };
        match record.target_type.as_str() {
            "grant" if holder_is("unitId") => say!(visit, "audit-unit-named", name = target),
            "grant" if holder_is("serviceKeyId") => say!(visit, "audit-key-named", name = target),
            "user" | "grant" | "access-request" => with_name(self.names.person(record.user_id), target),
            "role" => {
                let recorded = field(record, "labels").get(language).and_then(Value::as_str);
                recorded
                    .or(field(record, "name").as_str())
                    .map_or_else(|| self.wording(record).role(target), str::to_owned)
            }
            "capability" => match field(record, "title").as_str() {
                Some(title) => visit.wording(title),
                None => labels::capability_title(visit, target),
            },
            "catalog" | "route-table" => labels::catalog_title(visit, target),
            _ => target.to_owned(),
        }
    }

    /// What a grant gives, and for which unit.
    fn given(&self, record: &AuditRecord) -> String {
        let (visit, wording) = (self.visit, self.wording(record));
        let part = |names: Vec<String>, [one, many]: [&'static str; 2]| {
            let id = if names.len() == 1 { one } else { many };
            let quoted: Vec<_> = names.iter().map(|name| say!(visit, "audit-quoted", name = name)).collect();
            (!names.is_empty()).then(|| say!(visit, id, names = labels::listed(visit, quoted, 8)))
        };
        let roles = texts(field(record, "roles")).map(|key| wording.role(key)).collect();
        let singles = texts(field(record, "capabilities")).map(|key| labels::capability_title(visit, key)).collect();
        let parts =
            [part(roles, ["audit-role", "audit-roles"]), part(singles, ["audit-capability", "audit-capabilities"])];
        let given = match parts {
            [Some(first), Some(second)] => say!(visit, "audit-both", first = first, second = second),
            [first, second] => first.or(second).unwrap_or_default(),
        };
        match field(record, "scopeName").as_str() {
            Some(unit) => say!(visit, "audit-for-unit", given = given, unit = unit),
            None => given,
        }
    }
}

fn with_name(full_name: Option<&str>, username: &str) -> String {
    full_name.map_or_else(|| username.to_owned(), |name| format!("{name} ({username})"))
}
