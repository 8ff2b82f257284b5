//! The tree finds the same template as trying each in turn. The input is a path, then templates, a line each.

use crate::parsers::{
    path::{canonical_path, fold_segment, segments},
    template::{Part, Tree, parse},
};

pub fn check(input: &[u8]) -> bool {
    let text = format!("/{}", String::from_utf8_lossy(input));
    let mut lines = text.lines().filter(|line| line.len() <= 1000);
    let Some(Ok(path)) = lines.next().map(|line| canonical_path(line.as_bytes())) else { return false };
    let mut tree = Tree::default();
    let templates: Vec<_> =
        lines.filter_map(parse).filter(|parts| tree.insert("GET", parts, parts.clone()).is_ok()).collect();

    let folded: Vec<_> = segments(path.as_str()).map(|segment| fold_segment(segment).into_owned()).collect();
    let best = templates.iter().filter(|parts| matches(parts, &folded)).min_by_key(|parts| vagueness(parts));
    for spelling in [path.as_str().to_owned(), path.as_str().to_ascii_uppercase(), format!("{}/", path.as_str())] {
        assert_eq!((tree.find("GET", &spelling), tree.find("HEAD", &spelling)), (best, best), "{spelling}");
        assert_eq!(tree.find("POST", &spelling), None);
    }
    best.is_some()
}

fn matches(parts: &[Part], segments: &[String]) -> bool {
    match (parts, segments) {
        ([], []) | ([Part::Rest(_)], _) => true,
        ([Part::Parameter(_), parts @ ..], [_, segments @ ..]) => matches(parts, segments),
        ([Part::Literal(text), parts @ ..], [segment, segments @ ..]) => text == segment && matches(parts, segments),
        _ => false,
    }
}

fn vagueness(parts: &[Part]) -> Vec<u8> {
    let rank = |part: &Part| match part {
        Part::Literal(_) => 0,
        Part::Parameter(_) => 1,
        Part::Rest(_) => 2,
    };
    parts.iter().map(rank).collect()
}
