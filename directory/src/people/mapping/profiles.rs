//! A firm's profile table, which turns a `profile_id` into a firm-wide role.

use std::collections::BTreeMap;

use cba_policy_sdk::FIRM_LEVEL;

use crate::{
    Actor, Directory, Result,
    base::fields::{Faults, MAX_ID},
    changes::audit::Entry,
    live::Topic,
    store::insert_rows,
};

impl Directory {
    pub async fn profiles(&self, actor: &Actor, firm_id: i64) -> Result<BTreeMap<i64, String>> {
        actor.require_firm_admin(&mut self.read().await?, firm_id).await?;
        Ok(BTreeMap::clone(&self.firm_model(firm_id).await?.profiles))
    }

    /// Replaces the whole table.
    pub async fn put_profiles(&self, actor: &Actor, firm_id: i64, profiles: &BTreeMap<i64, String>) -> Result<()> {
        let mut change = self.change(actor).await?;
        let firm = self.firm(actor, firm_id).await?;
        let (model, mut faults) = (self.firm_model(firm_id).await?, Faults::default());
        for (profile, key) in profiles {
            let field = profile.to_string();
            faults.in_range(&field, Some(*profile), 0..=MAX_ID);
            match model.role(key) {
                None => faults.add(&field, text!("unknown-role", key = key)),
                Some(role) if role.unit_id.is_some() || !role.definition.allows_level(FIRM_LEVEL) => {
                    faults.add(&field, text!("role-needs-scope", key = key))
                }
                Some(_) => {}
            }
        }
        faults.finish()?;
        sql!("DELETE FROM cba_profiles WHERE firid = $1", firm_id).run(&mut change.conn).await?;
        let rows = profiles.iter().map(|(profile, key)| row![firm_id, profile, key]).collect();
        insert_rows(&mut change.conn, "INSERT INTO cba_profiles (firid, profile_id, role_key)", rows, "").await?;
        change.audit(
            Entry::on("PROFILES_SET", "firm", firm_id, &firm.name).firm(firm_id).changed(&*model.profiles, profiles),
        );
        change.touch(Topic::Firm(firm_id));
        change.commit().await
    }
}
