//! Whom a review of a firm's access covers, and who may read one.

use std::collections::HashMap;

use uuid::Uuid;

use crate::{
    Actor, Directory, Error, Paging, Result,
    live::Conferral,
    model::unit::Sight,
    people::{
        accounts::{self, Person, RoleType, Status},
        groups::leavers::{self, Columns},
    },
};

#[derive(Clone, Debug)]
pub enum Holder {
    Person(Person),
    ServiceKey { id: Uuid, name: String },
}

pub struct Roll {
    /// People by username, and then the service keys that work.
    pub holders: Vec<Holder>,
    /// By a grant's id, for those that their holder was not given directly.
    pub conferrals: HashMap<String, Conferral>,
}

impl Holder {
    pub fn id(&self) -> Uuid {
        match self {
            Self::Person(person) => person.id,
            Self::ServiceKey { id, .. } => *id,
        }
    }
}

impl Directory {
    /// A firm's administrators may, and so may a member who reads people in the whole firm, such as an auditor.
    pub async fn may_review(&self, actor: &Actor, firm_id: i64) -> Result<bool> {
        actor.require_person()?;
        Ok(matches!(self.sight(actor, firm_id).await?, Sight::WholeFirm))
    }

    /// All who match the search. Only a CSA is told of the CSAs that no group leads to the firm.
    pub async fn roll(&self, actor: &Actor, firm_id: i64, search: &Paging) -> Result<Roll> {
        if !self.may_review(actor, firm_id).await? {
            return Err(Error::forbidden());
        }
        let conn = &mut self.read().await?;
        let mut people =
            sql!(accounts::SELECT).push(" AND (acc_id IN (SELECT acc_id FROM cba_reach WHERE firid = ?)", firm_id);
        if actor.is_csa() {
            people =
                people.push(" OR role_type = ? AND status IN ", RoleType::Csa).list([Status::Active, Status::Locked]);
        }
        let people = actor.restrict_accounts(people.then(")"), "acc_id").search("search_text", search);
        let people: Vec<Person> = people.then(" ORDER BY username").all(conn).await?;

        let keys = sql!(
            "SELECT key_id, name FROM cba_service_keys
             WHERE firid = $1 AND revoked_at IS NULL AND (expires_at IS NULL OR expires_at > $2)",
            firm_id,
            self.now()
        );
        let keys: Vec<(Uuid, String)> = keys.search("LOWER(name)", search).then(" ORDER BY name").all(conn).await?;
        let keys = keys.into_iter().map(|(id, name)| Holder::ServiceKey { id, name });

        let indirect = sql!(
            "SELECT g.grant_id, n.name, COALESCE(giver.username, $1)
             FROM cba_grants g LEFT JOIN cba_units n ON n.unit_id = g.assignee_id
             LEFT JOIN cba_users giver ON giver.acc_id = g.delegator_id AND ",
            leavers::NAMELESS
        );
        let indirect = leavers::known(indirect, actor, Columns { account: "g.delegator_id", firm: "g.firid" })
            .push(" WHERE g.firid = ? AND (g.assignee_kind = 'unit' OR g.delegated_from IS NOT NULL)", firm_id);
        let indirect: Vec<(Uuid, Option<String>, String)> = indirect.all(conn).await?;
        let conferrals = indirect
            .into_iter()
            .map(|(id, unit, giver)| (id.to_string(), unit.map_or(Conferral::Delegation(giver), Conferral::Unit)));

        Ok(Roll {
            holders: people.into_iter().map(Holder::Person).chain(keys).collect(),
            conferrals: conferrals.collect(),
        })
    }
}
