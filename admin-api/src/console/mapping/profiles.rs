//! A firm's profile table.

use std::collections::BTreeMap;

use cba_directory::{Error, Paging, access::roles::RoleFilter, text};
use cba_policy_sdk::FIRM_LEVEL;
use cba_web::kit::{Choice, Outcome, Reply, SignedInVisit, html};

use super::frame;
use crate::console::firms::InFirm;

const SPARE_ROWS: usize = 2;

pub async fn form(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let profiles = visit.directory.profiles(&visit.actor, firm.id).await?;
    let roles =
        visit.directory.roles(&visit.actor, &RoleFilter { firm_id: Some(firm.id) }, &Paging::largest()).await?.items;
    let roles = roles.iter().map(|role| &role.definition).filter(|role| role.allows_level(FIRM_LEVEL));
    let roles: Vec<_> =
        roles.map(|role| Choice::new(&role.key, format!("{} ({})", role.label(visit.language), role.key))).collect();
    let rows = profiles.iter().map(Some).chain([None; SPARE_ROWS]).enumerate().flat_map(|(index, row)| {
        [
            visit.number(&format!("profile.{index}"), "mapping-profile").value(row.map(|row| row.0)).half(),
            visit
                .select(&format!("role.{index}"), "roles-role", roles.clone())
                .or_none("mapping-no-role")
                .value(row.map(|row| row.1))
                .half(),
        ]
    });
    let about = visit.output("about", "", html::quiet(visit.say("mapping-profiles-lead")));
    frame(visit, &firm).with(visit.form("ui-save", [about].into_iter().chain(rows))).show()
}

pub async fn save(visit: &SignedInVisit) -> Outcome {
    let firm = InFirm::named(visit).await?;
    let mut profiles = BTreeMap::new();
    for (index, role) in visit.posted.under("role.") {
        let field = format!("profile.{index}");
        let profile: i64 = visit.posted.require(&field)?;
        if profiles.insert(profile, role.to_owned()).is_some() {
            return Err(Error::invalid(field, text!("listed-twice", value = profile)));
        }
    }
    visit.directory.put_profiles(&visit.actor, firm.id, &profiles).await?;
    Reply::done(firm.at("/mapping/profiles"), "saved")
}
