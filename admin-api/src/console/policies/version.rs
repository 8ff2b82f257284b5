//! One version with its settings, and saving changed settings as the next.

use cba_directory::{
    Error, Kind, Result,
    policies::{Policy, PolicyVersion},
    text,
};
use cba_gate::host::{Draft, ModuleSource};
use cba_web::{
    kit::{Field, Html, Outcome, Reply, SignedInVisit, Tone, html},
    say,
};
use serde_json::Value;

use super::{named, reach, rules};
use crate::console::{
    editing::{Record, expecting, version},
    labels,
};

const LATEST: &str = "_latest";

/// The version that the page's address names.
pub struct Viewed {
    pub policy: Policy,
    pub version: PolicyVersion,
    pub page: String,
    policy_page: String,
}

impl Viewed {
    pub async fn of(visit: &SignedInVisit) -> Result<Self> {
        let (policy, policy_page) = named(visit).await?;
        let version = visit.directory.policy_version(&visit.actor, &policy.name, visit.parameter("version")?).await?;
        Ok(Self { page: format!("{policy_page}/versions/{}", version.version), policy, version, policy_page })
    }

    /// For a form that makes the next version from this one.
    pub fn basis<'a>(&self, visit: &'a SignedInVisit) -> [Field<'a>; 2] {
        let (version, latest) = (self.version.version, self.policy.latest_version);
        let warning =
            visit.notice(Tone::Warning, say!(visit, "versions-not-latest", version = version, latest = latest));
        [visit.output("basis", "", warning).when(version != latest), visit.hidden(LATEST, latest)]
    }

    /// Refuses if someone has added a version since the form was shown, whose changes this would leave out.
    pub async fn save_next(&self, visit: &SignedInVisit, module: &str, settings: Value) -> Outcome {
        let Self { policy, .. } = self;
        let overtaken = Error::new(Kind::Conflict, "newer_version", text!("newer-version"));
        if visit.posted.parse::<i64>(LATEST)? != Some(policy.latest_version) {
            return Err(overtaken);
        }
        let editor = expecting(visit, Record::Policy(policy.name.clone()), version(policy), overtaken);
        let draft = Draft { module: ModuleSource::Named(module.to_owned()), settings: Some(settings) };
        saved(&visit.app.gate.upload_policy(&editor, &policy.name, draft).await?)
    }
}

pub fn saved(version: &PolicyVersion) -> Outcome {
    Reply::done(format!("/policies/{}/versions/{}", version.name, version.version), "version-saved")
}

pub async fn show(visit: &SignedInVisit) -> Outcome {
    let viewed = Viewed::of(visit).await?;
    let Viewed { policy, version, page, policy_page } = &viewed;
    let is = |role: Option<i64>| role == Some(version.version);
    let state = if is(policy.active_version) {
        html::several([visit.badge(Tone::Good, "ui-active"), reach(visit, policy).into()])
    } else if is(policy.shadow_version) {
        visit.badge(Tone::Warning, "policies-in-shadow")
    } else {
        visit.badge(Tone::Plain, "policies-off")
    };
    let step = |label: &'static str, step: &str| visit.link(label, format!("{page}/{step}"));
    let is_idle = !is(policy.active_version);
    let content = match version.settings() {
        Some(_) if rules::are_in(version) => rules::cards(visit, &viewed)?,
        Some(settings) => {
            let listing = html::listing(&visit.say("versions-as-json"), &labels::json(settings));
            let facts = visit.facts([("policies-module", module_label(version)), ("policies-settings", listing)]);
            visit.card("versions-module-settings", [step("ui-edit", "settings").icon("edit")], facts)
        }
        None => visit.card("", None, visit.facts([("policies-module", module_label(version))])),
    };
    visit
        .page(say!(visit, "versions-title", name = policy.name, version = version.version))
        .lead(state)
        .back(visit.link(&policy.name, policy_page))
        .action(step("rules-add", "rules").icon("plus").when(rules::are_in(version)))
        .action(step("policies-shadow", "shadow").when(is_idle && !is(policy.shadow_version)))
        .action(step("policies-activate", "activate").when(is_idle))
        .action(step("policies-replay", "replay").primary().when(is_idle))
        .with(content)
        .show()
}

fn module_label(version: &PolicyVersion) -> Html {
    html::several([version.module_name.as_ref().into(), html::code(&version.sha256)])
}
