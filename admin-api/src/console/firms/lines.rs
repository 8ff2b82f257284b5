//! A firm's lists, as they are typed: an entry on each line.

use std::collections::BTreeMap;

use cba_directory::{
    Error, Result,
    access::routes::PublicPath,
    people::firms::{Firm, IdentityFact},
    text,
};
use serde_json::json;

fn entries(typed: &str) -> impl Iterator<Item = &str> {
    typed.lines().map(str::trim).filter(|line| !line.is_empty())
}

pub fn public_paths(firm: &Firm) -> String {
    firm.public_paths.iter().map(|public| format!("{} {}\n", public.method, public.path)).collect()
}

pub fn read_public_paths(typed: &str) -> Result<Vec<PublicPath>> {
    let read = |line: &str| match line.split_once(char::is_whitespace) {
        Some((method, path)) => Ok(PublicPath { method: method.to_owned(), path: path.trim().to_owned() }),
        None => Err(Error::invalid("publicPaths", text!("bad-public-path", line = line))),
    };
    entries(typed).map(read).collect()
}

pub fn identity_headers(firm: &Firm) -> String {
    let line = |(name, fact)| format!("{name}: {}\n", json!(fact).as_str().unwrap_or_default());
    firm.identity_headers.iter().map(line).collect()
}

pub fn read_identity_headers(typed: &str) -> Result<BTreeMap<String, IdentityFact>> {
    let mut headers = BTreeMap::new();
    for line in entries(typed) {
        let (name, fact) = line.split_once(':').unwrap_or((line, ""));
        let fact = serde_json::from_value(json!(fact.trim().to_lowercase()));
        let fact = fact.map_err(|_| Error::invalid("identityHeaders", text!("bad-identity-header", line = line)))?;
        if headers.insert(name.trim().to_owned(), fact).is_some() {
            return Err(Error::invalid("identityHeaders", text!("listed-twice", value = name)));
        }
    }
    Ok(headers)
}
