//! One rule of a route table. The query names it by its method and path, which outlast changes to the others.

use cba_directory::{
    Error, Result,
    routes::{AmountSource, RouteTable, Rule, UnitSource},
    units::KINDS,
};
use cba_web::{
    kit::{Choice, Desk, Outcome, Reply, address},
    say,
};

use super::named;
use crate::console::roles::all_capabilities;

/// `None` for a new one.
fn named_rule(d: &Desk, table: &RouteTable) -> Result<Option<Rule>> {
    let find = |label| table.rules.iter().find(|rule| rule.label() == label).cloned().ok_or_else(Error::not_found);
    d.query.optional("rule").map(find).transpose()
}

pub async fn form(d: &Desk) -> Outcome {
    let (table, page) = named(d).await?;
    let existing = named_rule(d, &table)?;
    let delete = existing.as_ref().map(|rule| address(&format!("{page}/rule/delete"), &[("rule", &rule.label())]));
    let rule = existing.unwrap_or_else(|| Rule { method: "GET".to_owned(), ..Rule::default() });
    let (unit, amount) = (rule.unit.as_ref(), rule.amount.as_ref());
    let capabilities =
        all_capabilities(d)?.into_iter().map(|c| Choice::new(&c.id, c.definition.title).detail(c.id)).collect();
    let fields = [
        d.text("method", "routes-method").value([&rule.method]).hint("routes-method-hint").required().half(),
        d.text("path", "routes-path").value([&rule.path]).hint("routes-path-hint").required().half(),
        d.radios("capability", "routes-needs", [])
            .value([&rule.capability])
            .among(capabilities)?
            .brief(delete.is_some()),
        d.toggle("obligations", "routes-obligations", rule.obligations).hint("routes-obligations-hint"),
        d.toggle("archive", "routes-archive", rule.archive).hint("routes-archive-hint").half(),
        d.toggle("allowEncodedSlash", "routes-encoded-slash", rule.allow_encoded_slash).half(),
        d.heading("routes-reading").hint("routes-reading-hint"),
        d.select("unit.kind", "routes-unit-kind", d.terms("kind", KINDS))
            .or_none("routes-no-unit")
            .value(unit.map(|unit| &unit.kind))
            .half(),
        d.text("unit.from", "routes-unit-from").value(unit.map(|unit| &unit.from)).half(),
        d.text("amount.from", "routes-amount-from").value(amount.map(|amount| &amount.from)),
        d.text("amount.currency", "grants-currency").value(amount.and_then(|amount| amount.currency.as_ref())).half(),
        d.text("amount.currencyFrom", "routes-currency-from")
            .value(amount.and_then(|amount| amount.currency_from.as_ref()))
            .half(),
    ];
    d.page(if delete.is_some() { "routes-rule" } else { "routes-new-rule" })
        .back(d.link(&table.name, &page))
        .action(delete.map(|href| d.link("ui-delete", href).danger()))
        .with(d.form("ui-save", fields).cancel(page))
        .show()
}

pub async fn save(d: &Desk) -> Outcome {
    let ((table, page), input) = (named(d).await?, &d.posted);
    let unit = UnitSource { kind: input.text("unit.kind"), from: input.text("unit.from") };
    let (currency, currency_from) = (input.optional("amount.currency"), input.optional("amount.currencyFrom"));
    let amount = AmountSource { from: input.text("amount.from"), currency, currency_from };
    let rule = Rule {
        method: input.text("method"),
        path: input.text("path"),
        capability: input.require("capability")?,
        unit: input.under("unit.").next().map(|_| unit),
        amount: input.under("amount.").next().map(|_| amount),
        obligations: input.has("obligations"),
        archive: input.has("archive"),
        allow_encoded_slash: input.has("allowEncodedSlash"),
    };
    d.directory.replace_route_rule(&d.actor, &table.name, d.query.optional("rule").as_deref(), Some(rule)).await?;
    Reply::done(page, "saved")
}

pub async fn delete_form(d: &Desk) -> Outcome {
    let (table, page) = named(d).await?;
    let rule = named_rule(d, &table)?.ok_or_else(Error::not_found)?;
    d.confirm("ui-delete", say!(d, "ui-delete-question", name = rule.label()), page)
}

pub async fn delete(d: &Desk) -> Outcome {
    let (table, page) = named(d).await?;
    d.directory.replace_route_rule(&d.actor, &table.name, Some(&d.query.text("rule")), None).await?;
    Reply::done(page, "deleted")
}
