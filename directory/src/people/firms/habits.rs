//! Checks the fields that fit the gateway to the habits of a firm's service.

use std::collections::HashSet;

use crate::{
    Directory,
    base::{fields::Faults, path::is_beneath},
    model::{
        firm::{Firm, fold_header_name},
        route::PublicRouter,
    },
};

const MAX_PUBLIC_PATHS: usize = 100;
const MAX_IDENTITY_HEADERS: usize = 10;

/// HTTP itself needs these, or the gateway sets them. So it does those that start with `x-cba-` and `content-`.
const TAKEN_HEADERS: [&str; 18] = [
    "authorization",
    "connection",
    "cookie",
    "expect",
    "host",
    "keep-alive",
    "origin",
    "proxy-connection",
    "te",
    "traceparent",
    "trailer",
    "transfer-encoding",
    "upgrade",
    "x-forwarded-for",
    "x-forwarded-host",
    "x-forwarded-port",
    "x-forwarded-proto",
    "x-request-id",
];

impl Directory {
    pub(super) fn check_habits(&self, firm: &mut Firm, faults: &mut Faults) {
        if firm.preserve_host && !self.hosts().has_sign_in_host() {
            faults.add("preserveHost", text!("preserve-host-needs-public-url"));
        }
        self.check_public_paths(firm, faults);
        check_identity_headers(firm, faults);
        firm.health_path = faults.optional("healthPath", firm.health_path.as_deref(), 500);
        let is_path =
            |path: &str| path.starts_with('/') && path.bytes().all(|b| b.is_ascii_graphic() && !b"\"#<>`".contains(&b));
        if firm.health_path.as_deref().is_some_and(|path| !is_path(path)) {
            faults.add("healthPath", text!("bad-health-path"));
        }
    }

    fn check_public_paths(&self, firm: &mut Firm, faults: &mut Faults) {
        if firm.public_paths.len() > MAX_PUBLIC_PATHS {
            return faults.add("publicPaths", text!("too-many-items", max = MAX_PUBLIC_PATHS));
        }
        for (index, public) in firm.public_paths.0.iter_mut().enumerate() {
            public.method.make_ascii_uppercase();
            if self.settings().archive.paths.iter().any(|root| is_beneath(&public.path, root)) {
                faults.add(&format!("publicPaths[{index}].path"), text!("public-archive"));
            }
        }
        if let Err(error) = PublicRouter::new(&firm.public_paths) {
            faults.all.extend(error.fields);
        }
    }
}

fn check_identity_headers(firm: &Firm, faults: &mut Faults) {
    if firm.identity_headers.len() > MAX_IDENTITY_HEADERS {
        return faults.add("identityHeaders", text!("too-many-items", max = MAX_IDENTITY_HEADERS));
    }
    let mut seen = HashSet::new();
    for name in firm.identity_headers.keys() {
        let folded = fold_header_name(name);
        let is_name = name.len() <= 64
            && name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
        if !is_name {
            faults.add("identityHeaders", text!("bad-header-name"));
        } else if TAKEN_HEADERS.contains(&folded.as_str())
            || folded.starts_with("x-cba-")
            || folded.starts_with("content-")
        {
            faults.add("identityHeaders", text!("header-name-taken", name = name));
        } else if !seen.insert(folded) {
            faults.add("identityHeaders", text!("listed-twice", value = name));
        }
    }
}
