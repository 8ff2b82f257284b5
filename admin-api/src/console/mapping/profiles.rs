//! A firm's profile table.

use std::collections::BTreeMap;

use cba_directory::{Error, Paging, roles::RoleFilter, text};
use cba_policy_sdk::FIRM_LEVEL;
use cba_web::kit::{Choice, Desk, Outcome, Reply, html};

use super::frame;
use crate::console::firms::InFirm;

const SPARE_ROWS: usize = 2;

pub async fn form(d: &Desk) -> Outcome {
    let firm = InFirm::named(d).await?;
    let profiles = d.directory.profiles(&d.actor, firm.id).await?;
    let roles = d.directory.roles(&d.actor, &RoleFilter { firm_id: Some(firm.id) }, &Paging::largest()).await?.items;
    let roles = roles.iter().map(|role| &role.definition).filter(|role| role.allows_level(FIRM_LEVEL));
    let roles: Vec<_> =
        roles.map(|role| Choice::new(&role.key, format!("{} ({})", role.label(d.language), role.key))).collect();
    let rows = profiles.iter().map(Some).chain([None; SPARE_ROWS]).enumerate().flat_map(|(index, row)| {
        [
            d.number(&format!("profile.{index}"), "mapping-profile").value(row.map(|row| row.0)).half(),
            d.select(&format!("role.{index}"), "roles-role", roles.clone())
                .or_none("mapping-no-role")
                .value(row.map(|row| row.1))
                .half(),
        ]
    });
    let about = d.output("about", "", html::quiet(d.say("mapping-profiles-lead")));
    frame(d, &firm).with(d.form("ui-save", [about].into_iter().chain(rows))).show()
}

pub async fn save(d: &Desk) -> Outcome {
    let firm = InFirm::named(d).await?;
    let mut profiles = BTreeMap::new();
    for (index, role) in d.posted.under("role.") {
        let field = format!("profile.{index}");
        let profile: i64 = d.posted.require(&field)?;
        if profiles.insert(profile, role.to_owned()).is_some() {
            return Err(Error::invalid(field, text!("listed-twice", value = profile)));
        }
    }
    d.directory.put_profiles(&d.actor, firm.id, &profiles).await?;
    Reply::done(firm.at("/mapping/profiles"), "saved")
}
