//! Grants that are about to end.

use super::{
    Grant,
    visible::{among_named, conceal_names},
};
use crate::{
    Actor, Directory, Page, Paging, Result,
    people::{
        accounts::Status,
        groups::leavers::{self, Columns},
    },
};

/// How many days ahead an end is worth knowing of.
pub const NOTICE_DAYS: i64 = 14;

impl Directory {
    /// The soonest first. Nobody would miss a leaver's grant, a revoked key's, or one in an inactive firm.
    pub async fn grants_ending(&self, actor: &Actor, firm_id: Option<i64>, paging: &Paging) -> Result<Page<Grant>> {
        actor.require_admin()?;
        let query = self.counting(self.visible_grants(actor, firm_id).await?.then(" AND g.expiry_date IS NOT NULL"));
        let query = self
            .day_of_grants_firm(query.then(" AND g.expiry_date <= "), NOTICE_DAYS)
            .then(" AND k.revoked_at IS NULL AND g.firid IN (SELECT firid FROM cba_firms WHERE active)")
            .push(" AND (g.assignee_kind <> 'account' OR u.status <> ? AND ", Status::Inactive);
        let query = leavers::reaches(query, Columns { account: "g.assignee_id", firm: "g.firid" }).then(")");
        let query = among_named(query, actor).search("COALESCE(u.search_text, n.search_text, LOWER(k.name))", paging);
        let conn = &mut self.read().await?;
        let mut page: Page<Grant> = query.page(conn, "g.expiry_date, g.grant_id", paging).await?;
        conceal_names(conn, actor, &mut page.items).await.map(|()| page)
    }
}
