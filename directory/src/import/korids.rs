//! Maps a file's accounts to their firms' own users, under the rules of a mapping made by hand.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::Candidate;
use crate::{
    Actor, Directory, Kind, Result, Text,
    base::fields::{Faults, MAX_ID},
    people::accounts::Lookup,
    store::Conn,
};

/// A row's `Korid` cell.
pub enum Korids {
    InTheOnlyFirm(i64),
    PerFirm(BTreeMap<i64, i64>),
}

/// The users in each named firm's database. `None` for a firm whose database the gateway does not read.
pub type FirmUsers = HashMap<i64, Option<HashSet<i64>>>;

impl Korids {
    /// `firms` are those that the row's groups lead to.
    fn by_firm(&self, firms: &BTreeSet<i64>) -> Result<BTreeMap<i64, i64>, Text> {
        match self {
            Self::InTheOnlyFirm(korid) if firms.len() == 1 => Ok(firms.iter().map(|firm| (*firm, *korid)).collect()),
            Self::InTheOnlyFirm(_) => Err(text!("korid-needs-firm", count = firms.len())),
            Self::PerFirm(korids) => match korids.keys().find(|firm| !firms.contains(*firm)) {
                Some(firm) => Err(text!("firm-not-in-groups", firm = firm)),
                None => Ok(korids.clone()),
            },
        }
    }
}

impl Directory {
    /// Slow, so it is never called inside a change.
    pub(super) async fn users_of_named_firms(
        &self,
        actor: &Actor,
        lookup: &Lookup<'_>,
        people: &[Candidate],
    ) -> Result<FirmUsers> {
        let mut named = BTreeSet::new();
        for Candidate { account, korids, .. } in people {
            let by_firm = korids.as_ref().and_then(|korids| korids.by_firm(&lookup.firms_of(account)).ok());
            named.extend(by_firm.unwrap_or_default().into_keys());
        }
        let mut all = FirmUsers::new();
        for firm in named {
            let users = match self.firm_users(actor, firm).await {
                Err(error) if error.kind == Kind::NotFound => continue,
                users => users?,
            };
            all.insert(firm, users.map(|users| users.iter().map(|user| user.korid).collect()));
        }
        Ok(all)
    }
}

/// Checks one batch's rows in order.
pub struct Checker<'a> {
    firm_users: &'a FirmUsers,
    /// The position that first named each firm and `korid`.
    first_use: HashMap<(i64, i64), usize>,
}

impl<'a> Checker<'a> {
    pub fn new(firm_users: &'a FirmUsers) -> Self {
        Self { firm_users, first_use: HashMap::new() }
    }

    /// Returns the row's `korid`s by firm.
    pub async fn check(
        &mut self,
        conn: &mut Conn,
        position: usize,
        typed: &Korids,
        firms: &BTreeSet<i64>,
        faults: &mut Faults,
    ) -> Result<BTreeMap<i64, i64>> {
        let korids = faults.take("korid", typed.by_firm(firms)).unwrap_or_default();
        for (firm, korid) in &korids {
            faults.in_range("korid", Some(*korid), 0..=MAX_ID);
            let is_there = |users: &Option<HashSet<i64>>| users.as_ref().is_none_or(|users| users.contains(korid));
            if !self.firm_users.get(firm).is_some_and(is_there) {
                faults.add("korid", text!("unknown-korid", korid = korid));
            }
            if sql!("SELECT 1 FROM cba_mappings WHERE firid = $1 AND korid = $2", firm, korid).exists(conn).await? {
                faults.duplicate("korid", &korid.to_string());
            }
            let first = *self.first_use.entry((*firm, *korid)).or_insert(position);
            if first != position {
                faults.add("korid", text!("same-as-position", value = korid, position = first));
            }
        }
        Ok(korids)
    }
}
