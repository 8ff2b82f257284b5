//! Catalogues: the shipped ones and files, each applied after a look at what it would change.

use cba_directory::{Error, Paging, Settings, catalogs::Catalog, text};
use cba_web::{
    cells,
    kit::{Desk, Field, Html, Outcome, Reply, Screen, Tone, html},
    say, screens,
};

const LIST: &str = "/catalogs";

pub fn screens() -> Vec<Screen> {
    screens!(Desk:
        "/catalogs" => list;
        "/catalogs/upload" => upload_form, upload, file_limit;
        "/catalogs/{name}/apply" => preview_shipped, apply_shipped;
        "/catalogs/{name}/export" => export;
    )
}

fn file_limit(settings: &Settings) -> (&'static str, usize) {
    ("limits.json_body_bytes", settings.limits.json_body_bytes as usize)
}

async fn list(d: &Desk) -> Outcome {
    let catalogs = d.directory.catalogs(&d.actor, &Paging::largest()).await?;
    let rows = catalogs.items.iter().map(|catalog| {
        let step = |label: &'static str, step: &str| d.link(label, format!("{LIST}/{}/{step}", catalog.name));
        let about = if catalog.shipped { d.term("catalog", &catalog.name) } else { catalog.description.clone() };
        let apply = step(if catalog.applied { "catalogs-compare" } else { "catalogs-apply" }, "apply");
        cells![
            html::titled(&catalog.name, about),
            if catalog.applied {
                d.badge(Tone::Good, "catalogs-applied")
            } else {
                d.badge(Tone::Plain, "catalogs-unapplied")
            },
            html::several([
                Html::from(apply.when(catalog.shipped)),
                step("ui-export", "export").icon("download").into()
            ]),
        ]
    });
    d.page("catalogs-title")
        .lead(d.say("catalogs-lead"))
        .action(d.link("catalogs-upload", "/catalogs/upload").icon("upload"))
        .with(d.table(&["catalogs-catalog", "ui-status", ""], rows))
        .show()
}

async fn export(d: &Desk) -> Outcome {
    let catalog = d.directory.export_catalog(&d.actor, &d.parameter::<String>("name")?).await?;
    Reply::file("application/toml", &format!("{}.toml", catalog.name), catalog.to_toml()?.into_bytes())
}

async fn preview<'a>(d: &'a Desk, catalog: &Catalog, carried: impl IntoIterator<Item = Field<'a>>) -> Outcome {
    let changes = d.directory.apply_catalog(&d.actor, catalog, true).await?.changes;
    let rows = changes.iter().map(|change| {
        let tone = match change.change {
            "added" => Tone::Good,
            "removed" => Tone::Bad,
            _ => Tone::Warning,
        };
        cells![
            html::code(&change.key),
            d.term("entry", change.kind),
            html::badge(tone, d.term("change", change.change))
        ]
    });
    let table = d.table(&["ui-key", "units-kind", "audit-change"], rows).empty("catalogs-no-changes");
    let fields = carried.into_iter().chain([d.output("changes", "", html::group("bounded", [table.into()]))]);
    let form = d.form(if changes.is_empty() { "" } else { "catalogs-apply" }, fields);
    form.page(say!(d, "catalogs-preview", name = catalog.name), LIST)
}

async fn apply(d: &Desk, catalog: &Catalog) -> Outcome {
    d.directory.apply_catalog(&d.actor, catalog, false).await?;
    Reply::done(LIST, "saved")
}

async fn preview_shipped(d: &Desk) -> Outcome {
    preview(d, &Catalog::shipped(&d.parameter::<String>("name")?)?, []).await
}

async fn apply_shipped(d: &Desk) -> Outcome {
    apply(d, &Catalog::shipped(&d.parameter::<String>("name")?)?).await
}

async fn upload_form(d: &Desk) -> Outcome {
    d.actor.require_csa()?;
    let file = d.input("file", "file", "catalogs-file").attribute("accept", ".toml").required();
    d.form("ui-continue", [file]).busy("import-checking").page("catalogs-upload", LIST)
}

async fn upload(d: &Desk) -> Outcome {
    d.actor.require_csa()?;
    let file = d.posted.file("file")?;
    let toml = str::from_utf8(&file).map_err(|cause| Error::invalid("file", text!("bad-catalog", cause = cause)))?;
    let catalog = Catalog::from_toml(toml)?;
    if d.posted.has("confirmed") {
        return apply(d, &catalog).await;
    }
    preview(d, &catalog, [d.carried_file("file", &file), d.hidden("confirmed", "on")]).await
}
