//! Maps accounts to the users in each firm's own database.

mod automatic;
mod profiles;
mod rows;
mod tenant;

use std::collections::{BTreeMap, HashSet};

pub use automatic::{AutoMapping, Match, MatchStatus, MatchedBy};
use rows::{current, korids_taken, mappable, save, stored};
use serde::{Deserialize, Serialize};
pub use tenant::FirmUser;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{
    Actor, Directory, Error, Kind, Page, Paging, Result,
    base::fields::{Faults, MAX_ID, check_batch, nullable, patch},
    changes::Change,
    people::{
        accounts::visible_account,
        firms::{FirmPerson, PeopleFilter},
    },
};

/// An absent field stays as it is; `null` clears it.
#[derive(Clone, Copy, Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct MappingPatch {
    #[serde(default, deserialize_with = "nullable")]
    pub korid: Option<Option<i64>>,
    #[serde(default, deserialize_with = "nullable")]
    pub profile_id: Option<Option<i64>>,
}

#[derive(Clone, Copy, Debug, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct AccountMapping {
    pub user_id: Uuid,
    #[serde(default, deserialize_with = "nullable")]
    pub korid: Option<Option<i64>>,
    #[serde(default, deserialize_with = "nullable")]
    pub profile_id: Option<Option<i64>>,
}

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct Mapping {
    pub user_id: Uuid,
    pub username: String,
    pub firm_id: i64,
    pub firm_name: String,
    pub korid: Option<i64>,
    pub profile_id: Option<i64>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Unmapped {
    /// Accounts that reach the firm and have no `korid` there.
    pub accounts: Page<FirmPerson>,
    /// Users in the firm's database that no account is mapped to. `null` when the gateway has no way to read it.
    pub firm_users: Option<Page<FirmUser>>,
}

const SELECT: &str = "SELECT u.acc_id AS user_id, u.username, f.firid AS firm_id, f.name AS firm_name, m.korid, m.profile_id
    FROM cba_users u CROSS JOIN cba_firms f LEFT JOIN cba_mappings m ON m.acc_id = u.acc_id AND m.firid = f.firid WHERE TRUE";

impl Directory {
    /// The firm's accounts that have a `korid` or a profile there.
    pub async fn mappings(&self, actor: &Actor, firm_id: i64, paging: &Paging) -> Result<Page<Mapping>> {
        let conn = &mut self.read().await?;
        actor.require_firm_admin(conn, firm_id).await?;
        stored(actor, firm_id).search("u.search_text", paging).page(conn, "username, user_id", paging).await
    }

    /// One account's mapping in a firm, empty if it has none.
    pub async fn mapping(&self, actor: &Actor, firm_id: i64, id: Uuid) -> Result<Mapping> {
        let conn = &mut self.read().await?;
        actor.require_firm_admin(conn, firm_id).await?;
        current(conn, actor, firm_id, id).await?.ok_or_else(Error::not_found)
    }

    /// The firms that an account reaches, each with its mapping.
    pub async fn firms_of_account(&self, actor: &Actor, id: Uuid, paging: &Paging) -> Result<Page<Mapping>> {
        let conn = &mut self.read().await?;
        visible_account(conn, actor, id).await?;
        let query =
            sql!(SELECT).push(" AND u.acc_id = ? AND f.firid IN (SELECT firid FROM cba_reach WHERE acc_id = ?)", id);
        actor
            .restrict_firms(query, "f.firid")
            .search("f.search_text", paging)
            .page(conn, "f.search_text, f.firid", paging)
            .await
    }

    pub async fn unmapped(&self, actor: &Actor, firm_id: i64, paging: &Paging) -> Result<Unmapped> {
        let users = self.firm_users(actor, firm_id).await?;
        let taken = korids_taken(&mut self.read().await?, firm_id).await?;
        let free = users.map(|users| users.into_iter().filter(|user| !taken.contains(&user.korid)));
        Ok(Unmapped {
            accounts: self.firm_people(actor, firm_id, &PeopleFilter { mapped: Some(false) }, paging).await?,
            firm_users: free.map(|users| paging.apply(users, FirmUser::words)).transpose()?,
        })
    }

    pub async fn map_account(
        &self,
        actor: &Actor,
        firm_id: i64,
        user_id: Uuid,
        patch: MappingPatch,
    ) -> Result<Mapping> {
        self.mapping(actor, firm_id, user_id).await?;
        let one = AccountMapping { user_id, korid: patch.korid, profile_id: patch.profile_id };
        self.map(actor, firm_id, &[one], |_| String::new()).await?.pop().ok_or_else(Error::not_found)
    }

    /// All or nothing. Two accounts can swap their `korid`s in one batch.
    pub async fn map_accounts(&self, actor: &Actor, firm_id: i64, batch: &[AccountMapping]) -> Result<Vec<Mapping>> {
        check_batch("mappings", batch)?;
        self.map(actor, firm_id, batch, |index| format!("mappings[{index}].")).await
    }

    async fn map(
        &self,
        actor: &Actor,
        firm_id: i64,
        batch: &[AccountMapping],
        at: fn(usize) -> String,
    ) -> Result<Vec<Mapping>> {
        let names_a_korid = batch.iter().any(|wanted| wanted.korid.flatten().is_some());
        let users = if names_a_korid { self.firm_users(actor, firm_id).await? } else { None };
        let existing: Option<HashSet<_>> = users.map(|users| users.iter().map(|user| user.korid).collect());

        let mut change = self.change(actor).await?;
        actor.require_firm_admin(&mut change.conn, firm_id).await?;
        let (mut faults, mut seen, mut edits) = (Faults::default(), HashSet::new(), Vec::new());
        for (index, wanted) in batch.iter().enumerate() {
            let field = |name: &str| at(index) + name;
            let Some(old) = mappable(&mut change, firm_id, wanted).await? else {
                faults.add(&field("userId"), text!("user-not-in-firm", id = wanted.user_id));
                continue;
            };
            if !seen.insert(wanted.user_id) {
                faults.add(&field("userId"), text!("listed-twice", value = wanted.user_id));
            }
            let mut new = old.clone();
            patch!(new, wanted: korid, profile_id);
            faults.in_range(&field("korid"), new.korid, 0..=MAX_ID);
            faults.in_range(&field("profileId"), new.profile_id, 0..=MAX_ID);
            if let Some(korid) =
                wanted.korid.flatten().filter(|korid| existing.as_ref().is_some_and(|all| !all.contains(korid)))
            {
                faults.add(&field("korid"), text!("unknown-korid", korid = korid));
            }
            edits.push((index, old, new));
        }
        let mut taken = korids_taken(&mut change.conn, firm_id).await?;
        taken.retain(|korid| !edits.iter().any(|(_, old, _)| old.korid == Some(*korid)));
        for (index, _, new) in &edits {
            if let Some(korid) = new.korid.filter(|korid| !taken.insert(*korid)) {
                faults.duplicate(&(at(*index) + "korid"), &korid.to_string());
            }
        }
        faults.finish()?;
        let edits: Vec<_> = edits.into_iter().map(|(_, old, new)| (old, new)).collect();
        save(&mut change, &edits).await?;
        change.commit().await.map(|()| edits.into_iter().map(|(_, new)| new).collect())
    }
}

/// Sets the account's profile in each of these firms, and leaves its other firms as they are.
pub(crate) async fn set_profiles(change: &mut Change<'_>, user_id: Uuid, profiles: &BTreeMap<i64, i64>) -> Result<()> {
    let (mut faults, mut edits) = (Faults::default(), Vec::new());
    for (firm_id, profile) in profiles {
        faults.in_range("profilePerFirm", Some(*profile), 0..=MAX_ID);
        let wanted = AccountMapping { user_id, korid: None, profile_id: Some(Some(*profile)) };
        let old = match change.actor.require_firm_admin(&mut change.conn, *firm_id).await {
            Err(error) if error.kind == Kind::NotFound => None,
            checked => mappable(change, checked.map(|()| *firm_id)?, &wanted).await?,
        };
        let old = old.ok_or_else(|| Error::invalid("profilePerFirm", text!("firm-not-in-groups", firm = firm_id)))?;
        edits.push((old.clone(), Mapping { profile_id: Some(*profile), ..old }));
    }
    faults.finish()?;
    save(change, &edits).await
}
