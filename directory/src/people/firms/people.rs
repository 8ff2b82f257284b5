//! The people of one firm: the accounts whose groups reach it.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use crate::{
    Actor, Directory, Page, Paging, Result,
    model::unit::UnitSummary,
    people::{
        accounts::{Person, normalise},
        groups,
    },
    store::{Conn, Sql},
};

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct FirmPerson {
    #[serde(flatten)]
    #[sqlx(flatten)]
    pub person: Person,
    /// The id in the firm's own database; `null` until the account is mapped.
    pub korid: Option<i64>,
    pub profile_id: Option<i64>,
    /// In a firm's list: the units that they are a member of or hold a role for, as far as the reader sees.
    #[sqlx(skip)]
    pub units: Vec<UnitSummary>,
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct PeopleFilter {
    /// Whether they have a `korid`.
    pub mapped: Option<bool>,
}

impl Directory {
    pub async fn firm_people(
        &self,
        actor: &Actor,
        firm_id: i64,
        filter: &PeopleFilter,
        paging: &Paging,
    ) -> Result<Page<FirmPerson>> {
        self.require_people_reader(actor, firm_id).await?;
        let query = people(actor, firm_id).filter("(m.korid IS NOT NULL) = ?", filter.mapped);
        let query = query.search("u.search_text", paging);
        let mut page: Page<FirmPerson> = query.page(&mut self.read().await?, "u.username", paging).await?;
        self.attach_units(actor, firm_id, &mut page.items).await.map(|()| page)
    }

    pub async fn firm_person(&self, actor: &Actor, firm_id: i64, id: Uuid) -> Result<FirmPerson> {
        self.require_people_reader(actor, firm_id).await?;
        let mut person: FirmPerson = groups::people_among(actor, firm_id, &[id]).one(&mut self.read().await?).await?;
        self.attach_units(actor, firm_id, std::slice::from_mut(&mut person)).await.map(|()| person)
    }

    /// Lets any member of a firm name a colleague to delegate to, without being able to list them.
    pub async fn colleague_named(&self, actor: &Actor, firm_id: i64, username: &str) -> Result<Option<Uuid>> {
        self.firm_rights(actor, firm_id).await?;
        let named = people(actor, firm_id).push(" AND u.username = ?", normalise(username));
        Ok(named.values(&mut self.read().await?).await?.pop())
    }

    /// The id of the account with this username, if the actor may ask about it in the firm.
    pub async fn subject_named(&self, actor: &Actor, firm_id: i64, username: &str) -> Result<Option<Uuid>> {
        self.require_firm_inspector(actor, firm_id).await?;
        let account = sql!("SELECT acc_id FROM cba_users WHERE username = $1", normalise(username));
        Ok(actor.restrict_accounts(account, "acc_id").values(&mut self.read().await?).await?.pop())
    }

    /// The ids of all the firm's people that the actor may ask about, by username.
    pub async fn subjects_of(&self, actor: &Actor, firm_id: i64) -> Result<Vec<Uuid>> {
        self.require_firm_inspector(actor, firm_id).await?;
        people(actor, firm_id).then(" ORDER BY u.username").values(&mut self.read().await?).await
    }
}

/// `None` unless the account reaches the firm and the actor may know of it.
pub async fn firm_person(conn: &mut Conn, actor: &Actor, firm_id: i64, id: Uuid) -> Result<Option<FirmPerson>> {
    groups::people_among(actor, firm_id, &[id]).optional(conn).await
}

pub fn people(actor: &Actor, firm_id: i64) -> Sql {
    let query = sql!(
        "SELECT u.acc_id, u.username, u.email, u.first_name, u.last_name, u.role_type, u.status, m.korid, m.profile_id
         FROM cba_users u LEFT JOIN cba_mappings m ON m.acc_id = u.acc_id AND m.firid = $1
         WHERE u.acc_id IN (SELECT acc_id FROM cba_reach WHERE firid = $1)",
        firm_id
    );
    actor.restrict_accounts(query, "u.acc_id")
}
