//! The demo's firms, units and people. Each step can be repeated, so an interrupted run is finished by the next.

use anyhow::{Context, Result};
use cba_demo_firm::{LOCATIONS, PEOPLE, TEAMS};
use cba_directory::{
    Actor, Directory, Kind, Paging,
    access::{
        catalogs::Catalog,
        grants::{Assignee, GrantFilter, NewGrant},
        routes::Rule,
        units::{UnitKey, UnitUpsert},
    },
    people::{
        accounts::{NewAccount, RoleType},
        firms::{FirmPatch, NewFirm},
        groups::NewGroup,
        mapping::MappingPatch,
    },
};
use uuid::Uuid;

use super::{FIRMS, PASSWORD};

const CATALOG: &str = "warehouse";

/// Username, kind of account, role, and firms.
const ACCOUNTS: [(&str, RoleType, &str, &[i64]); 4] = [
    ("magacioner", RoleType::User, "magacioner", &[101]),
    ("sef", RoleType::User, "sef", &[101]),
    ("menadzer", RoleType::User, "menadzer", &[101, 102]),
    ("admin-grupe", RoleType::Cga, "admin", &[101]),
];

/// The catalogue's manager only reads. The demo's needs something to save in each firm.
const MANAGERS_WORK: [&str; 3] = ["zaduznice:assign", "zaduznice:start", "zaduznice:complete"];

struct Setup<'a> {
    directory: &'a Directory,
    actor: Actor,
}

pub(super) async fn ensure_all(directory: &Directory, upstreams: Vec<String>) -> Result<()> {
    let setup = Setup { directory, actor: Actor::system() };
    if !directory.definitions().routers.contains_key(CATALOG) {
        directory.apply_catalog(&setup.actor, &Catalog::shipped(CATALOG)?, false).await?;
    }
    setup.step_up_rule().await?;
    for ((id, name), upstream) in FIRMS.into_iter().zip(upstreams) {
        setup.firm(id, name, upstream).await?;
    }
    for (username, role_type, role, firms) in ACCOUNTS {
        let account = setup.account(username, role_type, firms).await?;
        for firm_id in firms {
            setup.employ(account, username, role, *firm_id).await?;
        }
    }
    Ok(())
}

impl Setup<'_> {
    /// Undoing finished work asks for a second factor.
    async fn step_up_rule(&self) -> Result<()> {
        let Self { directory, actor } = self;
        let rule = Rule {
            method: "POST".into(),
            path: "/api/zaduznice/{id}/reopen".into(),
            capability: "zaduznice:assign".into(),
            obligations: true,
            second_factor_within_seconds: Some(60),
            ..Rule::default()
        };
        if !directory.route_table(actor, CATALOG).await?.rules.iter().any(|known| known.label() == rule.label()) {
            directory.replace_route_rule(actor, CATALOG, None, Some(rule)).await?;
        }
        Ok(())
    }

    /// Each firm has a group of the same number.
    async fn firm(&self, id: i64, name: &str, upstream: String) -> Result<()> {
        let Self { directory, actor } = self;
        if !directory.cluster().firms.contains_key(&id) {
            let firm =
                NewFirm { id: Some(id), name: name.into(), route_table: Some(CATALOG.into()), ..NewFirm::default() };
            directory.create_firm(actor, firm).await?;
        }
        // The service has a new port at every run.
        let database = Some(Some(format!("firm-{id}")));
        directory
            .update_firm(actor, id, FirmPatch { upstreams: Some(vec![upstream]), database, ..FirmPatch::default() })
            .await?;
        if found(directory.group(actor, id).await)?.is_none() {
            directory.create_group(actor, NewGroup { id: Some(id), name: name.into(), ..NewGroup::default() }).await?;
        }
        directory.add_group_firms(actor, id, &[id]).await?;
        for (key, name) in LOCATIONS {
            self.unit(id, "location", key, Some(name), None).await?;
        }
        for (key, name, location) in TEAMS {
            self.unit(id, "team", key, Some(name), Some(location)).await?;
        }
        Ok(())
    }

    async fn unit(
        &self,
        firm_id: i64,
        kind: &str,
        key: &str,
        name: Option<&str>,
        location: Option<&str>,
    ) -> Result<Uuid> {
        let parents = location.map(|key| vec![UnitKey { kind: "location".into(), key: key.into() }]);
        let unit = UnitUpsert {
            kind: kind.into(),
            key: key.into(),
            name: name.map(Into::into),
            parents,
            ..UnitUpsert::default()
        };
        self.directory
            .upsert_units(&self.actor, Some(firm_id), vec![unit])
            .await?
            .ids
            .pop()
            .context("no unit was saved")
    }

    async fn account(&self, username: &str, role_type: RoleType, groups: &[i64]) -> Result<Uuid> {
        let Self { directory, actor } = self;
        if found(directory.account_named(actor, username).await)?.is_none() {
            let account = NewAccount {
                username: username.into(),
                email: format!("{username}@example.com"),
                password: Some(PASSWORD.into()),
                role_type: Some(role_type),
                group_ids: groups.to_vec(),
                ..NewAccount::default()
            };
            directory.create_account(actor, account).await?;
        }
        Ok(directory.account_named(actor, username).await?.id)
    }

    /// Maps the account to the firm's user of the same name, and gives it that user's place and its role.
    async fn employ(&self, account: Uuid, username: &str, role: &str, firm_id: i64) -> Result<()> {
        let Self { directory, actor } = self;
        let own = GrantFilter { firm_id: Some(firm_id), assigned_to: Some(account), ..GrantFilter::default() };
        if directory.grants(actor, &own, &Paging::default()).await?.total > 0 {
            return Ok(());
        }
        let mut grant = NewGrant { roles: vec![role.into()], ..NewGrant::to(firm_id, Assignee::Account(account)) };
        if let Some(person) = PEOPLE.iter().find(|person| person.username == username) {
            let mapping = MappingPatch { korid: Some(Some(person.korid)), ..MappingPatch::default() };
            directory.map_account(actor, firm_id, account, mapping).await?;
            match (person.team, person.location) {
                (Some(team), _) => {
                    directory
                        .add_unit_members(actor, self.unit(firm_id, "team", team, None, None).await?, &[account])
                        .await?;
                }
                (None, Some(location)) => {
                    grant.scope_unit_id = Some(self.unit(firm_id, "location", location, None, None).await?)
                }
                (None, None) => {}
            }
        }
        if role == "menadzer" {
            grant.capabilities = MANAGERS_WORK.map(String::from).to_vec();
        }
        Ok(directory.create_grant(actor, grant).await.map(drop)?)
    }
}

fn found<T>(outcome: cba_directory::Result<T>) -> cba_directory::Result<Option<T>> {
    outcome.map(Some).or_else(|error| if error.kind == Kind::NotFound { Ok(None) } else { Err(error) })
}
