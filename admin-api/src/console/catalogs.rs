//! Catalogues: the shipped ones and files, each applied after a look at what it would change.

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
use serde_json::json;

use super::{
    differences::{Wording, technical},
    labels,
};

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
    let links = outdated.iter().map(|catalog| {
        html::link(format!("{LIST}/{}/apply", catalog.name), labels::catalog_title(visit, &catalog.name))
    });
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
            html::titled(labels::catalog_title(visit, &catalog.name), about),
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
            entry_name(visit, catalog, change),
            visit.term("entry", change.kind),
            html::badge(tone, visit.term("change", change.change)),
            difference(visit, change)
        ]
    });
    let table =
        visit.table(&["ui-name", "units-kind", "audit-change", "ui-details"], rows).empty("catalogs-no-changes");
    let fields = carried.into_iter().chain([visit.output("changes", "", html::group("bounded", [table.into()]))]);
    let form = visit.form(if changes.is_empty() && !is_later { "" } else { "catalogs-apply" }, fields);
    form.page(say!(visit, "catalogs-preview", name = labels::catalog_title(visit, &catalog.name)), LIST)
}

fn entry_name(visit: &SignedInVisit, catalog: &Catalog, change: &CatalogChange) -> String {
    let capability = catalog.capabilities.iter().find(|capability| capability.key == change.key);
    let role = catalog.roles.iter().find(|role| role.key == change.key);
    let title = match (change.kind, capability, role) {
        ("capability", Some(capability), _) => visit.wording(&capability.title),
        ("capability", None, _) => labels::capability_title(visit, &change.key),
        ("role", _, Some(role)) => role.label(visit.language).to_owned(),
        ("role", _, None) => Wording { visit, model: None }.role(&change.key),
        _ => String::new(),
    };
    if title.is_empty() { change.key.clone() } else { title }
}

fn difference(visit: &SignedInVisit, change: &CatalogChange) -> Html {
    let (Some(before), Some(after)) = (&change.before, &change.after) else { return Html::default() };
    let lines = Wording { visit, model: None }.lines(before, after);
    let technical = technical(visit, &json!({"key": change.key, "before": before, "after": after}));
    html::group("stack", [html::lines(lines.into_iter().map(Html::from)), technical])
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
