//! The firm that a path names, and the tabs of what the actor may do in it.

use cba_directory::{Error, Result, people::firms::FirmRights};
use cba_web::kit::{Page, SignedInVisit};

use crate::console::labels;

pub struct InFirm {
    pub id: i64,
    pub name: String,
    pub rights: FirmRights,
    /// Whether they may read who can do what.
    reviews: bool,
}

impl InFirm {
    pub async fn named(visit: &SignedInVisit) -> Result<Self> {
        Self::numbered(visit, visit.parameter("firm")?).await
    }

    pub async fn numbered(visit: &SignedInVisit, id: i64) -> Result<Self> {
        let rights = visit.directory.firm_rights(&visit.actor, id).await?;
        let reviews =
            rights.administers || (rights.reads_people && visit.directory.may_review(&visit.actor, id).await?);
        Ok(Self { id, name: labels::firm_name(visit, id), rights, reviews })
    }

    /// For a form that only the firm's administrators could use.
    pub async fn administered(visit: &SignedInVisit) -> Result<Self> {
        let firm = Self::named(visit).await?;
        if firm.rights.administers { Ok(firm) } else { Err(Error::forbidden()) }
    }

    /// A record of another firm is not found here, so that it is never shown under this firm's name.
    pub fn require_own(&self, firm_id: i64) -> Result<()> {
        if firm_id == self.id { Ok(()) } else { Err(Error::not_found()) }
    }

    pub fn at(&self, path: impl std::fmt::Display) -> String {
        format!("/firms/{}{path}", self.id)
    }

    pub fn page(&self, visit: &SignedInVisit) -> Page {
        let FirmRights { administers, reads_people, .. } = self.rights;
        let tabs = [
            (administers, "home-title", ""),
            (reads_people, "firms-people", "/people"),
            (true, "grants-title", "/grants"),
            (self.rights.manages_people, "requests-tab", "/requests"),
            (reads_people, "units-title", "/units"),
            (reads_people, "roles-title", "/roles"),
            (self.reviews, "review-title", "/access"),
            (administers, "mapping-title", "/mapping"),
            (administers, "keys-title", "/keys"),
            (administers, "explain-title", "/explain"),
        ];
        let tabs =
            tabs.into_iter().filter(|(offered, ..)| *offered).map(|(_, label, path)| visit.link(label, self.at(path)));
        let back = if administers { visit.link("firms-title", "/firms") } else { visit.link("home-own-firms", "/") };
        visit.page(&self.name).back(back).tabs(visit.path(), tabs)
    }
}
