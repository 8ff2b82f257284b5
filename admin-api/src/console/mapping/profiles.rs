//! A firm's profile table.

use std::collections::{BTreeMap, BTreeSet};

use cba_directory::{Error, text};
use cba_policy_sdk::FIRM_LEVEL;
use cba_web::kit::{Choice, Outcome, Reply, SignedInVisit, html};

use super::frame;
use crate::console::{
    editing::{Record, editor, version},
    firms::InFirm,
    roles::all_roles,
};

const SPARE_ROWS: [&str; 2] = ["new1", "new2"];

pub async fn form(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let profiles = visit.directory.profiles(&visit.actor, firm.id).await?;
    let mut roles = all_roles(visit, Some(firm.id)).await?;
    let model = visit.directory.firm_model(firm.id).await?;
    roles.retain(|role| !model.is_foreign(role) || profiles.values().any(|key| *key == role.definition.key));
    let roles = roles.iter().map(|role| &role.definition).filter(|role| role.allows_level(FIRM_LEVEL));
    let roles: Vec<_> = roles.map(|role| Choice::new(&role.key, role.label(visit.language))).collect();
    let mut fields = vec![visit.output("about", "", html::quiet(visit.say("mapping-profiles-lead")))];
    for row in row_names(visit, &profiles) {
        let stored = row.parse::<i64>().ok().and_then(|profile| profiles.get_key_value(&profile));
        let profile = visit.number(&format!("profile.{row}"), "mapping-profile").value(stored.map(|row| row.0));
        let role = visit.select(&format!("role.{row}"), "roles-role", roles.clone()).value(stored.map(|row| row.1));
        fields.extend([profile.half(), role.searched_when_long()?.or_none("mapping-no-role").half()]);
    }
    frame(visit, &firm).with(visit.form("ui-save", fields).editing(version(&profiles))).show()
}

/// A row is named by its profile, and so stays itself when someone else removes another. If they remove this one,
/// it keeps its place for what was typed in it.
fn row_names(visit: &SignedInVisit, profiles: &BTreeMap<i64, String>) -> Vec<String> {
    let posted = posted_rows(visit).filter_map(|(row, _)| row.parse::<i64>().ok());
    let numbered: BTreeSet<_> = profiles.keys().copied().chain(posted).collect();
    numbered.iter().map(i64::to_string).chain(SPARE_ROWS.map(str::to_owned)).collect()
}

/// Each row that has a role, with that role. A name with a further dot is a picker's search.
fn posted_rows(visit: &SignedInVisit) -> impl Iterator<Item = (&str, &str)> {
    visit.posted.under("role.").filter(|(row, _)| !row.contains('.'))
}

pub async fn save(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let mut profiles = BTreeMap::new();
    for (row, role) in posted_rows(visit) {
        let field = format!("profile.{row}");
        let profile: i64 = visit.posted.require(&field)?;
        if profiles.insert(profile, role.to_owned()).is_some() {
            return Err(Error::invalid(field, text!("listed-twice", value = profile)));
        }
    }
    visit.directory.put_profiles(&editor(visit, Record::Profiles(firm.id)), firm.id, &profiles).await?;
    Reply::done(firm.at("/mapping/profiles"), "saved")
}
