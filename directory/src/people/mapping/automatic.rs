//! Matches accounts to a firm's users by email, then by username without its prefix. It never picks between two.

use std::collections::{HashMap, HashSet};

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{FirmUser, Mapping, korids_taken, save};
use crate::{
    Actor, Directory, Error, Kind, Result,
    people::{
        accounts::{normalise, require_user_account},
        firms::{FirmPerson, people},
    },
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum MatchStatus {
    Matched,
    /// Several firm users fit the account, or several accounts fit the firm user.
    Ambiguous,
    /// The firm user that fits is mapped to another account.
    Taken,
    Unmatched,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum MatchedBy {
    Email,
    Username,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Match {
    pub user_id: Uuid,
    pub username: String,
    pub email: String,
    pub status: MatchStatus,
    pub matched_by: Option<MatchedBy>,
    /// Set when the status is `matched`.
    pub korid: Option<i64>,
    /// The profile that the account has afterwards.
    pub profile_id: Option<i64>,
    /// The firm's users that fit.
    pub candidates: Vec<FirmUser>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct AutoMapping {
    pub dry_run: bool,
    /// How many rows are `matched`.
    pub matched: usize,
    /// One for each account that had no `korid`.
    pub rows: Vec<Match>,
}

impl Directory {
    pub async fn map_automatically(&self, actor: &Actor, firm_id: i64, dry_run: bool) -> Result<AutoMapping> {
        let unreadable =
            || Error::new(Kind::Conflict, "firm_database_not_configured", text!("firm-database-not-configured"));
        let users = self.firm_users(actor, firm_id).await?.ok_or_else(unreadable)?;
        let mut change = self.change(actor).await?;
        actor.require_firm_admin(&mut change.conn, firm_id).await?;
        let unmapped = |reader: &Actor| people(reader, firm_id).then(" AND m.korid IS NULL ORDER BY u.username");
        // Everyone competes for a firm user, including accounts that the actor cannot see.
        let everyone: Vec<FirmPerson> = unmapped(&Actor::system()).all(&mut change.conn).await?;
        let visible: HashSet<Uuid> = unmapped(actor).values(&mut change.conn).await?.into_iter().collect();
        let unprefixed = sql!("SELECT acc_id FROM cba_users WHERE unprefixed AND username LIKE '%.%'");
        let unprefixed = unprefixed.values(&mut change.conn).await?.into_iter().collect();
        let matches = match_all(&everyone, &unprefixed, &users, &korids_taken(&mut change.conn, firm_id).await?);

        let (mut rows, mut edits) = (Vec::new(), Vec::new());
        for (FirmPerson { person, profile_id, .. }, found) in everyone.into_iter().zip(matches) {
            if !visible.contains(&person.id) || require_user_account(actor, person.role_type).is_err() {
                continue;
            }
            let (user_id, username) = (person.id, person.username);
            let old = Mapping { user_id, username, firm_id, firm_name: String::new(), korid: None, profile_id };
            edits.extend(
                found.korid.map(|_| (old.clone(), Mapping { korid: found.korid, profile_id: found.profile_id, ..old })),
            );
            rows.push(found);
        }
        if !dry_run {
            save(&mut change, &edits).await?;
            change.commit().await?;
        }
        Ok(AutoMapping { dry_run, matched: edits.len(), rows })
    }
}

/// In the names of the `unprefixed`, a dot is the name's own.
fn match_all(
    accounts: &[FirmPerson],
    unprefixed: &HashSet<Uuid>,
    users: &[FirmUser],
    taken: &HashSet<i64>,
) -> Vec<Match> {
    let mut matches: Vec<_> = accounts.iter().map(unmatched).collect();
    let mut taken = taken.clone();
    for by in [MatchedBy::Email, MatchedBy::Username] {
        let mut index = HashMap::<_, Vec<_>>::new();
        for user in users {
            let key = if by == MatchedBy::Email { &user.email } else { &user.username };
            index.entry(normalise(key.as_deref().unwrap_or_default())).or_default().push(user);
        }
        // Having no email is nothing to have in common.
        index.remove("");
        let mut open: Vec<_> = matches.iter_mut().filter(|found| found.matched_by.is_none()).collect();
        let mut claims = HashMap::<_, usize>::new();
        for found in &mut open {
            let parts = found.username.split_once('.').filter(|_| !unprefixed.contains(&found.user_id));
            let bare_name = parts.map_or(found.username.as_str(), |(_, name)| name);
            let fitting = index.get(if by == MatchedBy::Email { found.email.as_str() } else { bare_name });
            found.candidates = fitting.into_iter().flatten().map(|user| (*user).clone()).collect();
            found.candidates.iter().for_each(|user| *claims.entry(user.korid).or_default() += 1);
        }
        for found in open.into_iter().filter(|found| !found.candidates.is_empty()) {
            found.matched_by = Some(by);
            found.status = match found.candidates.as_slice() {
                [only] if taken.contains(&only.korid) => MatchStatus::Taken,
                [only] if claims.get(&only.korid) == Some(&1) => {
                    (found.korid, found.profile_id) = (Some(only.korid), found.profile_id.or(only.profile_id));
                    MatchStatus::Matched
                }
                _ => MatchStatus::Ambiguous,
            };
        }
        taken.extend(matches.iter().filter_map(|found| found.korid));
    }
    matches
}

fn unmatched(account: &FirmPerson) -> Match {
    Match {
        user_id: account.person.id,
        username: account.person.username.clone(),
        email: account.person.email.clone(),
        status: MatchStatus::Unmatched,
        matched_by: None,
        korid: None,
        profile_id: account.profile_id,
        candidates: Vec::new(),
    }
}
