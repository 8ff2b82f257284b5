//! Route tables.

mod rule;

use cba_directory::{
    Error, Kind, Result,
    routes::{MEMBERS_TABLE, RouteTable, Rule},
};
use cba_web::{
    cells,
    kit::{Choice, Desk, Html, Outcome, Reply, Screen, Tone, address, html},
    say, screens,
};

use super::labels;

const LIST: &str = "/route-tables";

pub fn screens() -> Vec<Screen> {
    screens!(Desk:
        "/route-tables" => list;
        // No table can be named `+`.
        "/route-tables/+" => new_form, create;
        "/route-tables/{name}" => show;
        "/route-tables/{name}/delete" => delete_form, delete;
        "/route-tables/{name}/rule" => rule::form, rule::save;
        "/route-tables/{name}/rule/delete" => rule::delete_form, rule::delete;
    )
}

async fn named(d: &Desk) -> Result<(RouteTable, String)> {
    let table = d.directory.route_table(&d.actor, &d.parameter::<String>("name")?).await?;
    let page = format!("{LIST}/{}", table.name);
    Ok((table, page))
}

async fn list(d: &Desk) -> Outcome {
    let (tables, cluster) = (d.directory.route_tables(&d.actor, &d.paging()).await?, d.directory.cluster());
    let rows = tables.items.iter().map(|table| {
        let firms = cluster.firms.values().filter(|firm| firm.record.route_table.as_ref() == Some(&table.name));
        let about = (table.name == MEMBERS_TABLE).then(|| d.say("routes-about-members"));
        let name = html::titled(html::link(format!("{LIST}/{}", table.name), &table.name), about);
        cells![name, table.rules.len(), firms.count(), table.catalog.as_ref()]
    });
    d.page("routes-title")
        .lead(d.say("routes-lead"))
        .action(d.add("routes-new", "/route-tables/+"))
        .with(d.table(&["routes-table", "routes-rules", "firms-title", "catalogs-catalog"], rows).paged(tables.total))
        .show()
}

async fn show(d: &Desk) -> Outcome {
    let (table, page) = named(d).await?;
    let editable = table.name != MEMBERS_TABLE;
    let rules = d.paging().apply(table.rules.iter(), |rule| format!("{} {}", rule.label(), rule.capability))?;
    let rows = rules.items.iter().map(|rule| {
        let edit = d.link("ui-edit", address(&format!("{page}/rule"), &[("rule", &rule.label())])).when(editable);
        let capability = html::lines([
            labels::capability_title(d, &rule.capability).into(),
            html::quiet(html::code(&rule.capability)),
        ]);
        cells![request(&rule.method, &rule.path), capability, particulars(d, rule), edit]
    });
    d.page(&table.name)
        .lead(d.say(if editable { "routes-table-lead" } else { "routes-about-members" }))
        .back(d.link("routes-title", LIST))
        .action(d.link("ui-delete", format!("{page}/delete")).danger().when(editable))
        .action(d.add("routes-new-rule", format!("{page}/rule")).when(editable))
        .with(d.filters("routes-search", []))
        .with(
            d.table(&["decisions-request", "capabilities-capability", "ui-details", ""], rows)
                .empty("routes-no-rules")
                .paged(rules.total),
        )
        .show()
}

pub(super) fn request(method: &str, path: &str) -> Html {
    html::code(format!("{method} {path}"))
}

fn particulars(d: &Desk, rule: &Rule) -> Html {
    let marks = [
        rule.unit.as_ref().map(|unit| format!("{} ← {}", d.term("kind", &unit.kind), unit.from)),
        rule.amount.as_ref().map(|amount| format!("{} ← {}", d.say("routes-amount"), amount.from)),
        rule.obligations.then(|| d.say("routes-obligations")),
        rule.archive.then(|| d.say("routes-archive")),
        rule.allow_encoded_slash.then(|| d.say("routes-encoded-slash")),
    ];
    html::several(marks.into_iter().flatten().map(|mark| html::badge(Tone::Plain, mark)))
}

async fn new_form(d: &Desk) -> Outcome {
    let tables = d.directory.route_tables(&d.actor, &cba_directory::Paging::largest()).await?.items;
    let tables = tables.iter().map(|table| Choice::new(&table.name, &table.name));
    let fields = [
        d.text("name", "ui-name").required().half(),
        d.select("copy", "routes-copy", tables).or_none("routes-start-empty").half(),
    ];
    d.form("ui-create", fields).page("routes-new", LIST)
}

async fn create(d: &Desk) -> Outcome {
    let name = d.posted.text("name");
    match d.directory.route_table(&d.actor, &name).await {
        Ok(_) => return Err(Error::duplicate("name", &name)),
        Err(error) if error.kind != Kind::NotFound => return Err(error),
        Err(_) => {}
    }
    let rules = match d.posted.optional("copy") {
        Some(other) => d.directory.route_table(&d.actor, &other).await?.rules.0,
        None => Vec::new(),
    };
    d.directory.put_route_table(&d.actor, &name, rules).await?;
    Reply::done(format!("{LIST}/{name}"), "saved")
}

async fn delete_form(d: &Desk) -> Outcome {
    let (table, page) = named(d).await?;
    d.confirm("ui-delete", say!(d, "ui-delete-question", name = table.name), page)
}

async fn delete(d: &Desk) -> Outcome {
    d.directory.delete_route_table(&d.actor, &d.parameter::<String>("name")?).await?;
    Reply::done(LIST, "deleted")
}
