//! Who can do what in a firm, as a page and as a spreadsheet.

mod sheet;
mod words;

use cba_directory::{
    Paging, Result,
    access::review::Holder,
    live::{Conferral, Entitlement, HeldCapability},
};
use cba_gate::host::Review;
use cba_web::{
    kit::{Choice, Html, Outcome, Screen, SignedInVisit, Tone, html},
    say, screens,
};

use self::words::Words;
use super::{firms::InFirm, labels, roles};

const CAPABILITY: &str = "capability";
/// A longer list of capabilities is folded away.
const UNFOLDED: usize = 3;

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/firms/{firm}/access" => show;
        "/firms/{firm}/access/export" => sheet::export;
    )
}

async fn show(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let (review, holders) = visit.app.gate.review(&visit.actor, firm.id, &visit.paging()).await?;
    let (words, only) = (Words::of(visit, firm.id).await?, visit.query.optional(CAPABILITY));
    let holders = holders_of(&review, holders, only.as_deref()).await?;
    let listed = Paging { q: None, ..visit.paging() }.apply(holders, |_| String::new())?;
    let mut entries = Html::default();
    for holder in &listed.items {
        let entitlements = review.entitlements(holder, only.as_deref()).await?;
        entries = entries + html::group("entry", [name(visit, holder), held(&words, holder, &entitlements)]);
    }

    let usual = roles::catalog_of(visit, firm.id);
    let mut capabilities = roles::all_capabilities(visit)?;
    capabilities.sort_by_key(|capability| (capability.catalog != usual, capability.catalog.clone()));
    let choices = capabilities.into_iter().map(|capability| {
        let foreign = capability.catalog.filter(|catalog| Some(catalog) != usual.as_ref());
        let foreign = foreign.map(|catalog| format!(" ({})", labels::catalog_title(visit, &catalog)));
        Choice::new(capability.id, capability.definition.title + &foreign.unwrap_or_default())
    });
    let filters =
        visit.filters("users-search", [visit.select(CAPABILITY, "review-who-may", choices).or_none("ui-any")]);
    let export = visit.link("review-export", visit.requery(&firm.at("/access/export"), "page", "")).icon("download");
    let caveats = words.caveats(&review).into_iter().map(|(tone, caveat)| html::notice(tone, caveat));
    firm.page(visit)
        .with(html::toolbar(filters, [export.filtered()]))
        .with(caveats.collect::<Html>())
        .with(visit.table(&[], []).around(entries).empty("firms-no-people").paged(listed.total))
        .show()
}

/// Without a capability to look for, nobody's rights are read before their page is.
async fn holders_of(review: &Review, holders: Vec<Holder>, capability: Option<&str>) -> Result<Vec<Holder>> {
    let mut found = Vec::new();
    for holder in holders {
        if capability.is_none() || !review.entitlements(&holder, capability).await?.is_empty() {
            found.push(holder);
        }
    }
    Ok(found)
}

fn name(visit: &SignedInVisit, holder: &Holder) -> Html {
    match holder {
        Holder::Person(person) => labels::person(visit, person),
        Holder::ServiceKey { name, .. } => html::titled(name, visit.say("keys-key")),
    }
}

fn held(words: &Words<'_>, holder: &Holder, entitlements: &[Entitlement]) -> Html {
    if entitlements.is_empty() {
        return html::quiet(words.no_access(holder));
    }
    // Every member has that, so it is told only of those who have nothing else.
    let shown = entitlements.iter().filter(|given| given.conferral != Conferral::Membership || entitlements.len() == 1);
    html::group("stack", shown.map(|given| entitlement(words, given)))
}

fn entitlement(words: &Words<'_>, given: &Entitlement) -> Html {
    let visit = words.visit;
    let roles = words.roles(given).into_iter().map(|role| html::badge(Tone::Accent, role));
    let terms = [
        Some(words.scope(given)),
        words.period(given),
        given.limit.as_ref().map(|limit| labels::amounts(visit, limit)),
        Some(words.conferral(given)),
    ];
    let terms = Html::from(terms.into_iter().flatten().collect::<Vec<_>>().join(" · "));
    let ahead = given.starts_at.map(|_| visit.badge(Tone::Warning, "review-ahead"));
    let covered =
        words.covered(given).map(|units| html::paragraph(html::quiet(say!(visit, "review-covers", units = units))));
    let list =
        |capabilities: &[HeldCapability]| html::bullets(capabilities.iter().map(|held| words.capability(held).into()));
    let allowed = match given.capabilities.len() {
        0..=UNFOLDED => list(&given.capabilities),
        count => html::fold(&say!(visit, "review-capabilities", count = count), list(&given.capabilities)),
    };
    let refused = (!given.refused.is_empty())
        .then(|| html::fold(&say!(visit, "review-refused", count = given.refused.len()), list(&given.refused)));
    let heading = html::paragraph(html::several(roles.chain([terms, ahead.into()])));
    html::group("told", [heading, covered.into(), allowed, refused.into()])
}
