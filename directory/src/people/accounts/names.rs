//! The stored form of usernames, email addresses and phone numbers.

use email_address::EmailAddress;
use unicode_normalization::{UnicodeNormalization, is_nfkc};
use unicode_script::{Script, UnicodeScript};

use crate::Text;

const USERNAME_CHARS: std::ops::RangeInclusive<usize> = 3..=50;
const MAX_EMAIL_CHARS: usize = 100;

/// What makes two spellings of a name or an address the same.
pub fn normalise(typed: &str) -> String {
    typed.trim().to_lowercase().nfc().collect()
}

/// The final username for what was typed, under a group's prefix or none.
pub fn username(typed: &str, prefix: Option<&str>) -> Result<String, Text> {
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
        None if name.contains('.') => return Err(text!("username-dot-without-prefix")),
        None => name.to_owned(),
    };
    if !USERNAME_CHARS.contains(&username.chars().count()) {
        return Err(text!("username-length", min = USERNAME_CHARS.start(), max = USERNAME_CHARS.end()));
    }
    Ok(username)
}

/// A name without a prefix holds no dot, so whatever stands before the first dot is the prefix.
pub fn prefix_of(username: &str) -> Option<&str> {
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
        assert_eq!(username("bjn.magacin", None), Err(text!("username-dot-without-prefix")));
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
