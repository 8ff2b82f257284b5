//! Finds a request's rule. These checks are the host's own, so that no policy can widen them.

use std::{net::IpAddr, sync::Arc};

use cba_directory::{
    Directory, Result,
    access::routes::{CanonicalPath, PathFault, Readable, RequestPath, Route, Router},
    live::Principal,
};
use cba_policy_sdk::{Amount, RoleType, SubjectKind, UnitRef};

use super::{Caller, Gate};
use crate::host::Question;

/// The rule of a request that has none, in the decision log.
pub const NO_RULE: &str = "none";

/// A request and the rule that it falls under.
pub struct Matched<'a> {
    pub route: Arc<Route>,
    pub(crate) method: &'a str,
    pub(crate) path: &'a CanonicalPath<'a>,
    pub(crate) archive: bool,
}

#[derive(Clone, Copy, Default)]
pub struct RequestFacts<'a> {
    pub query: Option<&'a str>,
    /// The whole body, when the rule reads it.
    pub body: Option<&'a [u8]>,
    pub content_type: Option<&'a str>,
    pub client: Option<IpAddr>,
}

#[derive(Clone, Copy)]
pub enum Unroutable {
    NoRule,
    BadPath(PathFault),
}

impl Matched<'_> {
    pub fn reads_body(&self) -> bool {
        self.route.reads_body()
    }

    pub(crate) fn read(&self, facts: RequestFacts<'_>) -> Result<(Option<UnitRef>, Option<Amount>)> {
        // Under any other type the service would read the same bytes as something else, such as a form.
        let json_body = facts.body.filter(|_| facts.content_type.is_some_and(is_json));
        let request = Readable { path: self.path, query: facts.query, json_body };
        Ok((self.route.unit(request)?, self.route.amount(request)?))
    }

    /// The archive is read-only, and for USER accounts only.
    pub(crate) fn breaks_archive_rule(&self, principal: &Principal) -> bool {
        let subject = &principal.subject;
        let is_user = || (subject.kind, subject.role_type) == (SubjectKind::Account, RoleType::User);
        self.archive && !(is_user() && matches!(self.method, "GET" | "HEAD"))
    }
}

impl Gate {
    /// Default deny: no rule is a 403.
    pub fn route<'a>(&self, caller: &Caller, method: &'a str, path: &'a RequestPath<'a>) -> Result<Matched<'a>> {
        find_route(&self.directory, &caller.principal, method, path).map_err(|fault| match fault {
            Unroutable::BadPath(fault) => fault.into(),
            Unroutable::NoRule => {
                let question =
                    Question::unrouted(&caller.principal, method, path.plain().as_str(), self.directory.now());
                self.refuse_unasked(Arc::new(question))
            }
        })
    }
}

pub fn find_route<'a>(
    directory: &Directory,
    principal: &Principal,
    method: &'a str,
    sent: &'a RequestPath<'a>,
) -> Result<Matched<'a>, Unroutable> {
    find_route_in(directory, router_of(principal), method, sent)
}

pub fn router_of(principal: &Principal) -> Option<&Router> {
    principal.model.definitions.router(principal.firm.record.route_table.as_deref())
}

pub fn find_route_in<'a>(
    directory: &Directory,
    router: Option<&Router>,
    method: &'a str,
    sent: &'a RequestPath<'a>,
) -> Result<Matched<'a>, Unroutable> {
    let find = |path| router.and_then(|router| directory.find_rule(router, method, path));
    let (path, is_archive) = (sent.plain(), directory.is_archive(sent.plain()));
    let route = find(path);
    // Such a rule says that its service keeps `%2F` inside a segment.
    let keeps_encoded_slash = path.has_encoded_slash() && route.is_some_and(|route| route.rule.allow_encoded_slash);
    if sent.is_as_sent() {
        let is_ruled_out = |other| keeps_encoded_slash && is_only_decoded(path, other);
        let agrees = |other| is_ruled_out(other) || reads_the_same((route, path), (find(other), other));
        if !sent.readings().all(|other| directory.is_archive(other) == is_archive && agrees(other)) {
            return Err(Unroutable::BadPath(PathFault::Ambiguous));
        }
    } else if path.has_encoded_slash() && !keeps_encoded_slash {
        return Err(Unroutable::BadPath(PathFault::EncodedSlash));
    }
    let route = route.ok_or(Unroutable::NoRule)?.clone();
    Ok(Matched { archive: route.rule.archive || is_archive, route, method, path })
}

fn is_only_decoded(path: &CanonicalPath<'_>, other: &CanonicalPath<'_>) -> bool {
    path.as_str().replace("%2F", "/") == other.as_str()
}

type Reading<'a> = (Option<&'a Arc<Route>>, &'a CanonicalPath<'a>);

/// The same rule, and the same unit and amount in the path.
fn reads_the_same((route, path): Reading<'_>, (other_route, other): Reading<'_>) -> bool {
    let facts = |route: &Route, path| {
        let request = Readable { path, query: None, json_body: None };
        (route.unit(request).ok(), route.amount(request).ok())
    };
    match (route, other_route) {
        (Some(route), Some(other_route)) => {
            Arc::ptr_eq(route, other_route) && facts(route, path) == facts(route, other)
        }
        (route, other_route) => route.is_none() && other_route.is_none(),
    }
}

fn is_json(content_type: &str) -> bool {
    let lower = content_type.to_ascii_lowercase();
    let mut parts = lower.split(';').map(str::trim);
    let media_type = parts.next().unwrap_or_default();
    let is_utf8 =
        |parameter: &str| parameter.strip_prefix("charset=").is_none_or(|charset| charset.trim_matches('"') == "utf-8");
    (media_type == "application/json" || (media_type.starts_with("application/") && media_type.ends_with("+json")))
        && parts.all(is_utf8)
}
