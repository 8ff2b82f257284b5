//! Creates accounts. One and a batch pass the same checks.

use std::{
    collections::{BTreeMap, BTreeSet, HashMap, HashSet},
    slice,
};

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::json;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{
    Account, Groups, Hasher, RoleType, Status,
    authority::as_changed,
    names::{self, Provenance},
    passwords, prefixes, require_user_account,
};
use crate::{
    Actor, Directory, Result, Settings,
    base::{
        fields::{Faults, MAX_ID, distinct},
        page::search_text,
        search::phone_text,
    },
    changes::{Change, audit::Entry},
    people::groups::{self, ALL_GROUP, Group, Whom},
    store::{Conn, insert_rows},
};

#[derive(Clone, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct NewAccount {
    /// With or without the group's prefix.
    #[serde(default)]
    #[schema(required)]
    pub username: String,
    /// Required, unless the account is carried over with a `passwordHash`.
    #[serde(default, deserialize_with = "empty_for_null")]
    #[schema(value_type = Option<String>)]
    pub email: String,
    pub first_name: Option<String>,
    pub last_name: Option<String>,
    pub phone: Option<String>,
    /// With neither this nor `passwordHash`, a temporary password is made.
    pub password: Option<String>,
    /// An existing bcrypt hash.
    pub password_hash: Option<String>,
    pub role_type: Option<RoleType>,
    #[serde(default)]
    pub group_ids: Vec<i64>,
    /// One of `groupIds`, or any of a CGA's own groups. If it has no prefix, the name gets none.
    pub prefix_group_id: Option<i64>,
    /// Profile ids by firm id.
    #[schema(value_type = Option<BTreeMap<String, i64>>)]
    pub profile_per_firm: Option<BTreeMap<i64, i64>>,
}

fn empty_for_null<'de, D: Deserializer<'de>>(input: D) -> Result<String, D::Error> {
    Option::deserialize(input).map(Option::unwrap_or_default)
}

#[derive(Clone, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct CreatedAccount {
    #[serde(flatten)]
    pub account: Account,
    /// Shown only here.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub temporary_password: Option<String>,
}

/// An account in its stored form. A field that failed its check is empty.
pub struct Draft {
    pub id: Uuid,
    pub username: String,
    pub email: String,
    pub phone: Option<String>,
    /// By firm id.
    pub korids: BTreeMap<i64, i64>,
    unprefixed: bool,
    pub first_name: Option<String>,
    pub last_name: Option<String>,
    role_type: RoleType,
    group_ids: Vec<i64>,
    pub profiles: BTreeMap<i64, i64>,
}

/// A new account's first password.
pub struct Credential {
    hash: String,
    pub temporary_password: Option<String>,
}

/// The groups that the actor may put accounts in, each with its firms.
pub struct Lookup<'a> {
    actor: &'a Actor,
    hasher: &'a Hasher,
    settings: &'a Settings,
    groups: HashMap<i64, Group>,
    firms: HashSet<(i64, i64)>,
}

impl Directory {
    pub async fn create_account(&self, actor: &Actor, mut new: NewAccount) -> Result<CreatedAccount> {
        let groups = self.groups_for_unplaced(actor, &mut new).await?;
        require_user_account(actor, new.role_type.unwrap_or_default())?;
        self.check_account(&mut self.read().await?, actor, &groups, &new).await?;
        let credential = self.first_credential(&new).await?;

        let mut change = self.change(actor).await?;
        let groups = self.groups_for_unplaced(actor, &mut new).await?;
        let created = self.insert_account(&mut change, &groups, &new, credential).await?;
        change.commit().await.map(|()| created)
    }

    pub(crate) async fn insert_account(
        &self,
        change: &mut Change<'_>,
        groups: &Groups,
        new: &NewAccount,
        credential: Credential,
    ) -> Result<CreatedAccount> {
        let draft = self.check_account(&mut change.conn, change.actor, groups, new).await?;
        Draft::insert(change, slice::from_ref(&draft), slice::from_ref(&credential)).await?;
        let account = as_changed(&mut change.conn, change.actor, draft.id).await?;
        Ok(CreatedAccount { account, temporary_password: credential.temporary_password })
    }

    pub(crate) async fn has_accounts(&self) -> Result<bool> {
        sql!("SELECT 1 FROM cba_users").exists(&mut self.read().await?).await
    }

    /// On a database with no accounts, creates the CSA `admin`. Returns the temporary password if it made one.
    pub async fn bootstrap_admin(&self, password: Option<&str>) -> Result<Option<String>> {
        if self.has_accounts().await? {
            return Ok(None);
        }
        let admin = NewAccount {
            username: "admin".to_owned(),
            email: "admin@cba.invalid".to_owned(),
            password: password.map(str::to_owned),
            role_type: Some(RoleType::Csa),
            ..Default::default()
        };
        match self.create_account(&Actor::system(), admin).await {
            // Another gateway, starting at the same moment, was first.
            Err(error) if error.code == "duplicate" => Ok(None),
            created => Ok(created?.temporary_password),
        }
    }

    pub(crate) async fn check_account(
        &self,
        conn: &mut Conn,
        actor: &Actor,
        groups: &Groups,
        new: &NewAccount,
    ) -> Result<Draft> {
        let mut faults = Faults::default();
        let draft = self.lookup(conn, actor, groups, slice::from_ref(new)).await?.draft(new, &mut faults);
        draft.check_against_others(conn, &mut faults).await?;
        faults.finish().map(|()| draft)
    }

    pub(crate) async fn lookup<'a>(
        &'a self,
        conn: &mut Conn,
        actor: &'a Actor,
        allowed: &Groups,
        all: &[NewAccount],
    ) -> Result<Lookup<'a>> {
        let named: HashSet<_> = all.iter().flat_map(|new| new.group_ids.iter().chain(&new.prefix_group_id)).collect();
        let groups: Vec<Group> = match allowed {
            Groups::Administered => actor.restrict_groups(sql!(groups::SELECT), "group_id").all(conn).await?,
            Groups::OfSteward(groups) => groups.clone(),
        };
        let groups: HashMap<_, _> = groups.into_iter().filter(|g| named.contains(&g.id)).map(|g| (g.id, g)).collect();
        let firms = sql!("SELECT group_id, firid FROM cba_group_firms WHERE group_id IN ").list(groups.keys());
        let firms = firms.all(conn).await?.into_iter().collect();
        Ok(Lookup { actor, hasher: &self.0.hasher, settings: self.settings(), firms, groups })
    }

    /// Slow, so it is never called inside a change.
    pub(crate) async fn first_credential(&self, new: &NewAccount) -> Result<Credential> {
        let hasher = &self.0.hasher;
        if let Some(hash) = &new.password_hash {
            let hash = hasher.carry_over(hash).map_err(|fault| crate::Error::invalid("passwordHash", fault))?;
            return Ok(Credential { hash, temporary_password: None });
        }
        let password = new.password.clone().map_or_else(passwords::temporary_password, Ok)?;
        Ok(Credential {
            hash: hasher.hash(&password).await?,
            temporary_password: new.password.is_none().then_some(password),
        })
    }
}

impl Lookup<'_> {
    pub fn draft(&self, new: &NewAccount, faults: &mut Faults) -> Draft {
        let role_type = new.role_type.unwrap_or_default();
        if let Err(refusal) = require_user_account(self.actor, role_type) {
            faults.add("roleType", refusal.detail);
        }
        let group_ids = distinct(&new.group_ids);
        let (prefix, groups_known) = self.check_groups(&group_ids, new.prefix_group_id, faults);
        // Under an unknown group the prefix is unknown too, so what stands before a dot may well be it.
        let typed = names::normalise(&new.username);
        let prefix = if groups_known { prefix } else { prefix.or(names::first_part(&typed)) };
        let provenance = if new.password_hash.is_some() { Provenance::CarriedOver } else { Provenance::New };
        let email = match provenance {
            Provenance::CarriedOver if new.email.trim().is_empty() => Ok(String::new()),
            _ => names::email(&new.email),
        };

        match (&new.password, &new.password_hash) {
            (Some(_), Some(_)) => faults.add("passwordHash", text!("password-and-hash")),
            (Some(password), None) => drop(faults.take("password", passwords::check_password(password, self.settings))),
            (None, Some(hash)) => drop(faults.take("passwordHash", self.hasher.carry_over(hash))),
            (None, None) => {}
        }
        let profiles = new.profile_per_firm.clone().unwrap_or_default();
        if !profiles.is_empty() && self.actor.require_admin().is_err() {
            faults.add("profilePerFirm", text!("group-admins-only"));
        }
        for (firm, profile) in &profiles {
            if groups_known && !group_ids.iter().any(|group| self.firms.contains(&(*group, *firm))) {
                faults.add("profilePerFirm", text!("firm-not-in-groups", firm = firm));
            }
            faults.in_range("profilePerFirm", Some(*profile), 0..=MAX_ID);
        }
        Draft {
            id: Uuid::new_v4(),
            username: faults.take("username", names::username_of(provenance, &typed, prefix)).unwrap_or_default(),
            email: faults.take("email", email).unwrap_or_default(),
            korids: BTreeMap::new(),
            unprefixed: prefix.is_none(),
            phone: faults.take("phone", names::phone(new.phone.as_deref())).flatten(),
            first_name: faults.optional("firstName", new.first_name.as_deref(), 100),
            last_name: faults.optional("lastName", new.last_name.as_deref(), 100),
            role_type,
            group_ids,
            profiles,
        }
    }

    pub fn group_names(&self, new: &NewAccount) -> Vec<String> {
        distinct(&new.group_ids).iter().filter_map(|id| self.groups.get(id)).map(|group| group.name.clone()).collect()
    }

    /// The firms that the account's groups lead to.
    pub fn firms_of(&self, new: &NewAccount) -> BTreeSet<i64> {
        self.firms.iter().filter(|(group, _)| new.group_ids.contains(group)).map(|(_, firm)| *firm).collect()
    }

    /// The prefix that the groups give, and whether all of them are known.
    fn check_groups(&self, ids: &[i64], prefix_group: Option<i64>, faults: &mut Faults) -> (Option<&str>, bool) {
        if ids.is_empty() && !self.actor.is_csa() {
            faults.add("groupIds", text!("required"));
        }
        for id in ids {
            match self.groups.get(id) {
                None if self.actor.require_admin().is_err() => faults.add("groupIds", text!("choose-group")),
                None => faults.add("groupIds", text!("unknown-group", id = id)),
                Some(_) if *id == ALL_GROUP => faults.add("groupIds", text!("all-group-fixed")),
                Some(group) if !group.active => faults.add("groupIds", text!("inactive-group", name = group.name)),
                Some(_) => {}
            }
        }
        match prefix_group.filter(|id| !ids.contains(id)) {
            Some(_) if self.actor.is_csa() => faults.add("prefixGroupId", text!("prefix-group-not-listed")),
            Some(id) if !self.groups.contains_key(&id) => faults.add("prefixGroupId", text!("unknown-group", id = id)),
            _ => {}
        }
        // A refused choice leaves the usual prefix, so that the row's other faults are still found.
        let allowed = prefix_group.filter(|id| ids.contains(id) || !self.actor.is_csa());
        let prefix = match allowed.and_then(|id| self.groups.get(&id)) {
            Some(chosen) => chosen.username_prefix.as_deref(),
            None => ids.iter().find_map(|id| self.groups.get(id)?.username_prefix.as_deref()),
        };
        (prefix, ids.iter().all(|id| self.groups.contains_key(id)))
    }
}

impl Draft {
    pub async fn check_against_others(&self, conn: &mut Conn, faults: &mut Faults) -> Result<()> {
        if self.unprefixed {
            prefixes::check_unprefixed_name(conn, &self.username, faults).await?;
        }
        check_unique(conn, self.id, [Some(&self.username), Some(&self.email), self.phone.as_ref()], faults).await
    }

    pub async fn insert(change: &mut Change<'_>, drafts: &[Self], credentials: &[Credential]) -> Result<()> {
        let (now, by, by_id) = (change.now, change.actor.name.clone(), change.actor.account_id());
        let (mut accounts, mut memberships, mut mappings) = (Vec::new(), Vec::new(), Vec::new());
        for (draft, Credential { hash, temporary_password }) in drafts.iter().zip(credentials) {
            let Self { id, username, email, phone, first_name, last_name, role_type, group_ids, profiles, .. } = draft;
            let words =
                search_text([Some(username.as_str()), Some(email), first_name.as_deref(), last_name.as_deref()])
                    + &phone_text(phone.as_deref());
            let stored_email = names::email_to_store(email);
            let mut account = row![id, username, stored_email, phone, first_name, last_name, words, role_type, hash];
            account.extend(row![
                temporary_password.is_some(),
                Status::Active,
                now,
                by,
                now,
                by,
                now,
                by,
                now,
                draft.unprefixed,
                by_id
            ]);
            accounts.push(account);
            change.audit(Entry::on_user("USER_CREATED", *id, username).after(json!({
                "username": username, "email": email, "firstName": first_name, "lastName": last_name,
                "phone": phone, "roleType": role_type,
            })));
            for group in group_ids {
                memberships.push(row![id, group, now, by, by_id]);
                change.audit(Entry::on_user("GROUP_USER_ADDED", *id, username).group(*group));
            }
            for firm in profiles.keys().chain(draft.korids.keys()).collect::<BTreeSet<_>>() {
                let (korid, profile) = (draft.korids.get(firm).copied(), profiles.get(firm).copied());
                mappings.push(row![id, firm, korid, profile]);
                let given = [("korid", korid), ("profileId", profile)].into_iter();
                let given: BTreeMap<_, _> = given.filter(|(_, value)| value.is_some()).collect();
                change.audit(Entry::on_user("MAPPING_SET", *id, username).firm(*firm).after(given));
            }
        }
        let conn = &mut change.conn;
        let head =
            "INSERT INTO cba_users (acc_id, username, email, phone, first_name, last_name, search_text, role_type,
                    password_hash, must_change_password, status, status_since, password_set_by, password_set_at,
                    email_set_by, email_set_at, created_by, created_at, unprefixed, created_by_id)";
        insert_rows(conn, head, accounts, "").await?;
        let head = "INSERT INTO cba_user_groups (acc_id, group_id, assigned_at, assigned_by, assigned_by_id)";
        insert_rows(conn, head, memberships, "").await?;
        insert_rows(conn, "INSERT INTO cba_mappings (acc_id, firid, korid, profile_id)", mappings, "").await?;
        groups::sync_all_group(change, Whom::Accounts(&drafts.iter().map(|draft| draft.id).collect::<Vec<_>>())).await
    }
}

/// Reports each of a username, an email and a phone that another account has.
pub async fn check_unique(conn: &mut Conn, id: Uuid, own: [Option<&String>; 3], faults: &mut Faults) -> Result<()> {
    let [username, email, phone] = own;
    let others = sql!(
        "SELECT username, email, phone FROM cba_users WHERE acc_id <> $1 AND (username = $2 OR email = $3 OR phone = $4)",
        id,
        username,
        email,
        phone
    );
    for theirs in others.all::<(Option<String>, Option<String>, Option<String>)>(conn).await? {
        for (field, own, theirs) in
            [("username", username, theirs.0), ("email", email, theirs.1), ("phone", phone, theirs.2)]
        {
            if let Some(taken) = own.filter(|own| theirs.as_ref() == Some(own)) {
                faults.duplicate(field, taken);
            }
        }
    }
    Ok(())
}
