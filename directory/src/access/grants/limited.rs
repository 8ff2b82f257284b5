//! A capability stays monetary while some grant's limit binds it. Otherwise that grant would become unlimited.

use super::{Grant, bounds::given_by, first_named};
use crate::{Error, Result, changes::Change, live::Holding, model::grant::SELECT};

pub(in crate::access) async fn require_no_limit_on(change: &mut Change<'_>, key: &str) -> Result<()> {
    let limited = sql!(SELECT).then(" AND g.amount_limit IS NOT NULL ORDER BY g.firid, g.created_at, g.grant_id");
    let mut bound = Vec::new();
    for grant in limited.all::<Grant>(&mut change.conn).await? {
        let (firm, model) = change.directory.firm_and_model(grant.firm_id).await?;
        let Some(facts) = grant.facts(&firm, &model) else { continue };
        if given_by(Holding { grant: &facts, model: &model }).any(|capability| capability.key == key) {
            bound.push(grant);
        }
    }
    let count = bound.len();
    if count == 0 {
        return Ok(());
    }
    let grants = first_named(change, bound).await?;
    Err(Error::invalid("monetary", text!("grants-with-limits", key = key, count = count, grants = grants)))
}
