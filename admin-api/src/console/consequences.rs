//! Who gains and who loses by a change, said before it is saved.
//!
//! The form shows it above its button, and carries a digest of the change that it was shown for. A change to anybody's
//! access that arrives without that digest brings the form back, so nobody saves one unseen, with or without the script.

use cba_directory::{Error, Kind, Result, text};
use cba_gate::host::{Affected, Effect, Forecast, Proposal, Shift};
use cba_web::{
    kit::{Field, Html, SignedInVisit, Tone, html},
    say,
};

use super::{editing::version, labels};

const SEEN: &str = "consequencesSeen";
const MAX_LINES: usize = 12;
const MAX_NAMES: usize = 10;

/// `follows` names the fields that make up the proposal, which is `None` while they change nothing or make no sense.
pub async fn field<'a>(
    visit: &'a SignedInVisit,
    proposal: Option<Proposal>,
    follows: &'static str,
) -> Result<Field<'a>> {
    let report = match proposal {
        Some(proposal) => {
            let forecast = visit.app.gate.forecast(&visit.actor, &proposal).await?;
            report(visit, &forecast) + visit.hidden(SEEN, digest(&proposal)).into()
        }
        None => html::quiet(visit.say("forecast-waiting")),
    };
    Ok(visit.output("consequences", "forecast-title", report).following(follows))
}

pub async fn require_seen(visit: &SignedInVisit, proposal: Option<Proposal>) -> Result<()> {
    let Some(unseen) = proposal.filter(|proposal| visit.posted.raw(SEEN) != digest(proposal)) else { return Ok(()) };
    if visit.app.gate.forecast(&visit.actor, &unseen).await?.shifts.is_empty() {
        return Ok(());
    }
    Err(Error::new(Kind::Conflict, "consequences_unseen", text!("consequences-unseen")))
}

/// Whether the posted form was opened on the record as it is now. If not, saving will refuse it for that.
pub fn is_current(visit: &SignedInVisit, record: &impl serde::Serialize) -> bool {
    visit.is_posted() && visit.posted_version() == version(record)
}

fn digest(proposal: &Proposal) -> String {
    match proposal {
        // Its names and its description decide nothing.
        Proposal::Role(role) => version(&(&role.definition.key, role.definition.facts(), role.definition.active)),
        other => version(other),
    }
}

fn report(visit: &SignedInVisit, forecast: &Forecast) -> Html {
    let effects =
        [(Effect::Lost, Tone::Warning), (Effect::Gained, Tone::Good), (Effect::ObligationsChanged, Tone::Accent)];
    let mut blocks: Vec<_> =
        effects.into_iter().filter_map(|(effect, tone)| part(visit, forecast, effect, tone)).collect();
    if blocks.is_empty() {
        let nothing = if forecast.tried == 0 { "forecast-nothing-logged" } else { "forecast-no-change" };
        blocks.push(html::notice(Tone::Plain, say!(visit, nothing, tried = forecast.tried)));
    }
    let caveats = [
        (forecast.unknown > 0).then(|| say!(visit, "forecast-unknown", count = forecast.unknown)),
        forecast.is_partial.then(|| visit.say("forecast-partial")),
        Some(visit.say("forecast-basis")),
    ];
    blocks.push(html::quiet(caveats.into_iter().flatten().collect::<Vec<_>>().join(" ")));
    html::group("stack", blocks)
}

fn part(visit: &SignedInVisit, forecast: &Forecast, effect: Effect, tone: Tone) -> Option<Html> {
    let heading = match effect {
        Effect::Lost => "forecast-lost",
        Effect::Gained => "forecast-gained",
        Effect::ObligationsChanged => "forecast-other-rows",
    };
    let heading = say!(visit, heading, count = forecast.counts.get(&effect)?, tried = forecast.tried);
    let mut shifts: Vec<_> = forecast.shifts.iter().filter(|(shift, _)| shift.effect == effect).collect();
    shifts.sort_by_key(|(_, people)| std::cmp::Reverse(people.len()));
    let lines = shifts.iter().take(MAX_LINES).map(|(shift, people)| line(visit, shift, people.values()));
    let rest = shifts.len().saturating_sub(MAX_LINES);
    let lines = lines.chain((rest > 0).then(|| say!(visit, "forecast-more-lines", count = rest)));
    Some(html::notice(tone, html::lines([html::titled(heading, "")].into_iter().chain(lines.map(Html::from)))))
}

fn line<'a>(visit: &SignedInVisit, shift: &Shift, people: impl Iterator<Item = &'a Affected>) -> String {
    let mut names: Vec<_> = people.map(|who| labels::spoken(&who.username, &who.first_name, &who.last_name)).collect();
    names.sort();
    let (capability, firm) =
        (labels::capability_title(visit, &shift.capability), labels::firm_name(visit, shift.firm_id));
    say!(visit, "forecast-line", capability = capability, firm = firm, people = labels::listed(visit, names, MAX_NAMES))
}
