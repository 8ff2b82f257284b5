//! How far a firm has come from being created to having people at work.

use crate::{
    Actor, Directory, Result, Time,
    people::{
        accounts::{RoleType, Status},
        groups::{self, ALL_GROUP, Group},
    },
};

/// As far as the actor can see. "People" are the USERs who can sign in.
#[derive(Clone, Debug)]
pub struct FirmSetup {
    /// Whether it has a route table with a rule in it.
    pub has_rules: bool,
    /// Those that it is in, active or not, without ALL.
    pub groups: Vec<Group>,
    pub people: i64,
    pub without_role: i64,
    pub unmapped: i64,
    /// The latest allowed request of one of its people that the decision log holds.
    pub last_worked: Option<Time>,
}

impl Directory {
    pub async fn firm_setup(&self, actor: &Actor, firm_id: i64) -> Result<FirmSetup> {
        let conn = &mut self.read().await?;
        actor.require_firm_admin(conn, firm_id).await?;
        let rules = sql!(
            "SELECT 1 FROM cba_firms f JOIN cba_route_tables t ON t.name = f.route_table
             WHERE f.firid = $1 AND t.rules <> '[]'",
            firm_id
        );
        let groups = sql!(groups::SELECT)
            .push(" AND group_id <> ?", ALL_GROUP)
            .push(" AND group_id IN (SELECT group_id FROM cba_group_firms WHERE firid = ?)", firm_id);
        let people = sql!(
            "SELECT u.acc_id FROM cba_users u WHERE u.acc_id IN (SELECT acc_id FROM cba_reach WHERE firid = $1)
             AND u.role_type = $2 AND u.status IN ($3, $4)",
            firm_id,
            RoleType::User,
            Status::Active,
            Status::Locked
        );
        let people = actor.restrict_accounts(people, "u.acc_id");
        let unmapped = people.clone().then(
            " AND NOT EXISTS (SELECT 1 FROM cba_mappings m
              WHERE m.acc_id = u.acc_id AND m.firid = $1 AND m.korid IS NOT NULL)",
        );
        let worked = sql!("SELECT at FROM cba_decisions WHERE firid = $1 AND allow AND subject_id IN (")
            .nest(people.clone())
            .then(") ORDER BY id DESC LIMIT 1");
        Ok(FirmSetup {
            has_rules: rules.exists(conn).await?,
            groups: actor.restrict_groups(groups, "group_id").then(" ORDER BY search_text").all(conn).await?,
            people: people.count(conn).await?,
            without_role: self.roleless(actor, Some(firm_id)).count(conn).await?,
            unmapped: unmapped.count(conn).await?,
            last_worked: worked.values(conn).await?.pop(),
        })
    }
}
