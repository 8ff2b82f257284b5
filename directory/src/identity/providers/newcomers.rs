//! Makes an account for someone whom a provider vouches for: a USER of its group, with no grants.

use super::{Provider, claims::Vouched, identities::not_linked};
use crate::{
    Actor, Directory, Kind, Origin, Result,
    base::secrets::{random_token, sha256_hex},
    people::accounts::NewAccount,
};

/// Leaves room for the longest prefix and an ending.
const MAX_NAME_CHARS: usize = 20;

impl Directory {
    pub(super) async fn create_vouched_account(
        &self,
        provider: &Provider,
        vouched: &Vouched,
        origin: &Origin,
    ) -> Result<()> {
        let actor = Actor { origin: origin.clone(), ..Actor::system() };
        let email = vouched.email.clone().ok_or_else(not_linked)?;
        let name = name_in(&email);
        let unique: String = sha256_hex(&email).chars().take(8).collect();
        let numbered = (2..10).map(|number| format!("{name}{number}"));
        let usernames: Vec<_> =
            [name.clone()].into_iter().chain(numbered).chain([format!("{name}-{unique}")]).collect();
        for username in usernames {
            let new = NewAccount {
                username,
                email: email.clone(),
                first_name: vouched.first_name.clone(),
                last_name: vouched.last_name.clone(),
                // Nobody ever knows it. The ending meets every rule for passwords.
                password: Some(format!("{}Aa1!", random_token()?)),
                group_ids: vec![provider.group_id],
                ..NewAccount::default()
            };
            match self.create_account(&actor, new).await {
                Err(error) if !matches!(error.kind, Kind::Invalid | Kind::Conflict) => return Err(error),
                Err(error) if error.fields.iter().all(|fault| fault.field == "username") => {}
                // Another tab may have made it. Linking finds out.
                _ => return Ok(()),
            }
        }
        Err(not_linked())
    }
}

/// Without dots, since what stands before one would pass for another group's prefix.
fn name_in(email: &str) -> String {
    let local = email.split('@').next().unwrap_or_default().replace('.', "-");
    local.chars().filter(|c| c.is_ascii_alphanumeric() || "-_".contains(*c)).take(MAX_NAME_CHARS).collect()
}
