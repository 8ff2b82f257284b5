//! The one way past the gate without a caller: a path that its firm has made public.

use std::sync::Arc;

use cba_directory::{Result, access::routes::RequestPath, live::LiveFirm};

use crate::Gate;

/// Lets a request go to its firm's service with no identity.
#[derive(Clone)]
pub struct PublicPermit(Arc<LiveFirm>);

impl PublicPermit {
    pub fn firm(&self) -> &Arc<LiveFirm> {
        &self.0
    }
}

impl Gate {
    /// `firm` is the one whose host was asked. No reading of the path may be archive, by the setting or by a rule.
    pub fn permit_public(
        &self,
        firm: &Arc<LiveFirm>,
        method: &str,
        path: &RequestPath<'_>,
    ) -> Result<Option<PublicPermit>> {
        if !firm.record.active || !firm.public.covers(method, path) {
            return Ok(None);
        }
        self.directory.require_fresh()?;
        let definitions = self.directory.definitions();
        let router = definitions.router(firm.record.route_table.as_deref());
        let is_archive = |reading| {
            let rules = [method, "GET"].map(|method| router.and_then(|router| router.find(method, reading)));
            self.directory.is_archive(reading) || rules.into_iter().flatten().any(|route| route.rule.archive)
        };
        Ok((!path.readings().any(is_archive)).then(|| PublicPermit(firm.clone())))
    }
}
