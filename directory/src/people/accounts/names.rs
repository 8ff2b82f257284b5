//! The stored form of usernames, email addresses and phone numbers.

use email_address::EmailAddress;
use unicode_normalization::{UnicodeNormalization, is_nfkc};
use unicode_script::{Script, UnicodeScript};

use crate::Text;

const MAX_USERNAME_CHARS: usize = 50;
const MAX_EMAIL_CHARS: usize = 100;

/// Where an account comes from. One that another system has used keeps what that system allowed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Provenance {
    New,
    CarriedOver,
}

/// The column, which is NULL for an account without an address. Programs read that as an empty string.
#[derive(sqlx::Type)]
#[sqlx(transparent, no_pg_array)]
pub struct StoredEmail(Option<String>);

impl From<StoredEmail> for String {
    fn from(stored: StoredEmail) -> Self {
        stored.0.unwrap_or_default()
    }
}

/// NULL equals nothing, so two accounts without an address neither collide nor answer to an empty one.
pub fn email_to_store(email: &str) -> Option<&str> {
    (!email.is_empty()).then_some(email)
}

/// What makes two spellings of a name or an address the same.
pub fn normalise(typed: &str) -> String {
    typed.trim().to_lowercase().nfc().collect()
}

/// The final username for what was typed, under a group's prefix or none.
pub fn username(typed: &str, prefix: Option<&str>) -> Result<String, Text> {
    username_of(Provenance::New, typed, prefix)
}

pub fn username_of(provenance: Provenance, typed: &str, prefix: Option<&str>) -> Result<String, Text> {
    let typed = normalise(typed);
    let name = prefix.and_then(|prefix| typed.strip_prefix(prefix)?.strip_prefix('.')).unwrap_or(&typed);
    if name.is_empty() {
        return Err(text!("required"));
    }
    let written_in = |c: char, script| c.is_alphabetic() && c.script() == script;
    let allowed = |c: char| {
        c.is_ascii_digit() || "_-.".contains(c) || written_in(c, Script::Latin) || written_in(c, Script::Cyrillic)
    };
    // Compatibility forms, such as full-width letters, would pass for another account's name.
    if !name.chars().all(allowed) || !is_nfkc(name) {
        return Err(text!("username-characters"));
    }
    if [Script::Latin, Script::Cyrillic].iter().all(|script| name.chars().any(|c| written_in(c, *script))) {
        return Err(text!("username-mixed-scripts"));
    }
    let username = match prefix {
        Some(prefix) => format!("{prefix}.{name}"),
        None if name.starts_with('.') => return Err(text!("username-leading-dot")),
        None => name.to_owned(),
    };
    let min = if provenance == Provenance::CarriedOver { 2 } else { 3 };
    if !(min..=MAX_USERNAME_CHARS).contains(&username.chars().count()) {
        return Err(text!("username-length", min = min, max = MAX_USERNAME_CHARS));
    }
    Ok(username)
}

/// What stands before the first dot: the prefix, or what would pass for one.
pub fn first_part(username: &str) -> Option<&str> {
    username.split_once('.').map(|(prefix, _)| prefix)
}

pub fn email(typed: &str) -> Result<String, Text> {
    let email = normalise(typed);
    if email.is_empty() {
        return Err(text!("required"));
    }
    if email.chars().count() > MAX_EMAIL_CHARS {
        return Err(text!("too-long", max = MAX_EMAIL_CHARS));
    }
    // The RFC also allows display names, quoted parts and address literals, which no mailbox here needs.
    let plain = !email.chars().any(|c| c.is_whitespace() || c.is_control() || "<>\"[]".contains(c));
    let has_domain = email.rsplit_once('@').is_some_and(|(_, domain)| domain.contains('.'));
    if plain && has_domain && EmailAddress::is_valid(&email) { Ok(email) } else { Err(text!("bad-email")) }
}

/// Digits, after an optional `+`; the separators that people type are dropped. Blank is no number.
pub fn phone(typed: Option<&str>) -> Result<Option<String>, Text> {
    let phone: String =
        typed.unwrap_or_default().chars().filter(|c| !c.is_whitespace() && !"-/()".contains(*c)).collect();
    let digits = phone.strip_prefix('+').unwrap_or(&phone);
    match digits.len() {
        _ if phone.is_empty() => Ok(None),
        5..=20 if digits.chars().all(|c| c.is_ascii_digit()) => Ok(Some(phone)),
        _ => Err(text!("bad-phone")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_prefix_is_added_once() {
        assert_eq!(username(" Magacin1 ", Some("bjn")).unwrap(), "bjn.magacin1");
        assert_eq!(username("BJN.magacin1", Some("bjn")).unwrap(), "bjn.magacin1");
        assert_eq!(username("bjnx.magacin1", Some("bjn")).unwrap(), "bjn.bjnx.magacin1");
    }

    #[test]
    fn names_are_stored_in_lower_case_nfc() {
        assert_eq!(username("C\u{30c}ačak_Đ", None).unwrap(), "čačak_đ");
        assert_eq!(username("Магацин1", Some("bjn")).unwrap(), "bjn.магацин1");
    }

    #[test]
    fn a_name_cannot_pose_as_another() {
        assert_eq!(username(".bjn.magacin", None), Err(text!("username-leading-dot")));
        assert_eq!(username("\u{430}dmin", None), Err(text!("username-mixed-scripts")));
        for odd in ["ａdmin", "ad min", "ad\u{200b}min", "αdmin", "a@b.c"] {
            assert_eq!(username(odd, None), Err(text!("username-characters")), "{odd}");
        }
    }

    #[test]
    fn the_length_counts_characters_and_the_prefix() {
        assert!(username(&"č".repeat(46), Some("bjn")).is_ok());
        assert!(username(&"č".repeat(47), Some("bjn")).is_err());
        assert!(username("ab", None).is_err());
        assert!(username_of(Provenance::CarriedOver, "ab", None).is_ok());
        assert!(username_of(Provenance::CarriedOver, "a", None).is_err());
    }

    #[test]
    fn only_a_plain_address_is_an_email() {
        assert_eq!(email(" Prodaja@Example.com ").unwrap(), "prodaja@example.com");
        for odd in ["prodaja", "a@b", "Prodaja <a@example.com>", "a@example.com\r\nBcc: b@example.com"] {
            assert_eq!(email(odd), Err(text!("bad-email")), "{odd}");
        }
    }

    #[test]
    fn a_phone_number_that_excel_rounded_is_refused() {
        assert_eq!(phone(Some("+381 (64) 123-45/67")).unwrap().unwrap(), "+381641234567");
        assert!(phone(Some("3.81641E+11")).is_err());
    }
}
