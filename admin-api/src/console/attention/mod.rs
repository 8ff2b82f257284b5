//! What needs attention: each list as a card for the overview, and whole on a page of its own.

mod ending;
mod leavers;
mod roleless;

use cba_directory::{Paging, Result, access::grants::Grant};
use cba_web::{
    kit::{Html, Outcome, Screen, SignedInVisit, Table, html},
    screens,
};

use super::{differences::Wording, labels, pickers::Source};

const FEW: Paging = Paging { page: None, page_size: Some(5), q: None };

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/attention/no-role" => without_role;
        "/attention/ending" => about_to_end;
        "/attention/leavers" => leavers_with_rights;
        "/firms/{firm}/leavers/{user}" => leavers::clear_form, leavers::clear;
    )
}

#[derive(Clone, Copy)]
pub enum Concern {
    WithoutRole,
    AboutToEnd,
    Leavers,
}

impl Concern {
    pub fn address(self, firm_id: Option<i64>) -> String {
        let path = match self {
            Self::WithoutRole => "/attention/no-role",
            Self::AboutToEnd => "/attention/ending",
            Self::Leavers => "/attention/leavers",
        };
        firm_id.map_or_else(|| path.to_owned(), |id| format!("{path}?firmId={id}"))
    }

    /// Its title, and why it matters.
    fn words(self) -> [&'static str; 2] {
        match self {
            Self::WithoutRole => ["attention-no-role", "attention-no-role-lead"],
            Self::AboutToEnd => ["attention-ending", "attention-ending-lead"],
            Self::Leavers => ["attention-leavers", "attention-leavers-lead"],
        }
    }

    /// With the number of all its rows.
    async fn table<'a>(self, visit: &'a SignedInVisit, firm: Option<i64>, paging: &Paging) -> Result<(Table<'a>, i64)> {
        match self {
            Self::WithoutRole => roleless::table(visit, firm, paging).await,
            Self::AboutToEnd => ending::table(visit, firm, paging).await,
            Self::Leavers => leavers::table(visit, firm, paging).await,
        }
    }

    /// In one firm, or in all of the reader's. Empty when there is nothing to look into.
    pub async fn card(self, visit: &SignedInVisit, firm_id: Option<i64>) -> Result<Html> {
        let ((table, total), [title, _]) = (self.table(visit, firm_id, &FEW).await?, self.words());
        let whole = visit.link("ui-show-all", self.address(firm_id));
        Ok((total > 0).then(|| visit.card(format!("{} ({total})", visit.say(title)), [whole], table)).into())
    }

    async fn page(self, visit: &SignedInVisit) -> Outcome {
        let (table, total) = self.table(visit, visit.query.parse("firmId")?, &visit.paging()).await?;
        let [title, lead] = self.words();
        visit
            .page(title)
            .lead(visit.say(lead))
            .back(visit.link("home-title", "/"))
            .with(visit.filters("users-search", [Source::Firms.filter(visit, "firmId", "firms-firm").await?]))
            .with(table.empty("attention-none").paged(total))
            .show()
    }
}

fn firm_link(visit: &SignedInVisit, id: i64) -> Html {
    html::link(format!("/firms/{id}"), labels::firm_name(visit, id))
}

async fn without_role(visit: &SignedInVisit) -> Outcome {
    Concern::WithoutRole.page(visit).await
}

async fn about_to_end(visit: &SignedInVisit) -> Outcome {
    Concern::AboutToEnd.page(visit).await
}

async fn leavers_with_rights(visit: &SignedInVisit) -> Outcome {
    Concern::Leavers.page(visit).await
}

/// The names of a grant's roles and single capabilities.
async fn contents(visit: &SignedInVisit, grant: &Grant) -> Result<String> {
    let model = visit.directory.firm_model(grant.firm_id).await?;
    let roles = grant.roles.iter().map(|key| Wording { visit, model: Some(&model) }.role(key));
    let singles = grant.capabilities.iter().map(|key| labels::capability_title(visit, key));
    let names = labels::listed(visit, roles.chain(singles).collect(), 5);
    Ok(grant.scope_name.as_ref().map_or_else(|| names.clone(), |unit| format!("{names} ({unit})")))
}
