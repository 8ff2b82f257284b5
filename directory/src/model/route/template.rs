//! Path templates, and the tree that finds the most specific one. Like `path`, it can be fuzzed alone.

use std::collections::BTreeMap;

use super::path::{canonical_path, first_segment, fold_segment, segments};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    /// Folded.
    Literal(String),
    /// `{name}`: one segment.
    Parameter(String),
    /// `{*name}`: all that remains, which may be nothing.
    Rest(String),
}

/// `None` unless it is an absolute path whose braces each take a whole segment, with any `{*rest}` last.
pub fn parse(template: &str) -> Option<Vec<Part>> {
    let (mut parts, mut names) = (Vec::new(), Vec::new());
    for segment in segments(template.strip_prefix('/')?) {
        if matches!(parts.last(), Some(Part::Rest(_))) {
            return None;
        }
        let Some(inner) = segment.strip_prefix('{').and_then(|inner| inner.strip_suffix('}')) else {
            let alone = format!("/{segment}");
            let canonical = canonical_path(alone.as_bytes()).ok().filter(|_| !segment.contains(['{', '}', '*']))?;
            parts.push(Part::Literal(fold_segment(segments(canonical.as_str()).next()?).into_owned()));
            continue;
        };
        let name = inner.strip_prefix('*').unwrap_or(inner);
        if name.is_empty()
            || !name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c))
            || names.contains(&name)
        {
            return None;
        }
        names.push(name);
        parts.push(if name == inner { Part::Parameter(name.to_owned()) } else { Part::Rest(name.to_owned()) });
    }
    Some(parts)
}

pub struct Tree<T> {
    literals: BTreeMap<String, Tree<T>>,
    parameter: Option<Box<Tree<T>>>,
    /// By method, or `*`.
    here: Vec<(String, T)>,
    rest: Vec<(String, T)>,
}

impl<T> Default for Tree<T> {
    fn default() -> Self {
        Self { literals: BTreeMap::new(), parameter: None, here: Vec::new(), rest: Vec::new() }
    }
}

impl<T> Tree<T> {
    /// Fails with the value that already has this method and shape.
    pub fn insert(&mut self, method: &str, parts: &[Part], value: T) -> Result<(), &T> {
        let slot = match parts.split_first() {
            None => &mut self.here,
            Some((Part::Rest(_), _)) => &mut self.rest,
            Some((Part::Parameter(_), tail)) => {
                return self.parameter.get_or_insert_default().insert(method, tail, value);
            }
            Some((Part::Literal(text), tail)) => {
                return self.literals.entry(text.clone()).or_default().insert(method, tail, value);
            }
        };
        if exactly(slot, method).is_some() {
            return exactly(slot, method).map_or(Ok(()), Err);
        }
        slot.push((method.to_owned(), value));
        Ok(())
    }

    /// From the left, a literal beats a parameter, which beats the rest. Then a named method beats `*`.
    pub fn find(&self, method: &str, path: &str) -> Option<&T> {
        let (segment, tail) = first_segment(path);
        let deeper = || {
            let literal = self.literals.get(fold_segment(segment).as_ref()).and_then(|tree| tree.find(method, tail));
            literal.or_else(|| self.parameter.as_ref()?.find(method, tail))
        };
        if segment.is_empty() { by_method(&self.here, method) } else { deeper() }
            .or_else(|| by_method(&self.rest, method))
    }
}

fn exactly<'a, T>(slot: &'a [(String, T)], method: &str) -> Option<&'a T> {
    slot.iter().find(|(own, _)| own.eq_ignore_ascii_case(method)).map(|(_, value)| value)
}

fn by_method<'a, T>(slot: &'a [(String, T)], method: &str) -> Option<&'a T> {
    let as_get = || method.eq_ignore_ascii_case("HEAD").then(|| exactly(slot, "GET")).flatten();
    exactly(slot, method).or_else(as_get).or_else(|| exactly(slot, "*"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tree(rules: &[&'static str]) -> Tree<&'static str> {
        let mut tree = Tree::default();
        for rule in rules {
            let (method, template) = rule.split_once(' ').unwrap();
            tree.insert(method, &parse(template).unwrap(), *rule).unwrap();
        }
        tree
    }

    #[test]
    fn the_most_specific_rule_wins() {
        let tree =
            tree(&["* /{*rest}", "GET /a/{id}", "* /a/{id}", "POST /a/export", "GET /a/{id}/{*rest}", "GET /čaj"]);
        for (method, path, rule) in [
            ("GET", "/", "* /{*rest}"),
            ("GET", "/a/7/", "GET /a/{id}"),
            ("HEAD", "/A/7", "GET /a/{id}"),
            ("PUT", "/a/7", "* /a/{id}"),
            ("POST", "/a/EXPORT", "POST /a/export"),
            ("GET", "/a/export", "GET /a/{id}"),
            ("GET", "/a/export/x/y", "GET /a/{id}/{*rest}"),
            ("PUT", "/a/7/x", "* /{*rest}"),
            ("GET", "/%C4%8Caj", "GET /čaj"),
        ] {
            assert_eq!(tree.find(method, path), Some(&rule), "{method} {path}");
        }
    }

    #[test]
    fn the_same_shape_conflicts_whatever_its_names_and_case() {
        assert_eq!(tree(&["GET /a/{id}"]).insert("GET", &parse("/A/{key}/").unwrap(), "second"), Err(&"GET /a/{id}"));
    }

    #[test]
    fn a_template_that_would_not_match_as_it_reads_is_refused() {
        for template in ["a", "/a{id}", "/{}", "/{*rest}/a", "/{id}/{id}", "/a/*", "/a/..", "/a;b"] {
            assert_eq!(parse(template), None, "{template}");
        }
    }
}
