//! An administrator's edit of an account.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};
use utoipa::ToSchema;
use uuid::Uuid;

use super::{
    Account, RoleType, Status,
    authority::{as_changed, require_another_csa, require_editable},
    create::check_unique,
    names,
    passwords::{self, Lifetime, store_password},
    prefixes::check_unprefixed_name,
    reset::clear_failures,
    sign_out::{self, Ending},
};
use crate::{
    Actor, Directory, Error, Kind, Result,
    base::{
        fields::{Faults, nullable},
        page::search_text,
        search::phone_text,
    },
    changes::{Change, audit::Entry},
    live::Topic,
    people::{groups, mapping},
};

/// An absent field stays as it is; `null` clears one that is optional.
#[derive(Clone, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct AccountPatch {
    /// The account keeps its prefix.
    pub username: Option<String>,
    pub email: Option<String>,
    #[serde(default, deserialize_with = "nullable")]
    pub first_name: Option<Option<String>>,
    #[serde(default, deserialize_with = "nullable")]
    pub last_name: Option<Option<String>>,
    #[serde(default, deserialize_with = "nullable")]
    pub phone: Option<Option<String>>,
    pub password: Option<String>,
    pub password_hash: Option<String>,
    pub role_type: Option<RoleType>,
    /// Any but `locked`.
    pub status: Option<Status>,
    /// Replaces the account's groups; for a CGA, those among their own.
    pub group_ids: Option<Vec<i64>>,
    /// Profile ids by firm id. A firm that is not named keeps its own.
    #[schema(value_type = Option<BTreeMap<String, i64>>)]
    pub profile_per_firm: Option<BTreeMap<i64, i64>>,
}

impl Directory {
    pub async fn update_account(&self, actor: &Actor, id: Uuid, patch: AccountPatch) -> Result<Account> {
        let hash = match (&patch.password, &patch.password_hash) {
            (None, None) => None,
            (password, hash) => {
                require_editable(actor, &self.account(actor, id).await?)?;
                Some(self.replacement_hash(password.as_deref(), hash.as_deref()).await?)
            }
        };
        let mut change = self.change(actor).await?;
        let old = self.account(actor, id).await?;
        let changes_groups = patch.group_ids.as_ref().is_some_and(|wanted| *wanted != old.group_ids);
        if changes_groups || patch.profile_per_firm.is_some() {
            actor.require_admin()?;
        }
        let mut faults = Faults::default();
        let new = edited(&old, &patch, &mut faults);
        if new.role_type != old.role_type && !actor.is_csa() {
            return Err(Error::new(Kind::Forbidden, "forbidden", text!("csa-only-admins")));
        }
        if hash.is_some() || new.status != old.status || details(&new) != details(&old) {
            require_editable(actor, &old)?;
        }
        let is_about_suspension = (old.status == Status::Suspended) != (new.status == Status::Suspended);
        if is_about_suspension && actor.require_admin().is_err() {
            return Err(Error::new(Kind::Forbidden, "forbidden", text!("suspension-not-yours")));
        }
        if new.unprefixed && new.username != old.username {
            check_unprefixed_name(&mut change.conn, &new.username, &mut faults).await?;
        }
        check_unique(&mut change.conn, id, [Some(&new.username), Some(&new.email), new.phone.as_ref()], &mut faults)
            .await?;
        faults.finish()?;

        if new.role_type != RoleType::Csa || !new.status.keeps_sessions() {
            require_another_csa(&mut change.conn, &old).await?;
        }
        save_details(&mut change, &old, &new).await?;
        save_standing(&mut change, &old, &new).await?;
        if let Some(hash) = hash {
            store_password(&mut change, id, &hash, Lifetime::Lasting, None).await?;
            clear_failures(&mut change, id).await?;
            change.audit(Entry::on_user("PASSWORD_RESET", id, &new.username));
        }
        let mut saved = as_changed(&mut change.conn, actor, id).await?;
        if let Some(group_ids) = patch.group_ids {
            groups::replace_groups(&mut change, &mut saved, &group_ids).await?;
        }
        if let Some(profiles) = &patch.profile_per_firm {
            mapping::set_profiles(&mut change, id, profiles).await?;
        }
        change.touch(Topic::Subject(id));
        change.commit().await?;
        Ok(saved)
    }

    /// Deleting an account deactivates it, so that its history stays.
    pub async fn deactivate_account(&self, actor: &Actor, id: Uuid) -> Result<Account> {
        self.update_account(actor, id, AccountPatch { status: Some(Status::Inactive), ..Default::default() }).await
    }

    async fn replacement_hash(&self, password: Option<&str>, hash: Option<&str>) -> Result<String> {
        match (password, hash) {
            (Some(password), None) => {
                passwords::check_password(password, self.settings())
                    .map_err(|fault| Error::invalid("password", fault))?;
                self.0.hasher.hash(password).await
            }
            (None, Some(hash)) => self.0.hasher.carry_over(hash).map_err(|fault| Error::invalid("passwordHash", fault)),
            _ => Err(Error::invalid("passwordHash", text!("password-and-hash"))),
        }
    }
}

fn edited(old: &Account, patch: &AccountPatch, faults: &mut Faults) -> Account {
    let mut new = old.clone();
    // What stays as it is is not judged again: a carried-over account may have a short name, and no email.
    if let Some(typed) = patch.username.as_ref().filter(|typed| names::normalise(typed) != old.username) {
        let prefix = names::first_part(&old.username).filter(|_| !old.unprefixed);
        new.username = faults.take("username", names::username(typed, prefix)).unwrap_or_default();
        new.unprefixed = prefix.is_none();
    }
    if let Some(typed) = patch.email.as_ref().filter(|typed| names::normalise(typed) != old.email) {
        new.email = faults.take("email", names::email(typed)).unwrap_or_default();
    }
    if let Some(typed) = &patch.phone {
        new.phone = faults.take("phone", names::phone(typed.as_deref())).flatten();
    }
    if let Some(typed) = &patch.first_name {
        new.first_name = faults.optional("firstName", typed.as_deref(), 100);
    }
    if let Some(typed) = &patch.last_name {
        new.last_name = faults.optional("lastName", typed.as_deref(), 100);
    }
    new.role_type = patch.role_type.unwrap_or(old.role_type);
    new.status = patch.status.unwrap_or(old.status);
    if new.status == Status::Locked && old.status != Status::Locked {
        faults.add("status", text!("status-not-settable"));
    }
    new
}

fn details(account: &Account) -> Value {
    json!({
        "username": account.username, "email": account.email,
        "firstName": account.first_name, "lastName": account.last_name, "phone": account.phone,
    })
}

async fn save_details(change: &mut Change<'_>, old: &Account, new: &Account) -> Result<()> {
    let Account { id, username, email, first_name, last_name, phone, .. } = new;
    let words = search_text([Some(username.as_str()), Some(email), first_name.as_deref(), last_name.as_deref()])
        + &phone_text(phone.as_deref());
    let mut update = sql!(
        "UPDATE cba_users SET username = $1, email = $2, first_name = $3, last_name = $4, phone = $5, search_text = $6",
        username,
        names::email_to_store(email),
        first_name,
        last_name,
        phone,
        words
    )
    .push(", unprefixed = ?", new.unprefixed);
    if *email != old.email {
        update = update.push(", email_set_by = ?", &change.actor.name).push(", email_set_at = ?", change.now);
    }
    update.push(" WHERE acc_id = ?", id).run(&mut change.conn).await?;
    if *email != old.email {
        passwords::void_reset_links(change, *id).await?;
    }
    change.audit(Entry::on_user("USER_UPDATED", *id, username).changed(details(old), details(new)));
    Ok(())
}

async fn save_standing(change: &mut Change<'_>, old: &Account, new: &Account) -> Result<()> {
    let entry = |action| Entry::on_user(action, new.id, &new.username);
    if new.role_type != old.role_type {
        sql!("UPDATE cba_users SET role_type = $2 WHERE acc_id = $1", new.id, new.role_type)
            .run(&mut change.conn)
            .await?;
        sign_out::end_all(change, new.id, None, Ending::RoleChanged).await?;
        change.audit(
            entry("USER_ROLE_CHANGED").changed(json!({"roleType": old.role_type}), json!({"roleType": new.role_type})),
        );
    }
    if new.status != old.status {
        let update = sql!(
            "UPDATE cba_users SET status = $2, status_since = $3, failed_attempts = 0 WHERE acc_id = $1",
            new.id,
            new.status,
            change.now
        );
        update.run(&mut change.conn).await?;
        if !new.status.keeps_sessions() {
            passwords::void_reset_links(change, new.id).await?;
            sign_out::end_all(change, new.id, None, Ending::Deactivated).await?;
        }
        let action = match (old.status, new.status) {
            (_, Status::Inactive) => "USER_DEACTIVATED",
            (_, Status::Suspended) => "USER_SUSPENDED",
            (Status::Locked, _) => "USER_UNLOCKED",
            _ => "USER_ACTIVATED",
        };
        change.audit(entry(action).changed(json!({"status": old.status}), json!({"status": new.status})));
    }
    Ok(())
}
