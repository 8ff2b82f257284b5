//! Catalogues: the shipped ones and files, each applied after a look at what it would change.

use std::collections::BTreeSet;

use cba_directory::{
    Error, Paging, Result, Settings,
    access::catalogs::{Catalog, CatalogChange},
    text,
};
use cba_web::{
    cells,
    kit::{Field, Html, Outcome, Reply, Screen, SignedInVisit, Tone, html},
    say, screens,
};
use serde_json::{Map, Value};

const LIST: &str = "/catalogs";

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/catalogs" => list;
        "/catalogs/upload" => upload_form, upload, file_limit;
        "/catalogs/{name}/apply" => preview_shipped, apply_shipped;
        "/catalogs/{name}/export" => export;
    )
}

fn file_limit(settings: &Settings) -> (&'static str, usize) {
    ("limits.json_body_bytes", settings.limits.json_body_bytes as usize)
}

/// For a CSA's first page: a link to the difference, for each catalogue of which a newer one is shipped.
pub async fn outdated_notice(visit: &SignedInVisit) -> Result<Option<Html>> {
    if !visit.actor.is_csa() {
        return Ok(None);
    }
    // The shipped ones come first, so one page has them all.
    let mut outdated = visit.directory.catalogs(&visit.actor, &Paging::default()).await?.items;
    outdated.retain(|catalog| catalog.outdated);
    let links = outdated.iter().map(|catalog| html::link(format!("{LIST}/{}/apply", catalog.name), &catalog.name));
    let body = html::lines([visit.say("catalogs-outdated-notice").into(), html::several(links)]);
    Ok((!outdated.is_empty()).then(|| html::notice(Tone::Accent, body)))
}

async fn list(visit: &SignedInVisit) -> Outcome {
    let catalogs = visit.directory.catalogs(&visit.actor, &visit.paging()).await?;
    let rows = catalogs.items.iter().map(|catalog| {
        let step = |label: &'static str, step: &str| visit.link(label, format!("{LIST}/{}/{step}", catalog.name));
        let about = if catalog.shipped { visit.term("catalog", &catalog.name) } else { catalog.description.clone() };
        let (tone, status, next) = match (catalog.applied, catalog.outdated) {
            (_, true) => (Tone::Warning, "catalogs-outdated", "catalogs-difference"),
            (true, false) => (Tone::Good, "catalogs-applied", "catalogs-compare"),
            (false, false) => (Tone::Plain, "catalogs-unapplied", "catalogs-apply"),
        };
        let apply = step(next, "apply");
        cells![
            html::titled(&catalog.name, about),
            visit.badge(tone, status),
            html::several([
                Html::from(apply.when(catalog.shipped)),
                step("ui-export", "export").icon("download").into()
            ]),
        ]
    });
    visit
        .page("catalogs-title")
        .lead(visit.say("catalogs-lead"))
        .action(visit.link("catalogs-upload", "/catalogs/upload").icon("upload"))
        .with(visit.filters("ui-search", []))
        .with(visit.table(&["catalogs-catalog", "ui-status", ""], rows).paged(catalogs.total))
        .show()
}

async fn export(visit: &SignedInVisit) -> Outcome {
    let catalog = visit.directory.export_catalog(&visit.actor, &visit.parameter::<String>("name")?).await?;
    Reply::file("application/toml", &format!("{}.toml", catalog.name), catalog.to_toml()?.into_bytes())
}

async fn preview<'a>(
    visit: &'a SignedInVisit,
    catalog: &Catalog,
    carried: impl IntoIterator<Item = Field<'a>>,
) -> Outcome {
    let changes = visit.directory.apply_catalog(&visit.actor, catalog, true).await?.changes;
    // Applying is also how a cluster that already matches records the revision.
    let applied = visit.directory.export_catalog(&visit.actor, &catalog.name).await;
    let is_later = applied.is_ok_and(|applied| applied.revision < catalog.revision);
    let rows = changes.iter().map(|change| {
        let tone = match change.change {
            "added" => Tone::Good,
            "removed" => Tone::Bad,
            _ => Tone::Warning,
        };
        cells![
            html::code(&change.key),
            visit.term("entry", change.kind),
            html::badge(tone, visit.term("change", change.change)),
            difference(change)
        ]
    });
    let table = visit.table(&["ui-key", "units-kind", "audit-change", "ui-details"], rows).empty("catalogs-no-changes");
    let fields = carried.into_iter().chain([visit.output("changes", "", html::group("bounded", [table.into()]))]);
    let form = visit.form(if changes.is_empty() && !is_later { "" } else { "catalogs-apply" }, fields);
    form.page(say!(visit, "catalogs-preview", name = catalog.name), LIST)
}

/// The fields of a changed entry that differ, and of a list only what leaves or joins it.
fn difference(change: &CatalogChange) -> Html {
    let (Some(before), Some(after)) = (&change.before, &change.after) else { return Html::default() };
    let names: BTreeSet<_> = [before, after].into_iter().filter_map(Value::as_object).flat_map(Map::keys).collect();
    let plain = |value: &Value| match value {
        Value::Null => "—".to_owned(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };
    let mut lines = Vec::new();
    for name in names {
        match [before, after].map(|side| side.get(name).unwrap_or(&Value::Null)) {
            [Value::Array(old), Value::Array(new)] => {
                for (sign, own, other) in [("−", old, new), ("+", new, old)] {
                    let items = own.iter().filter(|item| !other.contains(item));
                    lines.extend(items.map(|item| format!("{name}: {sign} {}", plain(item))));
                }
            }
            [old, new] if old != new => lines.push(format!("{name}: {} → {}", plain(old), plain(new))),
            _ => {}
        }
    }
    html::lines(lines.into_iter().map(html::quiet))
}

async fn apply(visit: &SignedInVisit, catalog: &Catalog) -> Outcome {
    visit.directory.apply_catalog(&visit.actor, catalog, false).await?;
    Reply::done(LIST, "saved")
}

async fn preview_shipped(visit: &SignedInVisit) -> Outcome {
    preview(visit, &Catalog::shipped(&visit.parameter::<String>("name")?)?, []).await
}

async fn apply_shipped(visit: &SignedInVisit) -> Outcome {
    apply(visit, &Catalog::shipped(&visit.parameter::<String>("name")?)?).await
}

async fn upload_form(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_csa()?;
    let file = visit.input("file", "file", "catalogs-file").attribute("accept", ".toml").required();
    visit.form("ui-continue", [file]).busy("import-checking").page("catalogs-upload", LIST)
}

async fn upload(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_csa()?;
    let file = visit.posted.file("file")?;
    let toml = str::from_utf8(&file).map_err(|cause| Error::invalid("file", text!("bad-catalog", cause = cause)))?;
    let catalog = Catalog::from_toml(toml)?;
    if visit.posted.has("confirmed") {
        return apply(visit, &catalog).await;
    }
    preview(visit, &catalog, [visit.carried_file("file", &file), visit.hidden("confirmed", "on")]).await
}
