//! A request's path, and every way in which a server might read it.

use std::{borrow::Cow, collections::BTreeSet};

use super::{CanonicalPath, PathFault, canonical_path, respell};

/// These bound the work that one odd path can cause.
const MAX_READINGS: usize = 256;
const MAX_ODD_BYTES: usize = 4096;
const SESSION_ID: &str = ";jsessionid=";
/// Stands for an empty segment, which a server that merges no slashes gives to a parameter.
const EMPTY_SEGMENT: &str = "%20";

/// What servers do to a path, in any order and any number of times, since they stand behind one another.
const HABITS: [fn(&str) -> String; 8] = [
    without_parameters,
    |path| path.split(';').next().unwrap_or_default().to_owned(),
    |path| path.replace("%3B", ";"),
    |path| path.replace("%2F", "/"),
    |path| path.replace("%5C", "/"),
    decoded_again,
    with_slashes_merged,
    with_dots_resolved,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathMode {
    /// The service gets the one form that leaves it nothing to resolve.
    Canonical,
    /// A firm's `rawPaths`.
    AsSent,
}

#[derive(Clone, Debug)]
pub struct RequestPath<'a> {
    plain: CanonicalPath<'a>,
    as_sent: Option<Box<AsSent>>,
}

#[derive(Clone, Debug)]
struct AsSent {
    text: String,
    readings: Vec<CanonicalPath<'static>>,
}

impl<'a> RequestPath<'a> {
    /// `sent` has no query. Java's `;jsessionid=` is dropped in either mode: the cookie says the same.
    pub fn read(sent: &'a str, mode: PathMode) -> Result<Self, PathFault> {
        let plain = match without_session_id(sent) {
            Cow::Borrowed(sent) => match (canonical_path(sent.as_bytes()), mode) {
                (Ok(plain @ CanonicalPath { text: Cow::Borrowed(_), .. }), _) => plain,
                (canonical, PathMode::Canonical) => canonical?,
                (_, PathMode::AsSent) => return as_sent(sent),
            },
            Cow::Owned(rest) if mode == PathMode::AsSent => return as_sent(&rest),
            Cow::Owned(rest) => canonical_path(rest.as_bytes())?.into_owned(),
        };
        Ok(Self { plain, as_sent: None })
    }

    /// What rules and policies judge: no parameters, no empty segments and no dots.
    pub fn plain(&self) -> &CanonicalPath<'a> {
        &self.plain
    }

    pub fn forwarded(&self) -> &str {
        self.as_sent.as_ref().map_or(self.plain.as_str(), |as_sent| &as_sent.text)
    }

    pub fn is_as_sent(&self) -> bool {
        self.as_sent.is_some()
    }

    /// All that a service might take the forwarded path for, the plain form included.
    pub fn readings(&self) -> impl Iterator<Item = &CanonicalPath<'a>> {
        std::iter::once(&self.plain).chain(self.as_sent.iter().flat_map(|as_sent| &as_sent.readings))
    }
}

fn as_sent(sent: &str) -> Result<RequestPath<'static>, PathFault> {
    if !sent.starts_with('/') {
        return Err(PathFault::NotAbsolute);
    }
    if sent.len() > MAX_ODD_BYTES {
        return Err(PathFault::Ambiguous);
    }
    let first = respell(sent.as_bytes())?;
    let plain = with_dots_resolved(&with_slashes_merged(&without_parameters(&first)));
    let (mut found, mut waiting) = (BTreeSet::from([first.clone()]), vec![first]);
    while let Some(path) = waiting.pop() {
        for reading in HABITS.iter().map(|habit| habit(&path)) {
            if found.insert(reading.clone()) {
                waiting.push(reading);
            }
        }
        if found.len() > MAX_READINGS {
            return Err(PathFault::Ambiguous);
        }
    }
    let readings = found.iter().map(|reading| matchable(reading)).collect();
    Ok(RequestPath { plain: matchable(&plain), as_sent: Some(Box::new(AsSent { text: sent.to_owned(), readings })) })
}

fn matchable(reading: &str) -> CanonicalPath<'static> {
    let filled = format!("/{EMPTY_SEGMENT}/");
    let text = reading.replace("//", &filled).replace("//", &filled);
    CanonicalPath { encoded_slash: text.contains("%2F"), text: Cow::Owned(text) }
}

fn without_session_id(path: &str) -> Cow<'_, str> {
    if !path.contains(';') {
        return path.into();
    }
    let is_session_id =
        |part: &str| part.get(..SESSION_ID.len()).is_some_and(|name| name.eq_ignore_ascii_case(SESSION_ID));
    let mut kept = String::with_capacity(path.len());
    let starts: Vec<_> = path.match_indices([';', '/']).map(|(at, _)| at).collect();
    let ends = starts.iter().copied().chain([path.len()]);
    for part in [0].into_iter().chain(starts.iter().copied()).zip(ends).filter_map(|(start, end)| path.get(start..end))
    {
        if !is_session_id(part) {
            kept.push_str(part);
        }
    }
    kept.into()
}

fn without_parameters(path: &str) -> String {
    path.split('/').map(|segment| segment.split(';').next().unwrap_or_default()).collect::<Vec<_>>().join("/")
}

/// `%2541` is `%41` to the first server that decodes it, and `A` to the next.
fn decoded_again(path: &str) -> String {
    let mut parts = path.split("%25");
    let mut again = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        // Only ASCII can move a path from one rule to another by its shape.
        let escape = part.get(..2).and_then(|digits| respell(format!("%{digits}").as_bytes()).ok());
        again += escape.as_deref().unwrap_or("%25");
        again += if escape.is_some() { part.get(2..).unwrap_or_default() } else { part };
    }
    again
}

fn with_slashes_merged(path: &str) -> String {
    let mut merged = String::with_capacity(path.len());
    for c in path.chars() {
        if c != '/' || !merged.ends_with('/') {
            merged.push(c);
        }
    }
    merged
}

fn with_dots_resolved(path: &str) -> String {
    let mut kept = Vec::new();
    for segment in path.split('/').skip(1) {
        match segment {
            "." => {}
            ".." => drop(kept.pop()),
            _ => kept.push(segment),
        }
    }
    let ends_in_dots = matches!(path.rsplit('/').next(), Some("." | ".."));
    format!("/{}{}", kept.join("/"), if ends_in_dots && !kept.is_empty() { "/" } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_java_session_id_is_dropped_and_nothing_else() {
        let forwarded = |sent, mode| RequestPath::read(sent, mode).map(|path| path.forwarded().to_owned());
        assert_eq!(
            forwarded("/a/j_security_check;jsessionid=0A1B", PathMode::Canonical).unwrap(),
            "/a/j_security_check"
        );
        assert_eq!(forwarded("/a/..;JSESSIONID=1/b", PathMode::Canonical).unwrap(), "/b");
        assert_eq!(forwarded("/a;jsessionid=1;b=2", PathMode::Canonical), Err(PathFault::ForbiddenCharacter));
        assert_eq!(forwarded("/a;b=2;jsessionid=1//c%2fd", PathMode::AsSent).unwrap(), "/a;b=2//c%2fd");
    }

    #[test]
    fn a_disguise_is_among_the_readings() {
        for sent in ["/x/..;/a", "/x%2f..%2fa", "/x\\..\\a", "/x/%252e%252e/a", "/a;/x", "//a", "/x//../../a", "/a%3Bx"]
        {
            let path = RequestPath::read(sent, PathMode::AsSent).unwrap();
            assert!(path.readings().any(|reading| reading.as_str() == "/a"), "{sent}");
        }
    }
}
