//! One rule of a route table. The query names it by its method and path, which outlast changes to the others.

use cba_directory::{
    Error, Result,
    access::{
        routes::{AmountSource, RouteTable, Router, Rule, UnitSource},
        units::KINDS,
    },
};
use cba_gate::host::Proposal;
use cba_web::{
    kit::{Choice, Outcome, Reply, SignedInVisit, address},
    say,
};

use super::named;
use crate::console::{
    consequences,
    editing::{Record, editor, version},
    roles::all_capabilities,
};

/// The fields that bear on who is let in.
const DECIDING: &str = "method path except capability obligations archive allowEncodedSlash unit.kind unit.from \
                        amount.from amount.currency amount.currencyFrom";

/// `None` for a new one.
fn named_rule(visit: &SignedInVisit, table: &RouteTable) -> Result<Option<Rule>> {
    let find = |label| table.rules.iter().find(|rule| rule.label() == label).cloned().ok_or_else(Error::not_found);
    visit.query.optional("rule").map(find).transpose()
}

pub async fn form(visit: &SignedInVisit) -> Outcome {
    let (table, page) = named(visit).await?;
    let existing = named_rule(visit, &table)?;
    let delete = existing.as_ref().map(|rule| address(&format!("{page}/rule/delete"), &[("rule", &rule.label())]));
    let consequences = consequences::field(visit, edited(visit, &table, existing.as_ref()), DECIDING).await?;
    let rule = existing.unwrap_or_else(|| Rule { method: "GET".to_owned(), ..Rule::default() });
    let (unit, amount) = (rule.unit.as_ref(), rule.amount.as_ref());
    let capabilities = all_capabilities(visit)?
        .into_iter()
        .map(|c| Choice::new(c.id, c.definition.title).detail(c.definition.group.unwrap_or_default()))
        .collect();
    let fields = [
        visit.text("method", "routes-method").value([&rule.method]).hint("routes-method-hint").required().half(),
        visit.text("path", "routes-path").value([&rule.path]).hint("routes-path-hint").required().half(),
        visit.text("except", "routes-except").value([rule.except.join(" ")]).hint("routes-except-hint"),
        visit
            .radios("capability", "routes-needs", [])
            .value([&rule.capability])
            .among(capabilities)?
            .brief(delete.is_some()),
        visit.toggle("obligations", "routes-obligations", rule.obligations).hint("routes-obligations-hint"),
        visit.toggle("archive", "routes-archive", rule.archive).hint("routes-archive-hint").half(),
        visit.toggle("allowEncodedSlash", "routes-encoded-slash", rule.allow_encoded_slash).half(),
        visit
            .number("secondFactorWithinSeconds", "routes-step-up")
            .value(rule.second_factor_within_seconds)
            .hint("routes-step-up-hint"),
        visit.heading("routes-reading").hint("routes-reading-hint"),
        visit
            .select("unit.kind", "routes-unit-kind", visit.terms("kind", KINDS))
            .or_none("routes-no-unit")
            .value(unit.map(|unit| &unit.kind))
            .half(),
        visit.text("unit.from", "routes-unit-from").value(unit.map(|unit| &unit.from)).half(),
        visit.text("amount.from", "routes-amount-from").value(amount.map(|amount| &amount.from)),
        visit
            .text("amount.currency", "grants-currency")
            .value(amount.and_then(|amount| amount.currency.as_ref()))
            .half(),
        visit
            .text("amount.currencyFrom", "routes-currency-from")
            .value(amount.and_then(|amount| amount.currency_from.as_ref()))
            .half(),
    ];
    let form = visit.form("ui-save", fields).and(consequences);
    let form = if delete.is_some() { form.editing(version(&rule)) } else { form };
    visit
        .page(if delete.is_some() { "routes-rule" } else { "routes-new-rule" })
        .back(visit.link(&table.name, &page))
        .action(delete.map(|href| visit.link("ui-delete", href).danger()))
        .with(form.cancel(page))
        .show()
}

/// The table with `new`, or nothing, in the place of `old`. `None` if that is no valid table.
fn proposal(table: &RouteTable, old: Option<&Rule>, new: Option<Rule>) -> Option<Proposal> {
    let rules: Vec<_> = table.rules.iter().filter(|rule| Some(*rule) != old).cloned().chain(new).collect();
    Router::new(&rules).ok().map(|_| Proposal::Rules { table: table.name.clone(), rules })
}

fn edited(visit: &SignedInVisit, table: &RouteTable, old: Option<&Rule>) -> Option<Proposal> {
    let is_current = old.map_or(visit.is_posted(), |old| consequences::is_current(visit, old));
    let new = posted(visit).ok().filter(|new| is_current && Some(new) != old)?;
    proposal(table, old, Some(new))
}

fn posted(visit: &SignedInVisit) -> Result<Rule> {
    let input = &visit.posted;
    let unit = UnitSource { kind: input.text("unit.kind"), from: input.text("unit.from") };
    let (currency, currency_from) = (input.optional("amount.currency"), input.optional("amount.currencyFrom"));
    let amount = AmountSource { from: input.text("amount.from"), currency, currency_from };
    Ok(Rule {
        method: input.text("method").to_ascii_uppercase(),
        path: input.text("path"),
        except: input.text("except").split([' ', ',']).filter(|path| !path.is_empty()).map(str::to_owned).collect(),
        capability: input.require("capability")?,
        unit: input.under("unit.").next().map(|_| unit),
        amount: input.under("amount.").next().map(|_| amount),
        obligations: input.has("obligations"),
        archive: input.has("archive"),
        allow_encoded_slash: input.has("allowEncodedSlash"),
        second_factor_within_seconds: input.parse("secondFactorWithinSeconds")?,
    })
}

pub async fn save(visit: &SignedInVisit) -> Outcome {
    let ((table, page), rule) = (named(visit).await?, posted(visit)?);
    consequences::require_seen(visit, edited(visit, &table, named_rule(visit, &table)?.as_ref())).await?;
    let replaced = visit.query.optional("rule");
    let actor = match replaced.clone() {
        Some(label) => editor(visit, Record::RouteRule { table: table.name.clone(), label }),
        None => visit.actor.clone(),
    };
    visit.directory.replace_route_rule(&actor, &table.name, replaced.as_deref(), Some(rule)).await?;
    Reply::done(page, "saved")
}

pub async fn delete_form(visit: &SignedInVisit) -> Outcome {
    let (table, page) = named(visit).await?;
    let rule = named_rule(visit, &table)?.ok_or_else(Error::not_found)?;
    let consequences = consequences::field(visit, proposal(&table, Some(&rule), None), "").await?;
    let question = say!(visit, "ui-delete-question", name = rule.label());
    visit.ask("ui-delete", question).and(consequences).danger().page("ui-delete", page)
}

pub async fn delete(visit: &SignedInVisit) -> Outcome {
    let (table, page) = named(visit).await?;
    visit.directory.replace_route_rule(&visit.actor, &table.name, Some(&visit.query.text("rule")), None).await?;
    Reply::done(page, "deleted")
}
