//! Whether a record is still as its editor saw it, for the console's forms and for `If-Match`.
//!
//! A version is a digest of the record as that editor reads it, so nothing is stored and every gateway agrees.

use cba_directory::{Actor, Directory, Error, Kind, Result, sha256_hex, text};
use cba_web::api::RECORD_CHANGED;
use serde::Serialize;
use serde_json::{Value, json};
use uuid::Uuid;

/// Signing in changes these, and nobody edits them.
const UNVERSIONED: [&str; 2] = ["lastLoginAt", "failedAttempts"];

#[derive(Clone)]
pub enum Record {
    Account(Uuid),
    /// Only its groups and its type.
    AccountReach(Uuid),
    Group(i64),
    Provider(Uuid),
    Firm(i64),
    Mapping(i64, Uuid),
    Profiles(i64),
    Capability(String),
    Role(String),
    Unit(Uuid),
    Grant(Uuid),
    RouteTable(String),
    RouteRule {
        table: String,
        label: String,
    },
    Policy(String),
    ServiceKey(Uuid),
}

#[derive(Clone)]
pub enum Expected {
    OneOf(Vec<String>),
    Present,
    Absent,
}

pub fn of(record: &impl Serialize) -> String {
    let mut record = json!(record);
    if let Value::Object(fields) = &mut record {
        fields.retain(|name, _| !UNVERSIONED.contains(&name.as_str()));
    }
    record.sort_all_objects();
    sha256_hex(record.to_string())
}

pub fn record_changed() -> Error {
    Error::new(Kind::Conflict, RECORD_CHANGED, text!("record-changed"))
}

impl Record {
    /// The same actor, whose change meets `refusal` unless the record is as expected.
    pub fn guard(self, directory: &Directory, actor: &Actor, expected: Expected, refusal: Error) -> Actor {
        let context = (self, directory.clone(), actor.clone(), expected, refusal);
        actor.provided(move || {
            let (record, directory, actor, expected, refusal) = context.clone();
            async move {
                let holds = match (record.version(&directory, &actor).await?, expected) {
                    (Some(version), Expected::OneOf(versions)) => versions.contains(&version),
                    (Some(_), Expected::Present) | (None, Expected::Absent) => true,
                    _ => false,
                };
                if holds { Ok(()) } else { Err(refusal) }
            }
        })
    }

    /// `None` for a route table that does not exist, since saving one creates it. Any other is then not found.
    async fn version(&self, directory: &Directory, actor: &Actor) -> Result<Option<String>> {
        Ok(Some(match self {
            Self::Account(id) => of(&directory.account(actor, *id).await?),
            Self::AccountReach(id) => {
                let account = directory.account(actor, *id).await?;
                of(&(account.group_ids, account.role_type))
            }
            Self::Group(id) => of(&directory.group(actor, *id).await?),
            Self::Provider(id) => of(&directory.provider(actor, *id).await?),
            Self::Firm(id) => of(&directory.firm(actor, *id).await?),
            Self::Mapping(firm, account) => of(&directory.mapping(actor, *firm, *account).await?),
            Self::Profiles(firm) => of(&directory.profiles(actor, *firm).await?),
            Self::Capability(key) => of(&directory.capability(actor, key)?),
            Self::Role(id) => of(&directory.role(actor, id).await?),
            Self::Unit(id) => of(&directory.unit(actor, *id).await?),
            Self::Grant(id) => of(&directory.grant(actor, *id).await?),
            Self::RouteTable(name) => match directory.route_table(actor, name).await {
                Err(error) if error.kind == Kind::NotFound => return Ok(None),
                table => of(&table?),
            },
            Self::RouteRule { table, label } => {
                let table = directory.route_table(actor, table).await?;
                of(table.rules.iter().find(|rule| rule.label() == *label).ok_or_else(Error::not_found)?)
            }
            Self::Policy(name) => of(&directory.policy(actor, name).await?),
            Self::ServiceKey(id) => of(&directory.service_key(actor, *id).await?),
        }))
    }
}
