//! Route tables.

mod rule;

use cba_directory::{
    Error, Result,
    access::routes::{MEMBERS_TABLE, RouteTable, Rule},
};
use cba_web::{
    cells,
    kit::{Choice, Html, Outcome, Reply, Screen, SignedInVisit, Tone, address, html},
    say, screens,
};

use super::{
    editing::{Record, creator},
    labels,
    pickers::every,
};

const LIST: &str = "/route-tables";

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/route-tables" => list;
        // No table can be named `+`.
        "/route-tables/+" => new_form, create;
        "/route-tables/{name}" => show;
        "/route-tables/{name}/delete" => delete_form, delete;
        "/route-tables/{name}/rule" => rule::form, rule::save;
        "/route-tables/{name}/rule/delete" => rule::delete_form, rule::delete;
    )
}

async fn named(visit: &SignedInVisit) -> Result<(RouteTable, String)> {
    let table = visit.directory.route_table(&visit.actor, &visit.parameter::<String>("name")?).await?;
    let page = format!("{LIST}/{}", table.name);
    Ok((table, page))
}

async fn list(visit: &SignedInVisit) -> Outcome {
    let (tables, cluster) =
        (visit.directory.route_tables(&visit.actor, &visit.paging()).await?, visit.directory.cluster());
    let rows = tables.items.iter().map(|table| {
        let firms = cluster.firms.values().filter(|firm| firm.record.route_table.as_ref() == Some(&table.name));
        let about = (table.name == MEMBERS_TABLE).then(|| visit.say("routes-about-members"));
        let name = html::titled(
            html::link(format!("{LIST}/{}", table.name), labels::catalog_title(visit, &table.name)),
            about,
        );
        cells![
            name,
            table.rules.len(),
            firms.count(),
            table.catalog.as_ref().map(|name| labels::catalog_title(visit, name))
        ]
    });
    visit
        .page("routes-title")
        .lead(visit.say("routes-lead"))
        .action(visit.add("routes-new", "/route-tables/+"))
        .with(visit.filters("ui-search", []))
        .with(
            visit.table(&["routes-table", "routes-rules", "firms-title", "catalogs-catalog"], rows).paged(tables.total),
        )
        .show()
}

async fn show(visit: &SignedInVisit) -> Outcome {
    let (table, page) = named(visit).await?;
    let editable = table.name != MEMBERS_TABLE;
    let rules = visit.paging().apply(table.rules.iter(), |rule| format!("{} {}", rule.label(), rule.capability))?;
    let rows = rules.items.iter().map(|rule| {
        let edit = visit.link("ui-edit", address(&format!("{page}/rule"), &[("rule", &rule.label())])).when(editable);
        let capability = html::lines([
            labels::capability_title(visit, &rule.capability).into(),
            html::quiet(html::code(&rule.capability)),
        ]);
        cells![request(&rule.method, &rule.path), capability, particulars(visit, rule), edit]
    });
    visit
        .page(labels::catalog_title(visit, &table.name))
        .lead(visit.say(if editable { "routes-table-lead" } else { "routes-about-members" }))
        .back(visit.link("routes-title", LIST))
        .action(visit.link("ui-delete", format!("{page}/delete")).danger().when(editable))
        .action(visit.add("routes-new-rule", format!("{page}/rule")).when(editable))
        .with(visit.filters("routes-search", []))
        .with(
            visit
                .table(&["decisions-request", "capabilities-capability", "ui-details", ""], rows)
                .empty("routes-no-rules")
                .paged(rules.total),
        )
        .show()
}

pub(super) fn request(method: &str, path: &str) -> Html {
    html::code(format!("{method} {path}"))
}

fn particulars(visit: &SignedInVisit, rule: &Rule) -> Html {
    let marks = [
        (!rule.except.is_empty()).then(|| format!("{} {}", visit.say("routes-except"), rule.except.join(" "))),
        rule.unit.as_ref().map(|unit| format!("{} ← {}", visit.term("kind", &unit.kind), unit.from)),
        rule.amount.as_ref().map(|amount| format!("{} ← {}", visit.say("routes-amount"), amount.from)),
        rule.obligations.then(|| visit.say("routes-obligations")),
        rule.archive.then(|| visit.say("routes-archive")),
        rule.second_factor_within_seconds.map(|seconds| say!(visit, "routes-step-up-mark", seconds = seconds)),
        rule.allow_encoded_slash.then(|| visit.say("routes-encoded-slash")),
    ];
    html::several(marks.into_iter().flatten().map(|mark| html::badge(Tone::Plain, mark)))
}

async fn new_form(visit: &SignedInVisit) -> Outcome {
    let tables = every(|paging| async move { visit.directory.route_tables(&visit.actor, &paging).await }).await?;
    let tables = tables.iter().map(|table| Choice::new(&table.name, labels::catalog_title(visit, &table.name)));
    let fields = [
        visit.text("name", "ui-name").required().half(),
        visit.select("copy", "routes-copy", tables).searched_when_long()?.or_none("routes-start-empty").half(),
    ];
    visit.form("ui-create", fields).page("routes-new", LIST)
}

async fn create(visit: &SignedInVisit) -> Outcome {
    let name = visit.posted.text("name");
    let creator = creator(visit, Record::RouteTable(name.clone()), Error::duplicate("name", &name));
    let rules = match visit.posted.optional("copy") {
        Some(other) => visit.directory.route_table(&visit.actor, &other).await?.rules.0,
        None => Vec::new(),
    };
    visit.directory.put_route_table(&creator, &name, rules).await?;
    Reply::done(format!("{LIST}/{name}"), "saved")
}

async fn delete_form(visit: &SignedInVisit) -> Outcome {
    let (table, page) = named(visit).await?;
    visit.confirm("ui-delete", say!(visit, "ui-delete-question", name = table.name), page)
}

async fn delete(visit: &SignedInVisit) -> Outcome {
    visit.directory.delete_route_table(&visit.actor, &visit.parameter::<String>("name")?).await?;
    Reply::done(LIST, "deleted")
}
