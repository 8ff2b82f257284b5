//! People who can enter a firm and do nothing in it.

use crate::{
    Actor, Directory, Page, Paging, Result,
    access::routes::MEMBERS_TABLE,
    people::accounts::{Person, RoleType, Status},
    store::Sql,
};

#[derive(Clone, Debug, sqlx::FromRow)]
pub struct Roleless {
    #[sqlx(flatten)]
    pub person: Person,
    pub firm_id: i64,
}

impl Directory {
    /// The USERs with no grant of their own or of a unit, present or coming, and no profile that gives a role.
    /// A firm whose table asks for no role has none.
    pub async fn people_without_role(
        &self,
        actor: &Actor,
        firm_id: Option<i64>,
        paging: &Paging,
    ) -> Result<Page<Roleless>> {
        actor.require_admin()?;
        let query = self.roleless(actor, firm_id).search("u.search_text", paging);
        query.page(&mut self.read().await?, "u.created_at DESC, u.username, r.firid", paging).await
    }

    pub(super) fn roleless(&self, actor: &Actor, firm_id: Option<i64>) -> Sql {
        let reach = sql!(
            "SELECT u.acc_id, u.username, u.email, u.first_name, u.last_name, u.role_type, u.status, r.firid AS firm_id
             FROM (SELECT DISTINCT acc_id, firid FROM cba_reach WHERE TRUE"
        );
        let members = actor
            .restrict_firms(reach, "firid")
            .filter("firid = ?", firm_id)
            .then(") r JOIN cba_users u ON u.acc_id = r.acc_id JOIN cba_firms f ON f.firid = r.firid WHERE f.active")
            .push(" AND f.route_table <> ?", MEMBERS_TABLE)
            .push(" AND u.role_type = ? AND u.status IN ", RoleType::User)
            .list([Status::Active, Status::Locked]);
        // A delegation ends with its giver's account.
        let own = actor
            .restrict_accounts(members, "u.acc_id")
            .then(
                " AND NOT EXISTS (SELECT 1 FROM cba_grants g LEFT JOIN cba_users giver ON giver.acc_id = g.delegator_id
                  WHERE g.assignee_id = u.acc_id AND g.firid = r.firid AND (giver.status IS NULL OR giver.status IN ",
            )
            .list([Status::Active, Status::Locked])
            .then(")");
        let of_units = self.counting(own).then(
            ") AND NOT EXISTS (SELECT 1 FROM cba_unit_members m CROSS JOIN cba_grants g
               WHERE m.acc_id = u.acc_id AND g.assignee_id = m.unit_id AND g.firid = r.firid",
        );
        self.counting(of_units).then(
            ") AND NOT EXISTS (SELECT 1 FROM cba_mappings m
               JOIN cba_profiles p ON p.firid = m.firid AND p.profile_id = m.profile_id
               WHERE m.acc_id = u.acc_id AND m.firid = r.firid)",
        )
    }
}
