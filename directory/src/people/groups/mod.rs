//! Groups, through which accounts reach firms.

mod all;
mod firm_links;
pub(crate) mod leavers;
mod members;
mod removed;

pub(crate) use all::{Whom, sync_all_group};
pub use firm_links::GroupFirm;
pub(crate) use firm_links::link as link_firm;
pub use members::Member;
pub(crate) use members::{people_among, replace_groups};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Actor, Directory, Error, Kind, Page, Paging, Result,
    base::{
        fields::{Faults, MAX_ID, nullable, patch},
        page::search_text,
    },
    changes::{Change, audit::Entry},
    live::Topic,
    people::accounts::{check_group_prefix, normalise},
    store::Conn,
};

/// The id of ALL, which the first migration creates.
pub const ALL_GROUP: i64 = 1;

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
pub struct Group {
    pub id: i64,
    pub name: String,
    pub username_prefix: Option<String>,
    pub description: Option<String>,
    pub active: bool,
    /// A member's session can do nothing but enrol until it has a second factor.
    pub require_second_factor: bool,
}

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct NewGroup {
    /// To keep the number that the group already has elsewhere.
    pub id: Option<i64>,
    pub name: String,
    /// 2 to 20 of `a-z` and `0-9`.
    pub username_prefix: Option<String>,
    pub description: Option<String>,
    #[serde(default)]
    pub require_second_factor: bool,
}

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct GroupPatch {
    pub name: Option<String>,
    /// Existing usernames keep the old prefix.
    #[serde(default, deserialize_with = "nullable")]
    pub username_prefix: Option<Option<String>>,
    #[serde(default, deserialize_with = "nullable")]
    pub description: Option<Option<String>>,
    pub active: Option<bool>,
    pub require_second_factor: Option<bool>,
}

pub(crate) const SELECT: &str =
    "SELECT group_id AS id, name, username_prefix, description, active, require_second_factor
    FROM cba_groups WHERE TRUE";

impl Directory {
    pub async fn groups(&self, actor: &Actor, paging: &Paging) -> Result<Page<Group>> {
        actor.require_admin()?;
        let query = actor.restrict_groups(sql!(SELECT), "group_id").search("search_text", paging);
        query.page(&mut self.read().await?, "search_text, group_id", paging).await
    }

    pub async fn group(&self, actor: &Actor, id: i64) -> Result<Group> {
        visible_group(&mut self.read().await?, actor, id).await
    }

    pub async fn create_group(&self, actor: &Actor, new: NewGroup) -> Result<Group> {
        actor.require_csa()?;
        let mut change = self.change(actor).await?;
        let mut faults = Faults::default();
        faults.in_range("id", new.id, 1..=MAX_ID / 2);
        // A counter, so that a deleted group's number in an old import file never leads to another customer.
        let last: i64 = sql!("SELECT last_group_id FROM cba_state").value(&mut change.conn).await?;
        let id = new.id.unwrap_or(last + 1);
        if sql!(SELECT).push(" AND group_id = ?", id).exists(&mut change.conn).await? {
            faults.duplicate("id", &id.to_string());
        } else if sql!("SELECT 1 FROM cba_deleted_groups WHERE group_id = $1", id).exists(&mut change.conn).await? {
            faults.add("id", text!("group-number-retired", id = id));
        }
        let NewGroup { name, username_prefix, description, require_second_factor, .. } = new;
        let group = Group { id, name, username_prefix, description, active: true, require_second_factor };
        let group = save(&mut change, group, faults).await?;
        sql!("UPDATE cba_state SET last_group_id = $1", id.max(last)).run(&mut change.conn).await?;
        change.audit(entry("GROUP_CREATED", &group).after(&group));
        change.commit().await.map(|()| group)
    }

    pub async fn update_group(&self, actor: &Actor, id: i64, patch: GroupPatch) -> Result<Group> {
        actor.require_csa()?;
        let mut change = self.change(actor).await?;
        let old = editable_group(&mut change, id).await?;
        let mut group = old.clone();
        patch!(group, patch: name, username_prefix, description, active, require_second_factor);
        let group = save(&mut change, group, Faults::default()).await?;
        if group.active != old.active {
            let firms =
                sql!("SELECT firid FROM cba_group_firms WHERE group_id = $1", id).values(&mut change.conn).await?;
            firms.into_iter().for_each(|firm| change.touch(Topic::Firm(firm)));
            sync_all_group(&mut change, Whom::MembersOf(id)).await?;
        }
        if (group.active && group.require_second_factor) != (old.active && old.require_second_factor) {
            // It bears on the members' sessions in every firm, not only in the group's.
            change.touch(Topic::Everything);
        }
        let action = if old.active && !group.active { "GROUP_DEACTIVATED" } else { "GROUP_UPDATED" };
        change.audit(entry(action, &group).changed(&old, &group));
        change.commit().await.map(|()| group)
    }

    /// Only a group with no members can go; any other can be deactivated.
    pub async fn delete_group(&self, actor: &Actor, id: i64) -> Result<()> {
        actor.require_csa()?;
        let mut change = self.change(actor).await?;
        let group = editable_group(&mut change, id).await?;
        if sql!("SELECT 1 FROM cba_user_groups WHERE group_id = $1", id).exists(&mut change.conn).await? {
            return Err(Error::in_use(text!("group-has-members")));
        }
        if sql!("SELECT 1 FROM cba_identity_providers WHERE group_id = $1", id).exists(&mut change.conn).await? {
            return Err(Error::in_use(text!("group-has-provider")));
        }
        let linked = sql!("SELECT firid FROM cba_group_firms WHERE group_id = $1 ORDER BY firid", id);
        for firm_id in linked.values(&mut change.conn).await? {
            self.unlink_firm(&mut change, id, firm_id).await?;
        }
        // The audit trail goes by the number, so whoever got it next would read this customer's rows.
        sql!("INSERT INTO cba_deleted_groups (group_id) VALUES ($1) ON CONFLICT DO NOTHING", id)
            .run(&mut change.conn)
            .await?;
        sql!("DELETE FROM cba_groups WHERE group_id = $1", id).run(&mut change.conn).await?;
        change.audit(entry("GROUP_DELETED", &group).before(&group));
        change.commit().await
    }
}

fn entry(action: &'static str, group: &Group) -> Entry {
    Entry::on(action, "group", group.id, &group.name).group(group.id)
}

async fn visible_group(conn: &mut Conn, actor: &Actor, id: i64) -> Result<Group> {
    actor.require_admin()?;
    actor.restrict_groups(sql!(SELECT), "group_id").push(" AND group_id = ?", id).one(conn).await
}

async fn editable_group(change: &mut Change<'_>, id: i64) -> Result<Group> {
    let group = visible_group(&mut change.conn, change.actor, id).await?;
    if id == ALL_GROUP {
        Err(Error::new(Kind::Conflict, "all_group_fixed", text!("all-group-fixed")))
    } else {
        Ok(group)
    }
}

async fn save(change: &mut Change<'_>, mut group: Group, mut faults: Faults) -> Result<Group> {
    group.name = faults.required("name", &group.name, 100);
    group.description = faults.optional("description", group.description.as_deref(), 500);
    group.username_prefix = group.username_prefix.map(|prefix| prefix.trim().to_owned()).filter(|p| !p.is_empty());
    let Group { id, name, username_prefix: prefix, description, active, require_second_factor } = &group;
    let is_prefix =
        |p: &String| (2..=20).contains(&p.len()) && p.bytes().all(|b| b.is_ascii_lowercase() || b.is_ascii_digit());
    match prefix {
        Some(prefix) if is_prefix(prefix) => check_group_prefix(&mut change.conn, prefix, &mut faults).await?,
        Some(_) => faults.add("usernamePrefix", text!("bad-prefix")),
        None => {}
    }
    let others = || sql!("SELECT 1 FROM cba_groups WHERE group_id <> $1", id);
    if others().push(" AND name_key = ?", normalise(name)).exists(&mut change.conn).await? {
        faults.duplicate("name", name);
    }
    if others().push(" AND username_prefix = ?", prefix).exists(&mut change.conn).await? {
        faults.duplicate("usernamePrefix", prefix.as_deref().unwrap_or_default());
    }
    faults.finish()?;
    let upsert = sql!(
        "INSERT INTO cba_groups (group_id, name, name_key, search_text, username_prefix, description, active,
                                 require_second_factor)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8) ON CONFLICT (group_id) DO UPDATE
         SET name = $2, name_key = $3, search_text = $4, username_prefix = $5, description = $6, active = $7,
             require_second_factor = $8",
        id,
        name,
        normalise(name),
        search_text([Some(name.as_str()), prefix.as_deref()]),
        prefix,
        description,
        active,
        require_second_factor
    );
    upsert.run(&mut change.conn).await.map(|_| group)
}
