//! Firms' own host names, and the firms that go without one.

use super::Firm;
use crate::{
    Actor, Directory, Result, Text,
    base::{
        fields::Faults,
        hosts::{Hosts, host_name},
    },
};

impl Directory {
    /// The stored names that today's settings rule out, each with the reason.
    pub fn host_name_clashes(&self) -> Vec<(Firm, Text)> {
        let clash_of = |firm: &Firm| Some((firm.clone(), clash(self.hosts(), firm.id, firm.host_name.as_ref()?)?));
        let mut clashes: Vec<_> = self.cluster().firms.values().filter_map(|firm| clash_of(&firm.record)).collect();
        clashes.sort_by_key(|(firm, _)| firm.id);
        clashes
    }

    /// How many accounts have several firms on the shared origin, where one tab can save into another's firm.
    pub async fn accounts_sharing_an_origin(&self, actor: &Actor) -> Result<i64> {
        actor.require_csa()?;
        if self.hosts().cover_every_firm() {
            return Ok(0);
        }
        let accounts = sql!(
            "SELECT r.acc_id FROM cba_reach r JOIN cba_firms f ON f.firid = r.firid
             WHERE f.active AND f.host_name IS NULL GROUP BY r.acc_id HAVING COUNT(DISTINCT r.firid) > 1"
        );
        accounts.count(&mut self.read().await?).await
    }

    pub(super) fn checked_host_name(&self, firm: &Firm, faults: &mut Faults) -> Option<String> {
        let typed = firm.host_name.as_deref().filter(|typed| !typed.trim().is_empty())?;
        let name = faults.take("hostName", host_name(typed).ok_or_else(|| text!("bad-host-name")))?;
        if let Some(reason) = clash(self.hosts(), firm.id, &name) {
            faults.add("hostName", reason);
        } else if self.firm_at(&name).is_some_and(|holder| holder != firm.id) {
            faults.duplicate("hostName", &name);
        }
        Some(name)
    }
}

fn clash(hosts: &Hosts, firm_id: i64, name: &str) -> Option<Text> {
    if !hosts.has_sign_in_host() {
        return Some(text!("host-name-needs-public-url"));
    }
    if hosts.sign_in_name() == Some(name) {
        return Some(text!("host-name-is-sign-in-host", name = name));
    }
    let other = hosts.firm_by_pattern(name).filter(|other| *other != firm_id)?;
    Some(text!("host-name-of-other-firm", name = name, firm = other))
}
