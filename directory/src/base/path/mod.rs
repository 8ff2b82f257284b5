//! The one form of a path that is both authorised and forwarded. It uses nothing else from this crate, so that
//! it can be fuzzed alone.

mod readings;

use std::borrow::Cow;

use percent_encoding::percent_decode_str;
pub use readings::{PathMode, RequestPath};

/// Only `canonical_path` makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CanonicalPath<'a> {
    text: Cow<'a, str>,
    encoded_slash: bool,
}

/// What makes a path one that a service could read differently from the gateway.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathFault {
    NotAbsolute,
    BadEscape,
    ForbiddenCharacter,
    NotUtf8,
    EncodedSlash,
    /// Servers read it in ways that fall under different rules, or in too many ways.
    Ambiguous,
}

impl CanonicalPath<'_> {
    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn has_encoded_slash(&self) -> bool {
        self.encoded_slash
    }

    pub fn into_owned(self) -> CanonicalPath<'static> {
        CanonicalPath { text: Cow::Owned(self.text.into_owned()), encoded_slash: self.encoded_slash }
    }
}

/// Decodes unreserved escapes, resolves dot segments and merges slashes. `raw` has no query.
pub fn canonical_path(raw: &[u8]) -> Result<CanonicalPath<'_>, PathFault> {
    let rest = raw.strip_prefix(b"/").ok_or(PathFault::NotAbsolute)?;
    let is_plain = rest.iter().all(|byte| *byte == b'/' || is_unreserved(*byte))
        && !raw.windows(2).any(|pair| matches!(pair, b"//" | b"/."));
    if let Some(text) = is_plain.then(|| str::from_utf8(raw).ok()).flatten() {
        return Ok(CanonicalPath { text: Cow::Borrowed(text), encoded_slash: false });
    }

    let (mut segments, mut ends_in_slash) = (Vec::new(), false);
    for raw_segment in rest.split(|byte| *byte == b'/') {
        let segment = canonical_segment(raw_segment)?;
        ends_in_slash = matches!(segment.as_str(), "" | "." | "..");
        match segment.as_str() {
            "" | "." => {}
            ".." => drop(segments.pop()),
            _ => segments.push(segment),
        }
    }
    let trailing = if ends_in_slash && !segments.is_empty() { "/" } else { "" };
    let text = format!("/{}{trailing}", segments.join("/"));
    Ok(CanonicalPath { encoded_slash: text.contains("%2F"), text: Cow::Owned(text) })
}

fn canonical_segment(raw: &[u8]) -> Result<String, PathFault> {
    let segment = respell(raw)?;
    if segment.contains(';') || segment.contains("%3B") || segment.contains("%5C") {
        return Err(PathFault::ForbiddenCharacter);
    }
    // Even where a rule allows encoded slashes, they must not hide a way up the tree.
    if segment.contains("%2F") && segment.split("%2F").any(|part| matches!(part, "." | "..")) {
        return Err(PathFault::EncodedSlash);
    }
    Ok(segment)
}

/// One spelling for each character, with the same meaning to every server.
fn respell(raw: &[u8]) -> Result<String, PathFault> {
    let (mut text, mut bytes) = (String::with_capacity(raw.len()), raw.iter().copied());
    while let Some(first) = bytes.next() {
        let mut hex_digit =
            || bytes.next().and_then(|digit| char::from(digit).to_digit(16)).ok_or(PathFault::BadEscape);
        let escaped = first == b'%';
        let byte = if escaped { (hex_digit()? * 16 + hex_digit()?) as u8 } else { first };
        if byte.is_ascii_control() || (!escaped && matches!(byte, b'?' | b'#')) {
            return Err(PathFault::ForbiddenCharacter);
        }
        if is_unreserved(byte) || (!escaped && b"/;!$&'()*+,=:@".contains(&byte)) {
            text.push(char::from(byte));
        } else {
            text.push_str(percent_encoding::percent_encode_byte(byte));
        }
    }
    // Overlong forms of `/` and `.` are not UTF-8, yet some servers decode them.
    percent_decode_str(&text).decode_utf8().map_err(|_| PathFault::NotUtf8)?;
    Ok(text)
}

fn is_unreserved(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'.' | b'_' | b'~')
}

/// A segment as literals are compared: decoded, and without case.
pub fn fold_segment(segment: &str) -> Cow<'_, str> {
    if segment.bytes().all(|byte| byte.is_ascii() && byte != b'%' && !byte.is_ascii_uppercase()) {
        return Cow::Borrowed(segment);
    }
    // Through upper case, because Java counts `ı` and `ſ` as `i` and `s` when it ignores case.
    Cow::Owned(percent_decode_str(segment).decode_utf8_lossy().replace('İ', "i").to_uppercase().to_lowercase())
}

pub fn segments(path: &str) -> impl Iterator<Item = &str> + Clone {
    let mut rest = path;
    std::iter::from_fn(move || {
        let (segment, tail) = first_segment(rest);
        rest = tail;
        Some(segment).filter(|segment| !segment.is_empty())
    })
}

/// It is empty only at the end of the path. On text this short, `str::split` takes several times as long.
pub fn first_segment(path: &str) -> (&str, &str) {
    let path = path.trim_start_matches('/');
    let length = path.bytes().position(|byte| byte == b'/').unwrap_or(path.len());
    path.split_at_checked(length).unwrap_or((path, ""))
}

/// Whether `path` is `root` or lies beneath it, as literals are compared.
pub fn is_beneath(path: &str, root: &str) -> bool {
    let mut asked = segments(path);
    let is_same = |one: &str, other: &str| one == other || fold_segment(one) == fold_segment(other);
    segments(root).all(|wanted| asked.next().is_some_and(|segment| is_same(segment, wanted)))
}

#[cfg(test)]
mod tests {
    use super::{PathFault::*, *};

    #[test]
    fn equivalent_spellings_become_one() {
        for (raw, canonical) in [
            ("/", "/"),
            ("/api/tasks/", "/api/tasks/"),
            ("//api///tasks", "/api/tasks"),
            ("/api/x/../%75sers/./1", "/api/users/1"),
            ("/api/x/%2e%2E/users", "/api/users"),
            ("/../../api", "/api"),
            ("/api/x/..", "/api/"),
            ("/api/čaj %c4%8d", "/api/%C4%8Daj%20%C4%8D"),
            ("/a%252Fb/a:b/%3a", "/a%252Fb/a:b/%3A"),
            ("/.well-known/x", "/.well-known/x"),
        ] {
            assert_eq!(canonical_path(raw.as_bytes()).unwrap().as_str(), canonical, "{raw}");
        }
    }

    #[test]
    fn what_a_service_could_misread_is_refused() {
        for (raw, fault) in [
            ("api", NotAbsolute),
            ("/a%", BadEscape),
            ("/a%+f", BadEscape),
            ("/a;b", ForbiddenCharacter),
            ("/..%3B/b", ForbiddenCharacter),
            ("/a%5Cb", ForbiddenCharacter),
            ("/a%00", ForbiddenCharacter),
            ("/a#b", ForbiddenCharacter),
            ("/%c0%af", NotUtf8),
            ("/a%2f..%2Fb", EncodedSlash),
        ] {
            assert_eq!(canonical_path(raw.as_bytes()), Err(fault), "{raw}");
        }
    }

    #[test]
    fn an_encoded_slash_is_kept_and_flagged() {
        assert!(canonical_path(b"/a%2fb").unwrap().has_encoded_slash());
        assert!(!canonical_path(b"/a%252Fb").unwrap().has_encoded_slash());
    }
}
