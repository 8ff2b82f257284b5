//! Catalogues: the shipped ones and files, each applied after a look at what it would change.

use cba_directory::{Error, Settings, access::catalogs::Catalog, text};
use cba_web::{
    cells,
    kit::{Field, Html, Outcome, Reply, Screen, SignedInVisit, Tone, html},
    say, screens,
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

async fn list(visit: &SignedInVisit) -> Outcome {
    let catalogs = visit.directory.catalogs(&visit.actor, &visit.paging()).await?;
    let rows = catalogs.items.iter().map(|catalog| {
        let step = |label: &'static str, step: &str| visit.link(label, format!("{LIST}/{}/{step}", catalog.name));
        let about = if catalog.shipped { visit.term("catalog", &catalog.name) } else { catalog.description.clone() };
        let apply = step(if catalog.applied { "catalogs-compare" } else { "catalogs-apply" }, "apply");
        cells![
            html::titled(&catalog.name, about),
            if catalog.applied {
                visit.badge(Tone::Good, "catalogs-applied")
            } else {
                visit.badge(Tone::Plain, "catalogs-unapplied")
            },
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
    let rows = changes.iter().map(|change| {
        let tone = match change.change {
            "added" => Tone::Good,
            "removed" => Tone::Bad,
            _ => Tone::Warning,
        };
        cells![
            html::code(&change.key),
            visit.term("entry", change.kind),
            html::badge(tone, visit.term("change", change.change))
        ]
    });
    let table = visit.table(&["ui-key", "units-kind", "audit-change"], rows).empty("catalogs-no-changes");
    let fields = carried.into_iter().chain([visit.output("changes", "", html::group("bounded", [table.into()]))]);
    let form = visit.form(if changes.is_empty() { "" } else { "catalogs-apply" }, fields);
    form.page(say!(visit, "catalogs-preview", name = catalog.name), LIST)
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
