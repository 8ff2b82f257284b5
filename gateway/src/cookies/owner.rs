//! The cookie that says whose work the browser's storage holds on this host. It outlasts sessions.

use http::{HeaderMap, HeaderValue};

use super::{Jar, jar::read};

const NAME: &str = "owner";
/// The longest that browsers keep a cookie.
const SECONDS: i64 = 400 * 86_400;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Owner {
    pub person: String,
    pub firm: i64,
}

impl Jar {
    pub fn owner(self, request: &HeaderMap) -> Option<Owner> {
        let (person, firm) = read(request, &self.name_of(NAME))?.split_once('.')?;
        Some(Owner { person: person.to_owned(), firm: firm.parse().ok()? })
    }

    pub fn set_owner(self, Owner { person, firm }: &Owner) -> HeaderValue {
        self.write(&self.name_of(NAME), &format!("{person}.{firm}"), SECONDS).unwrap_or_else(|| self.clear_owner())
    }

    pub fn clear_owner(self) -> HeaderValue {
        self.erase(&self.name_of(NAME))
    }
}
