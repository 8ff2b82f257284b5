//! The short code by which a refusal is found again.

use std::{fmt, str::FromStr};

use serde::{Serialize, Serializer};
use utoipa::ToSchema;

use super::secrets::random_bytes;

/// Without the letters that look like a digit or like V, and those that Serbian has no short name for.
const SYMBOLS: &[u8; 28] = b"0123456789ABCDEFGHJKMNPRSTVZ";
const LENGTH: usize = 8;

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

/// As someone would type what they heard: in any case, spaced in any way, and with `O` for `0`.
impl FromStr for RefusalCode {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let meant = |typed: u8| match typed.to_ascii_uppercase() {
            b'O' => b'0',
            b'I' | b'L' => b'1',
            other => other,
        };
        let typed: Vec<_> =
            text.bytes().filter(|byte| *byte != b'-' && !byte.is_ascii_whitespace()).map(meant).collect();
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
