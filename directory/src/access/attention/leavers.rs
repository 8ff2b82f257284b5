//! People who were deactivated or have left a firm's groups, and would get their rights back if they returned.

use uuid::Uuid;

use crate::{
    Actor, Directory, Page, Paging, Result,
    people::{
        accounts::{Person, RoleType, Status},
        groups::leavers::{self, Columns},
        mapping::MappingPatch,
    },
    store::Sql,
};

const HOLDER: Columns = Columns { account: "h.acc_id", firm: "h.firid" };

/// One person in one firm. Someone whom the actor may not know of has no name.
#[derive(Clone, Debug, sqlx::FromRow)]
pub struct Leaver {
    #[sqlx(flatten)]
    pub person: Person,
    pub firm_id: i64,
    /// Whether no group leads them to the firm any more. Otherwise the account is inactive.
    pub has_left: bool,
    /// Those that have not ended.
    pub grant_count: i64,
    pub unit_count: i64,
    /// Whether their profile gives a role.
    pub has_profile: bool,
}

impl Directory {
    pub async fn leavers(&self, actor: &Actor, firm_id: Option<i64>, paging: &Paging) -> Result<Page<Leaver>> {
        actor.require_admin()?;
        let query = self.leavers_among(actor, firm_id, None).search("u.search_text", paging);
        query.page(&mut self.read().await?, "username, h.firid, h.acc_id", paging).await
    }

    /// Not found once they are back, or hold nothing.
    pub async fn leaver(&self, actor: &Actor, firm_id: i64, id: Uuid) -> Result<Leaver> {
        actor.require_admin()?;
        self.leavers_among(actor, Some(firm_id), Some(id)).one(&mut self.read().await?).await
    }

    /// The units of the firm that a leaver is still in.
    pub async fn units_of_leaver(&self, actor: &Actor, firm_id: i64, id: Uuid) -> Result<Vec<Uuid>> {
        self.leaver(actor, firm_id, id).await?;
        let units = sql!(
            "SELECT m.unit_id FROM cba_unit_members m JOIN cba_units n ON n.unit_id = m.unit_id
             WHERE m.acc_id = $1 AND n.firid = $2 ORDER BY n.search_text",
            id,
            firm_id
        );
        units.values(&mut self.read().await?).await
    }

    /// Takes away a leaver's profile, grants and memberships. Each is a change of its own, with its usual checks and
    /// audit row, and none is made once the person is back. The `korid` stays, so their past work remains theirs.
    pub async fn clear_leaver(&self, actor: &Actor, firm_id: i64, id: Uuid) -> Result<()> {
        let leaver = self.leaver(actor, firm_id, id).await?;
        let units = self.units_of_leaver(actor, firm_id, id).await?;
        let own = sql!("SELECT g.grant_id FROM cba_grants g WHERE g.assignee_id = $1 AND g.firid = $2", id, firm_id);
        let grants: Vec<Uuid> = self.unended(own).values(&mut self.read().await?).await?;

        let context = (self.clone(), actor.clone());
        let while_away = actor.provided(move || {
            let (directory, actor) = context.clone();
            async move { directory.leaver(&actor, firm_id, id).await.map(drop) }
        });
        // First, because it is the one step that a CGA may be refused.
        if leaver.has_profile {
            self.map_account(&while_away, firm_id, id, MappingPatch { korid: None, profile_id: Some(None) }).await?;
        }
        for grant in grants {
            self.revoke_grant(&while_away, grant).await?;
        }
        for unit in units {
            self.remove_unit_member(&while_away, unit, id).await?;
        }
        Ok(())
    }

    fn leavers_among(&self, actor: &Actor, firm_id: Option<i64>, id: Option<Uuid>) -> Sql {
        let columns = sql!(
            "SELECT h.acc_id AS acc_id, COALESCE(u.username, $1) AS username, COALESCE(u.email, '') AS email,
                    u.first_name, u.last_name, COALESCE(u.role_type, $2) AS role_type, COALESCE(u.status, $3) AS status,
                    h.firid AS firm_id, h.grant_count, h.unit_count, h.profile_count > 0 AS has_profile, (",
            leavers::NAMELESS,
            RoleType::User,
            Status::Inactive
        );
        let query = leavers::has_left(columns, HOLDER).then(") AS has_left FROM (");
        let query =
            self.holdings(query, actor, firm_id, id).then(") h LEFT JOIN cba_users u ON u.acc_id = h.acc_id AND ");
        let query = leavers::known(query, actor, HOLDER).push(" WHERE (u.status = ? OR ", Status::Inactive);
        leavers::listed(leavers::has_left(query, HOLDER).then(") AND "), actor, HOLDER)
    }

    /// Appends a query: how much each account holds in each of the actor's firms.
    fn holdings(&self, query: Sql, actor: &Actor, firm_id: Option<i64>, id: Option<Uuid>) -> Sql {
        let narrowed = |query: Sql, firm_column, firm_is, account_is| {
            actor.restrict_firms(query, firm_column).filter(firm_is, firm_id).filter(account_is, id)
        };
        let grants = query.then(
            "SELECT acc_id, firid, SUM(is_grant) AS grant_count, SUM(is_unit) AS unit_count,
                    SUM(is_profile) AS profile_count
             FROM (SELECT g.assignee_id AS acc_id, g.firid, 1 AS is_grant, 0 AS is_unit, 0 AS is_profile
                   FROM cba_grants g WHERE g.assignee_kind = 'account'",
        );
        let units = narrowed(self.unended(grants), "g.firid", "g.firid = ?", "g.assignee_id = ?").then(
            " UNION ALL SELECT m.acc_id, n.firid, 0, 1, 0
              FROM cba_unit_members m JOIN cba_units n ON n.unit_id = m.unit_id WHERE TRUE",
        );
        let profiles = narrowed(units, "n.firid", "n.firid = ?", "m.acc_id = ?").then(
            " UNION ALL SELECT m.acc_id, m.firid, 0, 0, 1
              FROM cba_mappings m JOIN cba_profiles p ON p.firid = m.firid AND p.profile_id = m.profile_id WHERE TRUE",
        );
        narrowed(profiles, "m.firid", "m.firid = ?", "m.acc_id = ?").then(") held GROUP BY acc_id, firid")
    }
}
