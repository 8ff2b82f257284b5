//! Policies and their versions.

mod activation;
mod module_settings;
mod rules;
mod schema_form;
mod steps;
mod trials;
mod version;

use cba_directory::{
    Error, Language, Result, Settings, Text,
    policies::{Policy, PolicyVersion},
};
use cba_gate::host::{Draft, ModuleSource};
use cba_policy_runtime::MAX_MODULE_BYTES;
use cba_web::{
    cells,
    kit::{Html, Outcome, Page, Reply, Screen, SignedInVisit, Tone, address, html},
    say, screens,
};

use super::labels;

const LIST: &str = "/policies";
/// No policy can be named `+`.
const UPLOAD: &str = "/policies/+";

pub fn screens() -> Vec<Screen> {
    screens!(SignedInVisit:
        "/policies" => list;
        "/policies/+" => upload_form, upload, module_limit;
        "/policies/+/rules" => rules::edit::first_kinds;
        "/policies/+/rules/{kind}" => rules::edit::first_form, rules::edit::add_first;
        "/policies/{name}" => show;
        "/policies/{name}/versions/{version}" => version::show;
        "/policies/{name}/versions/{version}/settings" => module_settings::form, module_settings::save;
        "/policies/{name}/versions/{version}/rules" => rules::edit::next_kinds;
        "/policies/{name}/versions/{version}/rules/new/{kind}" => rules::edit::next_form, rules::edit::add_next;
        "/policies/{name}/versions/{version}/rules/{number}/edit" => rules::edit::change_form, rules::edit::change;
        "/policies/{name}/versions/{version}/rules/{number}/remove" => rules::edit::remove_form, rules::edit::remove;
        "/policies/{name}/settings" => steps::settings_form, steps::save_settings;
        "/policies/{name}/rollback" => steps::rollback_form, steps::roll_back;
        "/policies/{name}/delete" => steps::delete_form, steps::delete;
        "/policies/{name}/shadow" => trials::disagreements, trials::stop_shadow;
        "/policies/{name}/versions/{version}/module" => download;
        "/policies/{name}/versions/{version}/activate" => activation::form, activation::activate;
        "/policies/{name}/versions/{version}/shadow" => trials::shadow_form, trials::start_shadow;
        "/policies/{name}/versions/{version}/replay" => trials::replay_form, trials::replay;
    )
}

fn module_limit(_: &Settings) -> (&'static str, usize) {
    ("policy module", MAX_MODULE_BYTES)
}

async fn named(visit: &SignedInVisit) -> Result<(Policy, String)> {
    let policy = visit.directory.policy(&visit.actor, &visit.parameter::<String>("name")?).await?;
    let page = format!("{LIST}/{}", policy.name);
    Ok((policy, page))
}

async fn named_version(visit: &SignedInVisit) -> Result<(PolicyVersion, String)> {
    let (policy, page) = named(visit).await?;
    Ok((visit.directory.policy_version(&visit.actor, &policy.name, visit.parameter("version")?).await?, page))
}

fn purpose(visit: &SignedInVisit, policy: &Policy) -> String {
    visit.say(if policy.primary { "policies-primary" } else { "policies-restricting" })
}

fn reach(visit: &SignedInVisit, policy: &Policy) -> String {
    policy
        .firm_ids
        .as_ref()
        .map_or_else(|| visit.say("policies-all-firms"), |ids| say!(visit, "policies-some-firms", count = ids.len()))
}

fn frame(visit: &SignedInVisit, policy: &Policy, page: &str) -> Page {
    visit
        .page(&policy.name)
        .lead(format!("{} · {}", purpose(visit, policy), reach(visit, policy)))
        .back(visit.link("policies-title", LIST))
        .action(visit.link("policies-settings", format!("{page}/settings")))
        .action(visit.link("ui-delete", format!("{page}/delete")).danger())
        .action(
            visit
                .link("policies-roll-back", format!("{page}/rollback"))
                .icon("undo")
                .when(policy.previous_version.is_some()),
        )
        .action(visit.link("policies-new-version", address(UPLOAD, &[("name", &policy.name)])).icon("upload").primary())
        .tabs(
            visit.path(),
            [visit.link("policies-versions", page), visit.link("policies-disagreements", format!("{page}/shadow"))],
        )
}

async fn list(visit: &SignedInVisit) -> Outcome {
    let policies = visit.directory.policies(&visit.actor, &visit.paging()).await?;
    let numbered = |tone, version: i64| visit.badge(tone, say!(visit, "policies-numbered", version = version));
    let rows = policies.items.iter().map(|policy| {
        cells![
            html::titled(html::link(format!("{LIST}/{}", policy.name), &policy.name), purpose(visit, policy)),
            reach(visit, policy),
            policy
                .active_version
                .map_or_else(|| visit.badge(Tone::Plain, "policies-off"), |version| numbered(Tone::Good, version)),
            policy.shadow_version.map(|version| numbered(Tone::Warning, version)),
        ]
    });
    visit
        .page("policies-title")
        .lead(visit.say("policies-lead"))
        .action(visit.link("policies-upload", UPLOAD).icon("upload"))
        .action(visit.add("rules-new", rules::edit::FIRST_RULE))
        .with(visit.filters("ui-search", []))
        .with(
            visit
                .table(&["policies-policy", "firms-title", "ui-active", "policies-in-shadow"], rows)
                .paged(policies.total),
        )
        .show()
}

async fn show(visit: &SignedInVisit) -> Outcome {
    let (policy, page) = named(visit).await?;
    let versions = visit.directory.policy_versions(&visit.actor, &policy.name, &visit.paging()).await?;
    let rows = versions.items.iter().map(|version| {
        let (is_active, is_shadow) =
            (policy.active_version == Some(version.version), policy.shadow_version == Some(version.version));
        let at = |step: &str| format!("{page}/versions/{}/{step}", version.version);
        let marks = [
            (is_active, Tone::Good, "ui-active"),
            (is_shadow, Tone::Warning, "policies-in-shadow"),
            (version.shipped, Tone::Plain, "policies-shipped"),
        ];
        let steps = [
            visit.link("policies-replay", at("replay")).when(!is_active),
            visit.link("policies-shadow", at("shadow")).when(!is_active && !is_shadow),
            visit.link("policies-activate", at("activate")).when(!is_active),
        ];
        let digest: String = version.sha256.chars().take(12).collect();
        cells![
            html::titled(
                html::link(
                    format!("{page}/versions/{}", version.version),
                    say!(visit, "policies-numbered", version = version.version)
                ),
                rules::summary(visit, version)
            ),
            html::several(marks.map(|(holds, tone, label)| Html::from(holds.then(|| visit.badge(tone, label))))),
            html::lines([
                html::link(at("module"), html::code(digest)),
                html::quiet(format!("{} KiB", (version.size + 1023) / 1024))
            ]),
            labels::author(visit, &version.created_by, version.created_by_id, version.created_at),
            html::several(steps.map(Html::from)),
        ]
    });
    let table = visit.table(&["policies-version", "ui-status", "policies-module", "ui-added", ""], rows);
    frame(visit, &policy, &page).with(table.paged(versions.total)).show()
}

async fn upload_form(visit: &SignedInVisit) -> Outcome {
    visit.actor.require_csa()?;
    let fields = [
        visit.text("name", "ui-name").value(visit.query.optional("name")).hint("policies-name-hint").required(),
        visit
            .input("file", "module", "policies-module")
            .attribute("accept", ".wasm")
            .hint("policies-module-hint")
            .required(),
        visit.area("settings", "versions-module-settings").attribute("class", "code").hint("versions-settings-hint"),
    ];
    visit.form("policies-upload", fields).busy("policies-checking").page("policies-upload", LIST)
}

async fn upload(visit: &SignedInVisit) -> Outcome {
    let settings =
        visit.posted.optional("settings").map(|text| module_settings::json_in("settings", &text)).transpose()?;
    let draft = Draft { module: ModuleSource::Wasm(visit.posted.file("module")?), settings };
    let version =
        visit.app.gate.upload_policy(&visit.actor, &visit.posted.text("name"), draft).await.map_err(with_places)?;
    Reply::done(format!("{LIST}/{}", version.name), "uploaded")
}

/// Settings that are typed as JSON are one field, so each fault has to say where in them it is.
fn with_places(mut error: Error) -> Error {
    for fault in &mut error.fields {
        if let Some(place) = fault.field.strip_prefix("settings.") {
            let [serbian, english] = [Language::Serbian, Language::English]
                .map(|language| format!("{place}: {}", fault.message.render(language)));
            (fault.field, fault.message) = ("settings".to_owned(), Text::written(&serbian, &english));
        }
    }
    error
}

async fn download(visit: &SignedInVisit) -> Outcome {
    let (PolicyVersion { name, version, sha256, .. }, _) = named_version(visit).await?;
    let module = visit.directory.policy_module(&visit.actor, &sha256).await?;
    Reply::file("application/wasm", &format!("{name}-{version}.wasm"), module)
}
