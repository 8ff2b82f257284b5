//! The short code by which a refusal is found again.

use std::{fmt, str::FromStr};

use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use super::secrets::random_bytes;

/// Without the letters that look like a digit or like V, and those that Serbian has no short name for.
const SYMBOLS: &[u8; 28] = b"0123456789ABCDEFGHJKMNPRSTVZ";
const LENGTH: usize = 8;
/// The same keys of a Serbian keyboard, in its two layouts.
const CYRILLIC: &str = "АБЦДЕФГХИЈКЛМНОПРСТВЗ";
const LATIN: &str = "ABCDEFGHIJKLMNOPRSTVZ";
/// A mail program may have put one of the others for the hyphen.
const DASHES: [char; 4] = ['-', '\u{2011}', '\u{2013}', '\u{2014}'];

/// Such as `K7TM-4B2D`. It is no secret: whoever uses one is checked as they would be without it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ToSchema)]
#[schema(value_type = String, example = "K7TM-4B2D")]
pub struct RefusalCode([u8; LENGTH]);

impl RefusalCode {
    /// `None` if the system has no randomness to give. The request is refused all the same.
    pub fn random() -> Option<Self> {
        let symbol = |byte: u8| SYMBOLS.get(usize::from(byte) % SYMBOLS.len()).copied().unwrap_or(b'0');
        random_bytes::<LENGTH>().ok().map(|bytes| Self(bytes.map(symbol)))
    }
}

/// As someone would type what they heard: in any case and either script, spaced in any way, and with `O` for `0`.
impl FromStr for RefusalCode {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let in_latin = |typed: char| CYRILLIC.chars().zip(LATIN.chars()).find(|(letter, _)| *letter == typed);
        let meant = |typed: char| match in_latin(typed).map_or(typed, |(_, latin)| latin) {
            'O' => b'0',
            'I' | 'L' => b'1',
            other => u8::try_from(other).unwrap_or(b'?'),
        };
        let is_symbol = |typed: &char| !typed.is_whitespace() && !DASHES.contains(typed);
        let typed: Vec<u8> = text.to_uppercase().chars().filter(is_symbol).map(meant).collect();
        let symbols = <[u8; LENGTH]>::try_from(typed).map_err(drop)?;
        if symbols.iter().all(|symbol| SYMBOLS.contains(symbol)) { Ok(Self(symbols)) } else { Err(()) }
    }
}

impl fmt::Display for RefusalCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (first, second) = self.0.split_at(LENGTH / 2);
        write!(f, "{}-{}", first.escape_ascii(), second.escape_ascii())
    }
}

impl Serialize for RefusalCode {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_code_is_read_as_people_type_it() {
        for typed in ["K7TM-4B0D", " k7tm 4bod", "к7тм-4бод", "K7TM\u{a0}\u{2013} 4B0D"] {
            assert_eq!(typed.parse::<RefusalCode>().unwrap().to_string(), "K7TM-4B0D", "{typed}");
        }
        for typed in ["", "K7TM-4B0", "K7TM-4B0Ж", "K7TM-4B0DD"] {
            assert!(typed.parse::<RefusalCode>().is_err(), "{typed}");
        }
    }
}
