//! The fields of a rule's form.

use std::collections::BTreeSet;

use cba_directory::{Language, Result};
use cba_policy_sdk::Message;
use cba_web::{
    kit::{Choice, Field, SignedInVisit},
    say,
};

use super::{
    ready::{Kind, Ready},
    rule::Rule,
    spelling, trial,
};
use crate::console::{MESSAGES, labels, pickers::Source, roles};

/// Without a `rule`, they hold what a new one of the kind starts with.
pub async fn fields<'a>(visit: &'a SignedInVisit, kind: Kind, rule: Option<&Rule>) -> Result<Vec<Field<'a>>> {
    let mut capabilities = roles::all_capabilities(visit)?;
    // Rules are about the firm's own work, so the gateway's capabilities must not fill the picker's first page.
    capabilities.sort_by_key(|capability| capability.built_in);
    let known: Vec<_> = capabilities.into_iter().map(|capability| capability.id).collect();
    let ready = rule.and_then(Rule::ready);
    let mut fields = vec![visit.output("about", "", visit.term("ready-about", kind))];
    let mut named = rule.map(|rule| rule.capabilities.clone()).unwrap_or_default();
    if !matches!(kind, Kind::Duties | Kind::ReadOnly) {
        let picker = capability_picker(visit, &named, &known)?;
        named = picker.values().to_vec();
        fields.push(picker);
    }
    match kind {
        Kind::Hours => fields.extend(hours(visit, ready)),
        Kind::Networks => fields.push(networks(visit, ready)),
        Kind::Ceiling => fields.extend(ceiling(visit, ready)),
        Kind::Duties => {
            let duties = duties(visit, ready, &known);
            named = duties.iter().flat_map(|duty| duty.values().to_vec()).collect();
            fields.extend(duties);
        }
        Kind::ReadOnly => fields.extend(read_only(visit, ready).await?),
        Kind::Custom => {
            let condition = visit.area("require", "rules-condition").value(rule.map(|rule| &rule.require));
            fields.push(condition.attribute("class", "code").hint("rules-condition-hint").required());
        }
    }

    let message = rule.map_or_else(|| usual_message(kind), |rule| rule.message.clone());
    let name = rule.map_or_else(|| visit.term("ready", kind), |rule| rule.name.clone());
    let limited = |field: Field<'a>, characters: &'static str| field.attribute("maxlength", characters);
    fields.extend([
        limited(visit.text("name", "rules-name").value([name]), "100"),
        visit.heading("rules-message"),
        limited(visit.text("message.sr", "rules-in-serbian").value([message.sr]), "300"),
        limited(visit.text("message.en", "rules-in-english").value([message.en]), "300"),
    ]);
    fields.extend(trial::fields(visit, kind, &named).await?);
    Ok(fields)
}

fn usual_message(kind: Kind) -> Message {
    let id = format!("ready-message--{}", spelling(kind));
    Message::new(MESSAGES.render(Language::Serbian, &id, &[]), MESSAGES.render(Language::English, &id, &[]))
}

/// A key's title, or what a wildcard stands for.
pub fn pattern_title(visit: &SignedInVisit, pattern: &str) -> String {
    match pattern.split_once(':') {
        Some(("*", "*")) => visit.say("rules-everything"),
        Some((area, "*")) => {
            let definitions = visit.directory.definitions();
            let in_area =
                definitions.capabilities.iter().filter(|(key, _)| cba_policy_sdk::pattern_covers(pattern, key));
            let headings: BTreeSet<_> = in_area.filter_map(|(_, known)| known.definition.group.as_deref()).collect();
            let heading = headings.first().map(|heading| visit.wording(heading));
            // A heading may stand over other areas too, so the area's own name stays beside it.
            let area = heading.map_or_else(|| area.to_owned(), |heading| format!("{heading} ({area})"));
            say!(visit, "rules-whole-area", area = area)
        }
        _ => labels::capability_title(visit, pattern),
    }
}

fn capability_picker<'a>(visit: &'a SignedInVisit, named: &[String], known: &[String]) -> Result<Field<'a>> {
    let field = visit.checkboxes("capabilities", "rules-applies-to", []).value(named).hint("rules-applies-to-hint");
    let areas = known.iter().filter_map(|key| Some(format!("{}:*", key.split_once(':')?.0)));
    let patterns =
        ["*:*".to_owned()].into_iter().chain(known.iter().cloned()).chain(areas).chain(field.values().to_vec());
    let mut listed = BTreeSet::new();
    let patterns = patterns.filter(|pattern| listed.insert(pattern.clone()));
    field.among(patterns.map(|pattern| Choice::new(&pattern, pattern_title(visit, &pattern)).detail(pattern)).collect())
}

fn hours(visit: &SignedInVisit, ready: Option<Ready>) -> [Field<'_>; 3] {
    let (weekdays, opens, closes) = match ready {
        Some(Ready::Hours { weekdays, opens, closes }) => (weekdays, opens, closes),
        _ => (vec![1, 2, 3, 4, 5], "07:00".to_owned(), "17:00".to_owned()),
    };
    let week = visit.terms("weekday", (1..=7).map(|day: u8| day.to_string()));
    [
        visit.checkboxes("weekdays", "rules-weekdays", week).value(weekdays),
        visit.input("time", "opens", "ui-from").value([opens]).half().required(),
        visit.input("time", "closes", "ui-to").value([closes]).half().required(),
    ]
}

fn networks(visit: &SignedInVisit, ready: Option<Ready>) -> Field<'_> {
    let networks = if let Some(Ready::Networks { networks }) = ready { networks } else { Vec::new() };
    visit.area("networks", "rules-networks").value([networks.join("\n")]).hint("rules-networks-hint").required()
}

fn ceiling(visit: &SignedInVisit, ready: Option<Ready>) -> [Field<'_>; 2] {
    let (max, currency) =
        if let Some(Ready::Ceiling { max, currency }) = ready { (Some(max), currency) } else { (None, None) };
    // Three decimals would read as thousands.
    let max = max.map(|max| if max.scale() == 3 { format!("{max}0") } else { max.to_string() });
    [
        visit.text("max", "rules-max").value(max).attribute("inputmode", "decimal").half().required(),
        visit
            .text("currency", "rules-currency")
            .value(currency)
            .attribute("maxlength", "3")
            .hint("rules-currency-hint")
            .half(),
    ]
}

fn duties<'a>(visit: &'a SignedInVisit, ready: Option<Ready>, known: &[String]) -> [Field<'a>; 2] {
    let (first, second) =
        if let Some(Ready::Duties { first, second }) = ready { Some((first, second)) } else { None }.unzip();
    [("first", "rules-first-duty", first), ("second", "rules-second-duty", second)].map(|(name, label, held)| {
        let keys = known.iter().chain(held.iter().filter(|held| !known.contains(held)));
        let choices = keys.map(|key| Choice::new(key, format!("{} ({key})", labels::capability_title(visit, key))));
        visit.select(name, label, choices).or_none("rules-choose").value(&held).required()
    })
}

async fn read_only(visit: &SignedInVisit, ready: Option<Ready>) -> Result<[Field<'_>; 2]> {
    let (from, firm_id) =
        if let Some(Ready::ReadOnly { from, firm_id }) = ready { (Some(from), firm_id) } else { (None, None) };
    let firms = Source::Firms.pick(visit, visit.radios("firmId", "firms-firm", []).value(firm_id)).await?;
    Ok([
        firms.or_none("rules-every-bound-firm"),
        visit.input("date", "from", "rules-read-only-from").value(from).half().required(),
    ])
}
