//! Recovery codes. Each has 80 random bits, so a plain digest hides it, and it outlasts a change of the secret.

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{RECENT_SECONDS, is_enrolled, plain};
use crate::{
    Directory, Origin, Result,
    base::secrets::{random_bytes, sha256},
    changes::audit::Entry,
    identity::sessions::Authenticated,
    model::way::setup_required,
    store::{Conn, insert_rows},
};

const COUNT: usize = 10;
/// No `l`, `1`, `o` or `0`.
const ALPHABET: &[u8; 32] = b"abcdefghijkmnpqrstuvwxyz23456789";

#[derive(Clone, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct RecoveryCodes {
    /// Shown only here. Each works once.
    pub recovery_codes: Vec<String>,
}

impl Directory {
    /// The earlier codes stop working.
    pub async fn renew_recovery_codes(&self, who: &Authenticated, origin: &Origin) -> Result<RecoveryCodes> {
        let (actor, account) = (who.acting(origin), who.person.id);
        let mut change = self.change(&actor).await?;
        self.require_may_change_factors(&mut change.conn, who, RECENT_SECONDS).await?;
        if !is_enrolled(&mut change.conn, account).await? {
            return Err(setup_required());
        }
        let codes = replace(&mut change.conn, account).await?;
        change.audit(Entry::on_user("RECOVERY_CODES_RENEWED", account, &who.person.username));
        change.commit().await.map(|()| codes)
    }
}

pub(super) async fn replace(conn: &mut Conn, account: Uuid) -> Result<RecoveryCodes> {
    let recovery_codes = std::iter::repeat_with(new_code).take(COUNT).collect::<Result<Vec<_>>>()?;
    let rows = recovery_codes.iter().map(|code| row![account, digest(account, &plain(code))]).collect();
    discard(conn, account).await?;
    insert_rows(conn, "INSERT INTO cba_recovery_codes (acc_id, code_hash)", rows, "").await?;
    Ok(RecoveryCodes { recovery_codes })
}

pub(super) async fn discard(conn: &mut Conn, account: Uuid) -> Result<()> {
    sql!("DELETE FROM cba_recovery_codes WHERE acc_id = $1", account).run(conn).await.map(drop)
}

pub(super) async fn use_code(conn: &mut Conn, account: Uuid, code: &str) -> Result<bool> {
    let spend =
        sql!("DELETE FROM cba_recovery_codes WHERE acc_id = $1 AND code_hash = $2", account, digest(account, code));
    Ok(spend.run(conn).await? == 1)
}

/// Four groups of four.
fn new_code() -> Result<String> {
    let letter = |byte: &u8| ALPHABET.get(usize::from(byte % 32)).copied().map(char::from);
    let groups: Vec<String> =
        random_bytes::<16>()?.chunks(4).map(|group| group.iter().filter_map(letter).collect()).collect();
    Ok(groups.join("-"))
}

fn digest(account: Uuid, code: &str) -> Vec<u8> {
    sha256(format!("{account} {code}"))
}
