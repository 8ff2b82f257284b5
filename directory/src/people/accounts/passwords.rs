//! What a new password must be, and what follows from setting one.

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};
use uuid::Uuid;

use super::sign_out::{self, Ending};
use crate::{Result, Settings, Text, base::secrets::random_bytes, changes::Change};

const PASSWORD_CHARS: std::ops::RangeInclusive<usize> = 8..=256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lifetime {
    Lasting,
    /// Its session can do nothing but change it.
    Temporary,
}

/// What makes `č`, and `c` with a combining caron, the same password.
pub fn composed(password: &str) -> String {
    password.nfc().collect()
}

pub fn check_password(password: &str, settings: &Settings) -> Result<(), Text> {
    let password = composed(password);
    if password.chars().count() > *PASSWORD_CHARS.end() {
        return Err(text!("too-long", max = PASSWORD_CHARS.end()));
    }
    if settings.login.require_special_character && !(is_strong(&password) && password.chars().any(is_special)) {
        return Err(text!("password-rules-special"));
    }
    if is_strong(&password) { Ok(()) } else { Err(text!("password-rules")) }
}

fn is_strong(password: &str) -> bool {
    let has = |class: fn(char) -> bool| password.chars().any(class);
    let is_mixed = has(char::is_uppercase) && has(char::is_lowercase) && has(|c| c.is_ascii_digit());
    is_mixed && PASSWORD_CHARS.contains(&password.chars().count())
}

/// An accent that has no composed form is still part of its letter.
fn is_special(c: char) -> bool {
    !(c.is_alphanumeric() || c.is_whitespace() || c.is_control() || is_combining_mark(c))
}

/// Sixteen characters that are easy to read out and type: no `l`, `1`, `O` or `0`.
pub fn temporary_password() -> Result<String> {
    const ALPHABET: &[u8] = b"ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnpqrstuvwxyz23456789";
    loop {
        // Bytes past the alphabet are dropped, not wrapped round, which would favour its start.
        let drawn = random_bytes::<32>()?.into_iter().filter_map(|byte| ALPHABET.get(usize::from(byte % 64)));
        let password: String = drawn.take(16).map(|byte| char::from(*byte)).collect();
        if password.len() == 16 && is_strong(&password) {
            return Ok(password);
        }
    }
}

/// Stores a new password, voids reset links, and ends every session but `keep`.
pub async fn store_password(
    change: &mut Change<'_>,
    id: Uuid,
    hash: &str,
    lifetime: Lifetime,
    keep: Option<Uuid>,
) -> Result<()> {
    let update = sql!(
        "UPDATE cba_users SET password_hash = $2, must_change_password = $3, password_set_at = $4",
        id,
        hash,
        lifetime == Lifetime::Temporary,
        change.now
    );
    // An administrator who knew the old password may be the one who changes it, so their name stays.
    let update = if change.actor.account_id() == Some(id) {
        update.then(", password_issued_at = COALESCE(password_issued_at, password_set_at)")
    } else {
        update.push(", password_issued_at = NULL, password_set_by = ?", &change.actor.name)
    };
    update.then(" WHERE acc_id = $1").run(&mut change.conn).await?;
    void_reset_links(change, id).await?;
    sign_out::end_all(change, id, keep, Ending::PasswordChanged).await
}

pub async fn void_reset_links(change: &mut Change<'_>, id: Uuid) -> Result<()> {
    sql!("DELETE FROM cba_password_resets WHERE acc_id = $1", id).run(&mut change.conn).await.map(drop)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_script_counts_and_symbols_are_optional() {
        for good in ["Lozinka1", "Đžžžžžž1", "Жжжжжжж1", "A b!c#d1"] {
            assert!(check_password(good, &Settings::default()).is_ok(), "{good}");
        }
        for bad in ["Lozink1", "lozinka1", "LOZINKA1", "Lozinkaa", "Đžžžžž1"] {
            assert!(check_password(bad, &Settings::default()).is_err(), "{bad}");
        }
    }
}
