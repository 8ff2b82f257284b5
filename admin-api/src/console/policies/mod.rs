//! Policies and their versions.

mod steps;
mod trials;

use cba_directory::{
    Result, Settings,
    policies::{Policy, PolicyVersion},
};
use cba_policy_runtime::MAX_MODULE_BYTES;
use cba_web::{
    cells,
    kit::{Desk, Html, Outcome, Page, Reply, Screen, Tone, address, html},
    say, screens,
};

use super::labels;

const LIST: &str = "/policies";
/// No policy can be named `+`.
const UPLOAD: &str = "/policies/+";

pub fn screens() -> Vec<Screen> {
    screens!(Desk:
        "/policies" => list;
        "/policies/+" => upload_form, upload, module_limit;
        "/policies/{name}" => show;
        "/policies/{name}/settings" => steps::settings_form, steps::save_settings;
        "/policies/{name}/rollback" => steps::rollback_form, steps::roll_back;
        "/policies/{name}/delete" => steps::delete_form, steps::delete;
        "/policies/{name}/shadow" => trials::disagreements, trials::stop_shadow;
        "/policies/{name}/versions/{version}/module" => download;
        "/policies/{name}/versions/{version}/activate" => steps::activate_form, steps::activate;
        "/policies/{name}/versions/{version}/shadow" => trials::shadow_form, trials::start_shadow;
        "/policies/{name}/versions/{version}/replay" => trials::replay_form, trials::replay;
    )
}

fn module_limit(_: &Settings) -> (&'static str, usize) {
    ("policy module", MAX_MODULE_BYTES)
}

async fn named(d: &Desk) -> Result<(Policy, String)> {
    let policy = d.directory.policy(&d.actor, &d.parameter::<String>("name")?).await?;
    let page = format!("{LIST}/{}", policy.name);
    Ok((policy, page))
}

async fn named_version(d: &Desk) -> Result<(PolicyVersion, String)> {
    let (policy, page) = named(d).await?;
    Ok((d.directory.policy_version(&d.actor, &policy.name, d.parameter("version")?).await?, page))
}

fn purpose(d: &Desk, policy: &Policy) -> String {
    d.say(if policy.primary { "policies-primary" } else { "policies-restricting" })
}

fn reach(d: &Desk, policy: &Policy) -> String {
    policy
        .firm_ids
        .as_ref()
        .map_or_else(|| d.say("policies-all-firms"), |ids| say!(d, "policies-some-firms", count = ids.len()))
}

fn frame(d: &Desk, policy: &Policy, page: &str) -> Page {
    d.page(&policy.name)
        .lead(format!("{} · {}", purpose(d, policy), reach(d, policy)))
        .back(d.link("policies-title", LIST))
        .action(d.link("policies-settings", format!("{page}/settings")))
        .action(d.link("ui-delete", format!("{page}/delete")).danger())
        .action(
            d.link("policies-roll-back", format!("{page}/rollback"))
                .icon("undo")
                .when(policy.previous_version.is_some()),
        )
        .action(d.link("policies-new-version", address(UPLOAD, &[("name", &policy.name)])).icon("upload").primary())
        .tabs(d.path(), [d.link("policies-versions", page), d.link("policies-disagreements", format!("{page}/shadow"))])
}

async fn list(d: &Desk) -> Outcome {
    let policies = d.directory.policies(&d.actor, &d.paging()).await?;
    let numbered = |tone, version: i64| d.badge(tone, say!(d, "policies-numbered", version = version));
    let rows = policies.items.iter().map(|policy| {
        cells![
            html::titled(html::link(format!("{LIST}/{}", policy.name), &policy.name), purpose(d, policy)),
            reach(d, policy),
            policy
                .active_version
                .map_or_else(|| d.badge(Tone::Plain, "policies-off"), |version| numbered(Tone::Good, version)),
            policy.shadow_version.map(|version| numbered(Tone::Warning, version)),
        ]
    });
    d.page("policies-title")
        .lead(d.say("policies-lead"))
        .action(d.link("policies-upload", UPLOAD).icon("upload").primary())
        .with(
            d.table(&["policies-policy", "firms-title", "ui-active", "policies-in-shadow"], rows).paged(policies.total),
        )
        .show()
}

async fn show(d: &Desk) -> Outcome {
    let (policy, page) = named(d).await?;
    let versions = d.directory.policy_versions(&d.actor, &policy.name, &d.paging()).await?;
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
            d.link("policies-replay", at("replay")).when(!is_active),
            d.link("policies-shadow", at("shadow")).when(!is_active && !is_shadow),
            d.link("policies-activate", at("activate")).when(!is_active),
        ];
        let digest: String = version.sha256.chars().take(12).collect();
        cells![
            html::titled(say!(d, "policies-numbered", version = version.version), ""),
            html::several(marks.map(|(holds, tone, label)| Html::from(holds.then(|| d.badge(tone, label))))),
            html::lines([
                html::link(at("module"), html::code(digest)),
                html::quiet(format!("{} KiB", (version.size + 1023) / 1024))
            ]),
            labels::signature(d, &version.created_by, version.created_at),
            html::several(steps.map(Html::from)),
        ]
    });
    let table = d.table(&["policies-version", "ui-status", "policies-module", "ui-added", ""], rows);
    frame(d, &policy, &page).with(table.paged(versions.total)).show()
}

async fn upload_form(d: &Desk) -> Outcome {
    d.actor.require_csa()?;
    let fields = [
        d.text("name", "ui-name").value(d.query.optional("name")).hint("policies-name-hint").required(),
        d.input("file", "module", "policies-module")
            .attribute("accept", ".wasm")
            .hint("policies-module-hint")
            .required(),
    ];
    d.form("policies-upload", fields).busy("policies-checking").page("policies-upload", LIST)
}

async fn upload(d: &Desk) -> Outcome {
    let version = d.app.gate.upload_policy(&d.actor, &d.posted.text("name"), d.posted.file("module")?).await?;
    Reply::done(format!("{LIST}/{}", version.name), "uploaded")
}

async fn download(d: &Desk) -> Outcome {
    let (PolicyVersion { name, version, .. }, _) = named_version(d).await?;
    let module = d.directory.policy_module(&d.actor, &name, version).await?;
    Reply::file("application/wasm", &format!("{name}-{version}.wasm"), module)
}
