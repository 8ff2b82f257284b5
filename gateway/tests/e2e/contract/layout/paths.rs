//! Finds the paths in a file, with each `use` group spelt out.

use super::tokens::{block, is_word};

pub struct NamedPath<'a> {
    pub segments: Vec<&'a str>,
    /// What follows `as`, or else the last segment.
    pub name: &'a str,
    pub in_use: bool,
    /// How many `mod name { … }` stand around it.
    pub inline_depth: usize,
}

pub fn paths<'a>(tokens: &'a [&'a str]) -> Vec<NamedPath<'a>> {
    let (mut found, mut rest) = (Vec::new(), tokens);
    loop {
        rest = match rest {
            [] => return found,
            ["mod", _, "{", inside @ ..] => {
                let module = block(rest);
                let within = paths(module).into_iter();
                found.extend(within.map(|path| NamedPath { inline_depth: path.inline_depth + 1, ..path }));
                &inside[module.len()..]
            }
            ["use", tree @ ..] => {
                let first_new = found.len();
                let after = read_tree(tree, Vec::new(), &mut found);
                found[first_new..].iter_mut().for_each(|path| path.in_use = true);
                after
            }
            [word, "::", ..] if is_word(word) => read_tree(rest, Vec::new(), &mut found),
            [_, after @ ..] => after,
        };
    }
}

/// Reads one path or group that continues `segments`, and returns what follows it.
fn read_tree<'a>(tokens: &'a [&'a str], mut segments: Vec<&'a str>, found: &mut Vec<NamedPath<'a>>) -> &'a [&'a str] {
    let (name, after) = match tokens {
        ["{", members @ ..] => return read_group(members, &segments, found),
        [segment, "::", after @ ..] if after.first() != Some(&"<") => {
            segments.push(segment);
            return read_tree(after, segments, found);
        }
        [_, "as", alias, after @ ..] => (*alias, after),
        ["self", after @ ..] => (*segments.last().unwrap(), after),
        [last, after @ ..] => (*last, after),
        [] => return tokens,
    };
    segments.push(tokens[0]);
    found.push(NamedPath { segments, name, in_use: false, inline_depth: 0 });
    after
}

fn read_group<'a>(mut rest: &'a [&'a str], prefix: &[&'a str], found: &mut Vec<NamedPath<'a>>) -> &'a [&'a str] {
    loop {
        rest = match rest {
            [] => return rest,
            ["}", after @ ..] => return after,
            [",", after @ ..] => after,
            member => read_tree(member, prefix.to_vec(), found),
        };
    }
}
