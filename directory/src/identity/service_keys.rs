//! Service keys: how a program works in one firm.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use crate::{
    Actor, Directory, Page, Paging, Result, Time,
    base::{
        fields::Faults,
        secrets::{random_token, sha256},
    },
    changes::audit::Entry,
    identity::{sessions::Bearer, tokens},
    live::Topic,
    store::{Conn, Sql},
};

/// Tells a key from a JWT, and lets secret scanners find a leaked one.
const PREFIX: &str = "cbak_";

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct ServiceKey {
    pub id: Uuid,
    pub firm_id: i64,
    pub name: String,
    pub expires_at: Option<Time>,
    pub revoked_at: Option<Time>,
    pub created_at: Time,
    pub created_by: String,
    /// Stays right after a rename. `null` for the gateway itself, and where the account is hidden or not known.
    pub created_by_id: Option<Uuid>,
}

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct NewServiceKey {
    pub name: String,
    pub firm_id: i64,
    pub expires_at: Option<Time>,
}

#[derive(Clone, Serialize, ToSchema)]
pub struct CreatedServiceKey {
    #[serde(flatten)]
    pub record: ServiceKey,
    /// Shown only here.
    pub key: String,
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct ServiceKeyFilter {
    pub firm_id: Option<i64>,
}

impl Directory {
    pub async fn service_keys(
        &self,
        actor: &Actor,
        filter: &ServiceKeyFilter,
        paging: &Paging,
    ) -> Result<Page<ServiceKey>> {
        let query = visible(actor)?.filter("firid = ?", filter.firm_id).then(" ORDER BY firid, name, key_id");
        let conn = &mut self.read().await?;
        let mut page = paging.apply(query.all::<ServiceKey>(conn).await?, |key| key.name.clone())?;
        let authors = page.items.iter_mut().map(|key| (&mut key.created_by, &mut key.created_by_id)).collect();
        actor.conceal_authors(conn, authors).await.map(|()| page)
    }

    pub async fn service_key(&self, actor: &Actor, id: Uuid) -> Result<ServiceKey> {
        let conn = &mut self.read().await?;
        let mut key: ServiceKey = visible(actor)?.push(" AND key_id = ?", id).one(conn).await?;
        actor.conceal_authors(conn, vec![(&mut key.created_by, &mut key.created_by_id)]).await.map(|()| key)
    }

    pub async fn create_service_key(&self, actor: &Actor, new: NewServiceKey) -> Result<CreatedServiceKey> {
        let NewServiceKey { name, firm_id, expires_at } = new;
        let mut change = self.change(actor).await?;
        actor.require_firm_admin(&mut change.conn, firm_id).await.map_err(|error| error.or_unknown_firm(firm_id))?;
        let mut faults = Faults::default();
        let name = faults.required("name", &name, 50);
        if expires_at.is_some_and(|expiry| expiry <= change.now) {
            faults.add("expiresAt", text!("in-the-past"));
        }
        faults.finish()?;

        let (id, key) = (Uuid::new_v4(), format!("{PREFIX}{}", random_token()?));
        let insert = sql!(
            "INSERT INTO cba_service_keys (key_id, firid, name, key_hash, expires_at, created_at, created_by, created_by_id)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8)",
            id,
            firm_id,
            name,
            sha256(&key),
            expires_at,
            change.now,
            actor.name,
            actor.account_id()
        );
        insert.run(&mut change.conn).await?;
        let record: ServiceKey = visible(actor)?.push(" AND key_id = ?", id).one(&mut change.conn).await?;
        change.audit(entry("SERVICE_KEY_CREATED", &record).after(&record));
        change.commit().await.map(|()| CreatedServiceKey { record, key })
    }

    pub async fn revoke_service_key(&self, actor: &Actor, id: Uuid) -> Result<()> {
        let mut change = self.change(actor).await?;
        let record = self.service_key(actor, id).await?;
        let revoke = sql!(
            "UPDATE cba_service_keys SET revoked_at = $2 WHERE key_id = $1 AND revoked_at IS NULL",
            id,
            change.now
        );
        if revoke.run(&mut change.conn).await? == 1 {
            change.touch(Topic::Subject(id));
            change.audit(entry("SERVICE_KEY_REVOKED", &record));
        }
        change.commit().await
    }
}

pub fn is_service_key(credential: &str) -> bool {
    credential.starts_with(PREFIX)
}

pub(crate) async fn bearer_of(conn: &mut Conn, key: &str) -> Result<Bearer> {
    let found = sql!("SELECT key_id, firid, expires_at FROM cba_service_keys WHERE key_hash = $1", sha256(key));
    let (subject_id, firm_id, expires_at) = found.optional(conn).await?.ok_or_else(tokens::invalid)?;
    Ok(Bearer { subject_id, firm_id, session_id: None, expires_at })
}

fn visible(actor: &Actor) -> Result<Sql> {
    actor.require_admin()?;
    let all = sql!(
        "SELECT key_id AS id, firid AS firm_id, name, expires_at, revoked_at, created_at, created_by, created_by_id
         FROM cba_service_keys WHERE TRUE"
    );
    Ok(actor.restrict_firms(all, "firid"))
}

fn entry(action: &'static str, key: &ServiceKey) -> Entry {
    Entry::on(action, "service-key", key.id, &key.name).firm(key.firm_id)
}
