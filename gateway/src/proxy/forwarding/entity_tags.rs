//! Marks each `ETag` with its firm.
//!
//! A browser offers a cached answer's tag even when `Vary` does not match. Two firms' rows can have one tag, such
//! as a version number, and a 304 from the second would then show the first one's body.

use http::HeaderValue;

pub(in crate::proxy) fn mark(tag: &HeaderValue, firm: i64) -> HeaderValue {
    let (opening, rest) = split_opening(tag.as_bytes());
    header([opening, prefix(firm).as_bytes(), rest].concat())
}

/// Another firm's tag stays as it is, and so matches nothing.
pub(in crate::proxy) fn unmark(list: &HeaderValue, firm: i64) -> HeaderValue {
    let prefix = prefix(firm);
    let tags = list.as_bytes().split(|byte| *byte == b',').map(split_opening);
    let tags = tags.map(|(opening, rest)| [opening, rest.strip_prefix(prefix.as_bytes()).unwrap_or(rest)].concat());
    header(tags.collect::<Vec<_>>().join(&b','))
}

fn prefix(firm: i64) -> String {
    format!("f{firm}.")
}

/// Splits after `W/"`, of which either part may be absent: some services leave out the quotes.
fn split_opening(tag: &[u8]) -> (&[u8], &[u8]) {
    let strong = tag.trim_ascii_start().strip_prefix(b"W/").unwrap_or(tag.trim_ascii_start());
    tag.split_at(tag.len() - strong.strip_prefix(b"\"").unwrap_or(strong).len())
}

fn header(text: Vec<u8>) -> HeaderValue {
    HeaderValue::try_from(text).unwrap_or(HeaderValue::from_static(""))
}
