//! The members of a unit. They hold the unit's grants, so adding one counts as giving those.

use std::collections::{HashMap, HashSet};

use serde_json::json;
use uuid::Uuid;

use super::{Unit, load};
use crate::{
    Actor, Directory, Error, Page, Paging, Result,
    base::fields::{Faults, check_batch, distinct},
    changes::{Change, audit::Entry},
    live::Topic,
    people::{
        accounts::{self, Person, RoleType, Status},
        groups::{
            Member,
            leavers::{self, Columns},
            people_among,
        },
    },
    store::insert_rows,
};

/// For a query whose first argument is the firm.
const MEMBER: Columns = Columns { account: "m.acc_id", firm: "$1" };

impl Directory {
    /// Empty for a unit outside the scopes where the actor reads people. A leaver shows only their id.
    pub async fn unit_members(&self, actor: &Actor, id: Uuid, paging: &Paging) -> Result<Page<Member>> {
        let firm_id = self.unit(actor, id).await?.firm_id;
        let sight = self.sight(actor, firm_id).await?;
        let query = sql!(
            "SELECT m.acc_id AS acc_id, COALESCE(u.username, $2) AS username, COALESCE(u.email, '') AS email, u.first_name,
                    u.last_name, COALESCE(u.role_type, $3) AS role_type, COALESCE(u.status, $4) AS status,
                    m.assigned_at, m.assigned_by, m.assigned_by_id
             FROM cba_unit_members m JOIN cba_units n ON n.unit_id = m.unit_id AND n.firid = $1
             LEFT JOIN cba_users u ON u.acc_id = m.acc_id AND ",
            firm_id,
            leavers::NAMELESS,
            RoleType::User,
            Status::Inactive
        );
        let query = leavers::known(query, actor, MEMBER).push(" WHERE m.unit_id = ? AND ", id);
        let query = sight.restrict(leavers::listed(query, actor, MEMBER), "m.unit_id");
        Member::page(&mut self.read().await?, actor, query, paging).await
    }

    /// All or nothing. Returns how many were not members before.
    pub async fn add_unit_members(&self, actor: &Actor, id: Uuid, user_ids: &[Uuid]) -> Result<usize> {
        check_batch("userIds", user_ids)?;
        actor.require_person()?;
        let mut change = self.change(actor).await?;
        let added = self.join_unit(&mut change, id, user_ids).await?;
        change.commit().await.map(|()| added)
    }

    pub(crate) async fn join_unit(&self, change: &mut Change<'_>, id: Uuid, user_ids: &[Uuid]) -> Result<usize> {
        let (actor, unit) = (change.actor, load(&mut change.conn, id).await?);
        self.require_authority_over_members(change, &unit, user_ids).await?;
        let people = newcomers(change, &unit, &distinct(user_ids)).await?;
        let rows =
            people.iter().map(|person| row![id, person.id, change.now, actor.name, actor.account_id()]).collect();
        let head = "INSERT INTO cba_unit_members (unit_id, acc_id, assigned_at, assigned_by, assigned_by_id)";
        insert_rows(&mut change.conn, head, rows, "").await?;
        let ids: Vec<_> = people.iter().map(|person| person.id).collect();
        self.require_room_for_members(change, unit.firm_id, &ids).await?;
        let action = match unit.kind.as_str() {
            "team" => "TEAM_ASSIGNED",
            "location" => "LOCATION_ASSIGNED",
            _ => "UNIT_MEMBER_ADDED",
        };
        for person in &people {
            change.audit(entry(action, &unit, person).after(described(&unit)));
            change.touch(Topic::Subject(person.id));
        }
        Ok(people.len())
    }

    pub async fn remove_unit_member(&self, actor: &Actor, id: Uuid, user_id: Uuid) -> Result<()> {
        actor.require_person()?;
        let mut change = self.change(actor).await?;
        let unit = load(&mut change.conn, id).await?;
        self.require_authority_over_members(&mut change, &unit, &[]).await?;
        let member = sql!(
            "SELECT 1 FROM cba_unit_members m JOIN cba_units n ON n.unit_id = m.unit_id WHERE n.firid = $1",
            unit.firm_id
        )
        .push(" AND m.unit_id = ?", id)
        .push(" AND m.acc_id = ? AND ", user_id);
        if !leavers::listed(member, actor, MEMBER).exists(&mut change.conn).await? {
            return Err(Error::not_found());
        }
        sql!("DELETE FROM cba_unit_members WHERE unit_id = $1 AND acc_id = $2", id, user_id)
            .run(&mut change.conn)
            .await?;
        let person = accounts::person(&mut change.conn, user_id).await?;
        change.audit(removal(&unit, &person));
        change.touch(Topic::Subject(user_id));
        change.commit().await
    }
}

/// Those who are not members yet, in the order given. All must be the firm's people.
async fn newcomers(change: &mut Change<'_>, unit: &Unit, ids: &[Uuid]) -> Result<Vec<Person>> {
    let found: Vec<Person> = people_among(change.actor, unit.firm_id, ids).all(&mut change.conn).await?;
    let mut found: HashMap<_, _> = found.into_iter().map(|person| (person.id, person)).collect();
    let mut faults = Faults::default();
    for id in ids.iter().filter(|id| !found.contains_key(*id)) {
        faults.add("userIds", text!("user-not-in-firm", id = id));
    }
    faults.finish()?;
    let members = sql!("SELECT acc_id FROM cba_unit_members WHERE unit_id = $1 AND acc_id IN ", unit.id).list(ids);
    let members: HashSet<Uuid> = members.values(&mut change.conn).await?.into_iter().collect();
    Ok(ids.iter().filter(|id| !members.contains(*id)).filter_map(|id| found.remove(id)).collect())
}

/// For a unit that is about to be deleted: a row for each member, which only those who know of them will see.
pub(super) async fn record_all_leaving(change: &mut Change<'_>, unit: &Unit) -> Result<()> {
    let members = sql!(accounts::SELECT)
        .push(" AND acc_id IN (SELECT acc_id FROM cba_unit_members WHERE unit_id = ?) ORDER BY username", unit.id);
    for person in members.all::<Person>(&mut change.conn).await? {
        change.audit(removal(unit, &person));
    }
    Ok(())
}

fn removal(unit: &Unit, person: &Person) -> Entry {
    entry("UNIT_MEMBER_REMOVED", unit, person).before(described(unit))
}

fn entry(action: &'static str, unit: &Unit, person: &Person) -> Entry {
    Entry::on_user(action, person.id, &person.username).firm(unit.firm_id)
}

fn described(unit: &Unit) -> serde_json::Value {
    json!({"unitId": unit.id, "kind": unit.kind, "key": unit.key, "name": unit.name})
}
