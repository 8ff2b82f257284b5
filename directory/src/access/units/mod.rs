//! Units: the departments, locations, teams and projects of a firm that grants are scoped to.

mod authority;
mod edit;
mod members;
mod upsert;

use std::collections::HashMap;

pub use edit::{NewUnit, UnitPatch};
use serde::{Deserialize, Serialize};
pub use upsert::{UnitKey, UnitUpsert, UpsertReport};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

pub use crate::model::unit::{KINDS, UnitGraph, UnitSummary};
use crate::{
    Actor, Directory, Error, Page, Paging, Result,
    model::custom::{Attributes, Identifiers},
    store::{Conn, Json, Sql},
};

#[derive(Clone, Debug, PartialEq, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct Unit {
    pub id: Uuid,
    pub firm_id: i64,
    pub kind: String,
    /// Its id in the firm's database.
    pub key: String,
    pub name: String,
    pub code: Option<String>,
    pub contact: Option<String>,
    /// `false` stops the grants that are scoped to it or held through it, and those beneath it.
    pub active: bool,
    /// The customer's own facts. Policies can read them, and the identifiers too.
    #[schema(value_type = Object)]
    pub attributes: Json<Attributes>,
    /// Its id in other systems, by system.
    #[schema(value_type = BTreeMap<String, String>)]
    pub identifiers: Json<Identifiers>,
    /// The units that it is part of.
    #[sqlx(skip)]
    pub parent_ids: Vec<Uuid>,
    /// The units that a scope covering it covers too.
    #[sqlx(skip)]
    pub related_ids: Vec<Uuid>,
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct UnitFilter {
    /// Required of anyone but a CSA or a CGA.
    pub firm_id: Option<i64>,
    pub kind: Option<String>,
    pub key: Option<String>,
    /// Units directly beneath this one.
    pub parent_id: Option<Uuid>,
    /// Whether they are part of no other unit.
    pub root: Option<bool>,
    /// Units that this account is a member of.
    pub member_id: Option<Uuid>,
}

const SELECT: &str = "SELECT unit_id AS id, firid AS firm_id, kind, unit_key AS key, name, code, contact, active,
    attributes, identifiers FROM cba_units u WHERE TRUE";

impl Directory {
    pub async fn units(&self, actor: &Actor, filter: &UnitFilter, paging: &Paging) -> Result<Page<Unit>> {
        match filter.firm_id {
            Some(firm_id) => self.require_people_reader(actor, firm_id).await?,
            None => actor.require_admin()?,
        }
        let mut query = actor
            .restrict_firms(sql!(SELECT), "firid")
            .filter("firid = ?", filter.firm_id)
            .filter("kind = ?", filter.kind.as_ref())
            .filter("unit_key = ?", filter.key.as_ref())
            .filter("unit_id IN (SELECT unit_id FROM cba_unit_links WHERE part_of AND target_id = ?)", filter.parent_id)
            .filter("EXISTS (SELECT 1 FROM cba_unit_links l WHERE part_of AND l.unit_id = u.unit_id) <> ?", filter.root)
            .search("search_text", paging);
        if let Some(member) = filter.member_id {
            query = query.push(" AND unit_id IN (SELECT unit_id FROM cba_unit_members WHERE acc_id = ?", member);
            query = actor.restrict_accounts(query, "acc_id").then(")");
            if let Some(firm_id) = filter.firm_id {
                query = self.sight(actor, firm_id).await?.restrict(query, "unit_id");
            }
        }
        let conn = &mut self.read().await?;
        let mut page: Page<Unit> = query.page(conn, "firid, search_text, unit_id", paging).await?;
        let links = sql!(LINKS).then("unit_id IN ").list(page.items.iter().map(|unit| unit.id));
        attach_links(conn, links, &mut page.items).await.map(|()| page)
    }

    pub async fn unit(&self, actor: &Actor, id: Uuid) -> Result<Unit> {
        actor.require_person()?;
        let unit = load(&mut self.read().await?, id).await?;
        self.require_people_reader(actor, unit.firm_id).await.map(|()| unit)
    }
}

const LINKS: &str = "SELECT unit_id, target_id, part_of FROM cba_unit_links WHERE ";

async fn load(conn: &mut Conn, id: Uuid) -> Result<Unit> {
    let mut units = sql!(SELECT).push(" AND unit_id = ?", id).all(conn).await?;
    attach_links(conn, sql!(LINKS).push("unit_id = ?", id), &mut units).await?;
    units.pop().ok_or_else(Error::not_found)
}

async fn attach_links(conn: &mut Conn, links: Sql, units: &mut [Unit]) -> Result<()> {
    let links: Vec<(Uuid, Uuid, bool)> = links.then(" ORDER BY target_id").all(conn).await?;
    let mut units: HashMap<_, _> = units.iter_mut().map(|unit| (unit.id, unit)).collect();
    for (id, target, part_of) in links {
        if let Some(unit) = units.get_mut(&id) {
            if part_of { &mut unit.parent_ids } else { &mut unit.related_ids }.push(target);
        }
    }
    Ok(())
}
