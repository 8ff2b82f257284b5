//! Proposes `ime.prezime` for a row that has a name and no username.

use std::collections::HashSet;

use super::{Candidate, reader::fold};
use crate::{
    Result,
    base::fields::Faults,
    people::accounts::{Lookup, NewAccount},
    store::Conn,
};

/// Leaves room for the longest prefix and a number.
const MAX_CHARS: usize = 26;
/// Past this many namesakes, the row fails as a duplicate.
const MAX_NUMBER: usize = 99;

pub async fn propose(conn: &mut Conn, lookup: &Lookup<'_>, people: &mut [Candidate]) -> Result<()> {
    let stored_name = |account: &NewAccount| lookup.draft(account, &mut Faults::default()).username;
    let mut taken: HashSet<_> = people.iter().map(|person| stored_name(&person.account)).collect();
    for Candidate { account, line, .. } in people {
        let Some(stem) = stem(account).filter(|_| line.is_some() && account.username.is_empty()) else { continue };
        for number in 1..=MAX_NUMBER {
            account.username = if number == 1 { stem.clone() } else { format!("{stem}{number}") };
            let name = stored_name(account);
            let is_faulty = name.is_empty();
            let in_use = sql!("SELECT 1 FROM cba_users WHERE username = $1", name);
            if is_faulty || (taken.insert(name) && !in_use.exists(conn).await?) {
                break;
            }
        }
    }
    Ok(())
}

/// In plain Latin letters, which every keyboard and scanner has.
fn stem(account: &NewAccount) -> Option<String> {
    let names = account.first_name.iter().chain(&account.last_name);
    let parts = names.flat_map(|name| name.split([' ', '-'])).map(fold);
    let stem = parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(".");
    let stem: String = stem.chars().take(MAX_CHARS).collect();
    Some(stem.trim_end_matches('.').to_owned()).filter(|stem| !stem.is_empty())
}
