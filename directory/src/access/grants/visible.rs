//! Which grants an actor sees, and which of the names in them.

use uuid::Uuid;

use super::{ASSIGNEES_OF, Grant, SELECT};
use crate::{
    Actor, Directory, Kind, Result,
    changes::Change,
    model::{
        reach::Own,
        unit::{Sight, units_within},
    },
    people::groups::leavers::{self, Columns},
    store::{Conn, Sql},
};

const ASSIGNEE: Columns = Columns { account: "g.assignee_id", firm: "g.firid" };

impl Directory {
    pub(super) async fn visible_grants(&self, actor: &Actor, firm_id: Option<i64>) -> Result<Sql> {
        actor.require_person()?;
        let firm_id = firm_id.or(actor.through.map(|through| through.firm_id));
        let (mut whole_firms, mut scopes) = (Vec::new(), Vec::new());
        for (firm_id, sight) in self.sights(actor, firm_id).await? {
            match sight {
                Sight::WholeFirm => whole_firms.push(firm_id),
                Sight::Scopes(ids) => scopes.extend(ids),
            }
        }
        let query = actor.restrict_firms(sql!(SELECT), "g.firid").filter("g.firid = ?", firm_id);
        if actor.require_admin().is_ok() {
            return Ok(leavers::listed(query.then(" AND (g.assignee_kind <> 'account' OR "), actor, ASSIGNEE).then(")"));
        }
        let query =
            query.push(" AND (g.delegator_id = ? OR g.assignee_id IN ", actor.id()).push(ASSIGNEES_OF, actor.id());
        Ok(units_within(query.then(" OR g.firid IN ").list(whole_firms).then(" OR g.scope_unit_id IN "), &scopes)
            .then(")"))
    }

    /// In the firm that is named, which must be one of the actor's, or else in each firm of a USER.
    async fn sights(&self, actor: &Actor, firm_id: Option<i64>) -> Result<Vec<(i64, Sight)>> {
        if let Some(firm_id) = firm_id {
            return Ok(vec![(firm_id, self.sight(actor, firm_id).await?)]);
        }
        if actor.require_admin().is_ok() {
            return Ok(Vec::new());
        }
        let reached = actor.own(sql!("SELECT firid FROM cba_firms WHERE firid IN "), Own::Firms);
        let (reached, mut sights): (Vec<i64>, _) = (reached.values(&mut self.read().await?).await?, Vec::new());
        for firm_id in reached {
            match self.sight(actor, firm_id).await {
                Err(error) if error.kind != Kind::NotFound => return Err(error),
                sight => sights.extend(sight.map(|sight| (firm_id, sight))),
            }
        }
        Ok(sights)
    }
}

/// For a search, which would otherwise confirm a guess at a hidden name.
pub fn among_named(query: Sql, actor: &Actor) -> Sql {
    leavers::known(query.then(" AND (g.assignee_kind <> 'account' OR "), actor, ASSIGNEE).then(")")
}

pub async fn conceal_names(conn: &mut Conn, actor: &Actor, grants: &mut [Grant]) -> Result<()> {
    if actor.is_csa() {
        return Ok(());
    }
    let these =
        sql!("SELECT g.grant_id FROM cba_grants g WHERE g.grant_id IN ").list(grants.iter().map(|grant| grant.id));
    let named: Vec<Uuid> = among_named(these, actor).values(conn).await?;
    for grant in grants.iter_mut().filter(|grant| !named.contains(&grant.id)) {
        leavers::NAMELESS.clone_into(&mut grant.assignee_name);
    }
    let authors = grants.iter_mut().map(|grant| (&mut grant.created_by, &mut grant.created_by_id)).collect();
    actor.conceal_authors(conn, authors).await
}

/// How many of the grants that stand in its way a refusal names.
pub const MAX_NAMED: u8 = 20;

pub async fn first_named(change: &mut Change<'_>, mut grants: Vec<Grant>) -> Result<String> {
    grants.truncate(MAX_NAMED.into());
    conceal_names(&mut change.conn, change.actor, &mut grants).await?;
    let named: Vec<_> = grants.iter().map(|grant| format!("{} ({})", grant.assignee_name, grant.id)).collect();
    Ok(named.join(", "))
}
