//! A review as a spreadsheet: a row for each capability that someone holds in each way, to be sorted and filtered.

use cba_directory::{
    access::review::Holder,
    live::{Entitlement, HeldCapability},
};
use cba_web::{
    kit::{Outcome, Reply, SignedInVisit, full_name},
    say,
};
use http::StatusCode;

use super::{CAPABILITY, words::Words};
use crate::console::{CSV, firms::InFirm, labels, new_sheet};

/// The file is built in memory.
const MAX_ROWS: usize = 200_000;

const HEADINGS: [&str; 19] = [
    "firms-firm",
    "review-as-of",
    "users-username",
    "users-full-name",
    "users-type",
    "review-state",
    "capabilities-capability",
    "roles-rows",
    "review-scope",
    "review-also-covers",
    "review-first-day",
    "review-last-day",
    "review-min",
    "review-max",
    "review-currency",
    "roles-title",
    "review-conferral",
    "review-capability-key",
    "review-note",
];

pub async fn export(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let (review, holders) = visit.app.gate.review(&visit.actor, firm.id, &visit.paging()).await?;
    let (words, only) = (Words::of(visit, firm.id).await?, visit.query.optional(CAPABILITY));
    let heading = [firm.name.clone(), visit.time_text(review.now)];
    let (mut sheet, mut written) = (new_sheet(visit, &HEADINGS)?, 0);
    let mut write = |cells: Vec<String>| {
        let padding = std::iter::repeat_with(String::new);
        sheet.row(heading.iter().cloned().chain(cells).chain(padding).take(HEADINGS.len()))
    };
    for holder in &holders {
        let entitlements = review.entitlements(holder, only.as_deref()).await?;
        let mut rows: Vec<_> = entitlements.iter().flat_map(|given| rows(&words, given)).collect();
        rows.extend((rows.is_empty() && only.is_none()).then(|| vec![words.no_access(holder)]));
        written += rows.len();
        if written > MAX_ROWS {
            let (text, back) =
                (say!(visit, "review-too-large", max = MAX_ROWS), visit.link("ui-back", firm.at("/access")));
            return visit
                .message("alert", "error-refused", text, back.into())
                .status(StatusCode::UNPROCESSABLE_ENTITY)
                .show();
        }
        rows.into_iter().try_for_each(|cells| write([who(visit, holder).to_vec(), cells].concat()))?;
    }
    for (_, caveat) in words.caveats(&review) {
        write([vec![String::new(); HEADINGS.len() - heading.len() - 1], vec![caveat]].concat())?;
    }
    let name = format!("{}-{}-{}.csv", visit.say("review-file"), firm.id, words.today(&review));
    Reply::file(CSV, &name, sheet.finish()?)
}

fn who(visit: &SignedInVisit, holder: &Holder) -> [String; 3] {
    match holder {
        Holder::Person(person) => [
            person.username.clone(),
            full_name(&person.first_name, &person.last_name),
            visit.term("role-type", person.role_type),
        ],
        Holder::ServiceKey { name, .. } => [name.clone(), String::new(), visit.say("keys-key")],
    }
}

fn rows(words: &Words<'_>, given: &Entitlement) -> Vec<Vec<String>> {
    let visit = words.visit;
    let [first_day, last_day] = [given.first_day, given.last_day].map(|day| day.map(|day| visit.day(day)));
    let terms = [Some(words.scope(given)), words.covered(given), first_day, last_day].map(Option::unwrap_or_default);
    let row = |state: &'static str, held: &HeldCapability| {
        let limit = held.limit.clone().unwrap_or_default();
        // Without the spaces between thousands, so that the cell is a number.
        let [min, max] =
            [limit.min, limit.max].map(|bound| bound.map(|bound| visit.amount(bound).replace('\u{a0}', "")));
        let what =
            [visit.say(state), labels::capability_title(visit, &held.key), visit.term("visibility", held.visibility)];
        let amounts = [min.unwrap_or_default(), max.unwrap_or_default(), limit.currency];
        let source = [words.roles(given).join(", "), words.conferral(given), held.key.clone()];
        what.into_iter().chain(terms.clone()).chain(amounts).chain(source).collect()
    };
    let state = if given.starts_at.is_some() { "review-ahead" } else { "review-in-force" };
    let allowed = given.capabilities.iter().map(|held| row(state, held));
    allowed.chain(given.refused.iter().map(|held| row("review-is-refused", held))).collect()
}
