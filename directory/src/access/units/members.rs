//! The members of a unit. They hold the unit's grants, so adding one counts as giving those.

use serde_json::json;
use uuid::Uuid;

use super::{Unit, load};
use crate::{
    Actor, Directory, Error, Page, Paging, Result,
    base::fields::{Faults, check_batch},
    changes::{Change, audit::Entry},
    live::Topic,
    people::{
        accounts::{self, Person},
        firms::firm_person,
        groups::Member,
    },
};

impl Directory {
    pub async fn unit_members(&self, actor: &Actor, id: Uuid, paging: &Paging) -> Result<Page<Member>> {
        self.unit(actor, id).await?;
        let query = sql!(
            "SELECT u.acc_id, u.username, u.email, u.first_name, u.last_name, u.role_type, u.status, m.assigned_at,
                    m.assigned_by FROM cba_unit_members m JOIN cba_users u ON u.acc_id = m.acc_id WHERE m.unit_id = $1",
            id
        );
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
        let (mut faults, mut added) = (Faults::default(), 0);
        for user_id in user_ids {
            let Some(found) = firm_person(&mut change.conn, actor, unit.firm_id, *user_id).await? else {
                faults.add("userIds", text!("user-not-in-firm", id = user_id));
                continue;
            };
            let insert = sql!(
                "INSERT INTO cba_unit_members (unit_id, acc_id, assigned_at, assigned_by) VALUES ($1, $2, $3, $4)
                 ON CONFLICT DO NOTHING",
                id,
                user_id,
                change.now,
                actor.name
            );
            if insert.run(&mut change.conn).await? == 1 {
                self.require_room_for_grants(&mut change.conn, unit.firm_id, *user_id, "userIds").await?;
                let action = match unit.kind.as_str() {
                    "team" => "TEAM_ASSIGNED",
                    "location" => "LOCATION_ASSIGNED",
                    _ => "UNIT_MEMBER_ADDED",
                };
                change.audit(entry(action, &unit, &found.person).after(described(&unit)));
                change.touch(Topic::Subject(*user_id));
                added += 1;
            }
        }
        faults.finish().map(|()| added)
    }

    pub async fn remove_unit_member(&self, actor: &Actor, id: Uuid, user_id: Uuid) -> Result<()> {
        actor.require_person()?;
        let mut change = self.change(actor).await?;
        let unit = load(&mut change.conn, id).await?;
        self.require_authority_over_members(&mut change, &unit, &[]).await?;
        let delete = sql!("DELETE FROM cba_unit_members WHERE unit_id = $1 AND acc_id = $2", id, user_id);
        if actor.restrict_accounts(delete, "acc_id").run(&mut change.conn).await? == 0 {
            return Err(Error::not_found());
        }
        let person = accounts::person(&mut change.conn, user_id).await?;
        change.audit(entry("UNIT_MEMBER_REMOVED", &unit, &person).before(described(&unit)));
        change.touch(Topic::Subject(user_id));
        change.commit().await
    }
}

fn entry(action: &'static str, unit: &Unit, person: &Person) -> Entry {
    Entry::on_user(action, person.id, &person.username).firm(unit.firm_id)
}

fn described(unit: &Unit) -> serde_json::Value {
    json!({"unitId": unit.id, "kind": unit.kind, "key": unit.key, "name": unit.name})
}
