//! The one form in which stored text and a search meet, whatever the script, case and diacritics.

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

/// Stands before the phone number, at the end of an account's search text.
pub(crate) const PHONE_MARK: char = '#';
const MIN_PHONE_DIGITS: usize = 5;

/// In lower case and without diacritics, in the script that it was written in.
pub(crate) fn plain(text: &str) -> String {
    text.to_lowercase().replace('đ', "dj").nfd().filter(|c| !is_combining_mark(*c)).collect()
}

/// Spells the Serbian Cyrillic of [`plain`] text in Latin letters. Stored text was converted by the same table.
pub(crate) fn latin(plain: &str) -> String {
    const CYRILLIC: &str = "абвгдђежзијклљмнњопрстћуфхцчџш";
    const LATIN: &str = "a b v g d dj e z z i j k l lj m n nj o p r s t c u f h c c dz s";
    let mut latin = String::with_capacity(plain.len());
    for letter in plain.chars() {
        let mut pairs = CYRILLIC.chars().zip(LATIN.split(' '));
        match (!letter.is_ascii()).then(|| pairs.find(|(cyrillic, _)| *cyrillic == letter)).flatten() {
            Some((_, spelling)) => latin.push_str(spelling),
            None => latin.push(letter),
        }
    }
    latin
}

/// What to append to an account's search text.
pub(crate) fn phone_text(phone: Option<&str>) -> String {
    phone.map(|phone| format!(" {PHONE_MARK}{phone}")).unwrap_or_default()
}

/// If the search is a phone number, the digits that all its forms share: `064 123-456` and `+381 64 123456` are alike.
pub(crate) fn phone_digits(search: &str) -> Option<String> {
    let number: String = search.chars().filter(|c| !c.is_whitespace() && !"-/().".contains(*c)).collect();
    let digits = match number.strip_prefix('+').or_else(|| number.strip_prefix("00")) {
        // The codes of Serbia and its neighbours have three digits.
        Some(international) if international.starts_with("38") => international.get(3..)?,
        Some(international) => international,
        None => &number,
    };
    let national = digits.trim_start_matches('0');
    (digits.len() >= MIN_PHONE_DIGITS && !national.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| national.to_owned())
}
