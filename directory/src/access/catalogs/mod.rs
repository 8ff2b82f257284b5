//! Catalogues: capabilities, cluster roles and a route table that are applied and exported together.

mod apply;

pub use apply::{CatalogChange, CatalogReport};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Actor, Directory, Error, Page, Paging, Result,
    access::{capabilities::CapabilityDefinition, roles::RoleDefinition, routes::Rule},
    model::{capability, role, route},
    store::Conn,
};

const SHIPPED: [&str; 4] = [
    include_str!("../../../../policies/catalogs/warehouse.toml"),
    include_str!("../../../../policies/catalogs/construction.toml"),
    include_str!("../../../../policies/catalogs/core-erp.toml"),
    include_str!("../../../../policies/catalogs/vendors.toml"),
];

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Catalog {
    /// Also the name of its route table.
    pub name: String,
    /// An export carries it, so an edited copy still says which shipped one it started from.
    #[serde(default)]
    pub revision: u32,
    #[serde(default)]
    pub description: String,
    #[serde(default)]
    pub capabilities: Vec<CapabilityDefinition>,
    #[serde(default)]
    pub roles: Vec<RoleDefinition>,
    #[serde(default)]
    pub rules: Vec<Rule>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct CatalogSummary {
    pub name: String,
    pub description: String,
    /// Whether it comes with the gateway.
    pub shipped: bool,
    pub applied: bool,
    /// Whether the gateway ships a later revision than the one applied.
    pub outdated: bool,
}

impl Catalog {
    pub fn from_toml(text: &str) -> Result<Self> {
        toml::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|cause| Error::invalid("body", text!("bad-catalog", cause = cause.to_string().trim())))
    }

    pub fn to_toml(&self) -> Result<String> {
        toml::to_string(self).map_err(Error::internal)
    }

    pub fn shipped(name: &str) -> Result<Self> {
        all_shipped()?.into_iter().find(|catalog| catalog.name == name).ok_or_else(Error::not_found)
    }
}

fn all_shipped() -> Result<Vec<Catalog>> {
    SHIPPED.into_iter().map(Catalog::from_toml).collect()
}

async fn applied_revision(conn: &mut Conn, name: &str) -> Result<u32> {
    let revision: i64 = sql!("SELECT revision FROM cba_catalogs WHERE name = $1", name).value(conn).await?;
    u32::try_from(revision).map_err(Error::internal)
}

impl Directory {
    pub async fn catalogs(&self, actor: &Actor, paging: &Paging) -> Result<Page<CatalogSummary>> {
        actor.require_csa()?;
        let applied = sql!("SELECT name, description FROM cba_catalogs ORDER BY name");
        let conn = &mut self.read().await?;
        let mut applied: Vec<(String, String)> = applied.all(conn).await?;
        let mut all = Vec::new();
        for Catalog { name, revision, description, .. } in all_shipped()? {
            let is_applied = applied.extract_if(.., |(other, _)| *other == name).count() > 0;
            let outdated = is_applied && applied_revision(conn, &name).await? < revision;
            all.push(CatalogSummary { name, description, shipped: true, applied: is_applied, outdated });
        }
        all.extend(applied.into_iter().map(|(name, description)| CatalogSummary {
            name,
            description,
            shipped: false,
            applied: true,
            outdated: false,
        }));
        paging.apply(all, |catalog| catalog.name.clone())
    }

    /// An applied catalogue as it stands now, edits included; or a shipped one that has not been applied.
    pub async fn export_catalog(&self, actor: &Actor, name: &str) -> Result<Catalog> {
        actor.require_csa()?;
        let conn = &mut self.read().await?;
        let description = sql!("SELECT description FROM cba_catalogs WHERE name = $1", name).values(conn).await?.pop();
        let Some(description) = description else { return Catalog::shipped(name) };
        let ours = |catalog: &Option<String>| catalog.as_deref() == Some(name);
        let capabilities = capability::load(conn).await?.into_values().filter(|c| ours(&c.catalog));
        let mut capabilities: Vec<_> = capabilities.map(|capability| capability.definition).collect();
        capabilities.sort_by_key(|capability| (capability.group_order, capability.order));
        let roles = role::load(conn, None).await?.into_values().filter(|role| ours(&role.catalog));
        let table = route::load_tables(conn).await?.into_iter().find(|table| ours(&table.catalog));
        Ok(Catalog {
            name: name.to_owned(),
            revision: applied_revision(conn, name).await?,
            description,
            capabilities,
            roles: roles.map(|role| role.definition).collect(),
            rules: table.map(|table| table.rules.0).unwrap_or_default(),
        })
    }
}
