//! The methods and fields of a type that the whole crate shares, and where a file uses them.

use super::tokens::block;

#[derive(Clone, Copy)]
pub struct Handle {
    pub name: &'static str,
    /// The struct in `lib.rs` that it wraps, whose fields are read as `.0.field`.
    pub state: &'static str,
    /// What it is called outside its own `impl` blocks. A use under any other name is not seen.
    pub variable: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Member<'a> {
    Method(&'a str),
    Field(&'a str),
}

impl Handle {
    /// The methods that a file adds, each with its body.
    pub fn methods<'a>(self, tokens: &'a [&'a str]) -> impl Iterator<Item = (Member<'a>, &'a [&'a str])> {
        blocks_of(tokens, ["impl", self.name]).flat_map(tails).filter_map(|rest| match rest {
            ["fn", name, "(" | "<", ..] => Some((Member::Method(name), block(rest))),
            _ => None,
        })
    }

    /// Each field, once with every token of its type.
    pub fn field_types<'a>(self, lib: &'a [&'a str]) -> Vec<(Member<'a>, &'a str)> {
        let (mut found, mut field) = (Vec::new(), None);
        for rest in blocks_of(lib, ["struct", self.state]).flat_map(tails) {
            match rest {
                [name, ":", ..] => field = Some(Member::Field(name)),
                _ => found.extend(field.map(|field| (field, rest[0]))),
            }
        }
        found
    }

    pub fn members_used<'a>(self, tokens: &'a [&'a str]) -> Vec<Member<'a>> {
        let through_self = self.methods(tokens).flat_map(|(_, body)| members_used_on_self(body));
        tails(tokens).filter_map(|rest| member_used(rest, self.variable, self.name)).chain(through_self).collect()
    }
}

pub fn members_used_on_self<'a>(body: &'a [&'a str]) -> impl Iterator<Item = Member<'a>> {
    tails(body).filter_map(|rest| member_used(rest, "self", "Self"))
}

fn member_used<'a>(tokens: &[&'a str], value: &str, type_name: &str) -> Option<Member<'a>> {
    match *tokens {
        [owner, ".", "0", ".", field, ..] if owner == value => Some(Member::Field(field)),
        [owner, ".", method, "(" | "::", ..] if owner == value => Some(Member::Method(method)),
        [owner, "::", method, ..] if owner == type_name => Some(Member::Method(method)),
        _ => None,
    }
}

fn blocks_of<'a>(tokens: &'a [&'a str], [keyword, name]: [&'static str; 2]) -> impl Iterator<Item = &'a [&'a str]> {
    tails(tokens).filter(move |rest| rest.starts_with(&[keyword, name, "{"])).map(block)
}

fn tails<'a>(tokens: &'a [&'a str]) -> impl Iterator<Item = &'a [&'a str]> {
    (0..tokens.len()).map(move |start| &tokens[start..])
}
