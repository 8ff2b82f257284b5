//! Marks each `ETag` with its firm.
//!
//! A browser offers a cached answer's tag even when `Vary` does not match. Two firms' rows can have one tag, such
//! as a version number, and a 304 from the second would then show the first one's body.

use http::{
    HeaderMap, HeaderName, HeaderValue,
    header::{ETAG, Entry, IF_MATCH, IF_NONE_MATCH, IF_RANGE},
};

pub(super) fn mark(response: &mut HeaderMap, firm: i64) {
    rewrite(response, ETAG, |tag| {
        let (opening, rest) = split_opening(tag);
        [opening, prefix(firm).as_bytes(), rest].concat()
    });
}

/// Another firm's tag stays as it is, and so matches nothing.
pub(super) fn unmark(request: &mut HeaderMap, firm: i64) {
    for name in [IF_NONE_MATCH, IF_MATCH, IF_RANGE] {
        rewrite(request, name, |list| {
            let prefix = prefix(firm);
            let tags = list.split(|byte| *byte == b',').map(split_opening);
            let tags =
                tags.map(|(opening, rest)| [opening, rest.strip_prefix(prefix.as_bytes()).unwrap_or(rest)].concat());
            tags.collect::<Vec<_>>().join(&b',')
        });
    }
}

fn prefix(firm: i64) -> String {
    format!("f{firm}.")
}

/// Splits after `W/"`, of which either part may be absent: some services leave out the quotes.
fn split_opening(tag: &[u8]) -> (&[u8], &[u8]) {
    let strong = tag.trim_ascii_start().strip_prefix(b"W/").unwrap_or(tag.trim_ascii_start());
    tag.split_at(tag.len() - strong.strip_prefix(b"\"").unwrap_or(strong).len())
}

fn rewrite(headers: &mut HeaderMap, name: HeaderName, change: impl Fn(&[u8]) -> Vec<u8>) {
    if headers.contains_key(&name)
        && let Entry::Occupied(mut entry) = headers.entry(name)
    {
        for value in entry.iter_mut() {
            *value = HeaderValue::try_from(change(value.as_bytes())).unwrap_or(HeaderValue::from_static(""));
        }
    }
}
