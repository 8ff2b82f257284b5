//! Company sign-on: a customer's people sign in through its own OpenID Connect provider.
//!
//! A provider speaks for its own group and no further. `model::reach` holds every session to that.

mod claims;
mod edit;
mod flow;
mod identities;
mod keys;
mod logout;
mod newcomers;
mod remote;

pub use edit::{NewProvider, ProviderPatch};
pub use flow::{Departure, Errand, Homecoming, SignedOn, Trial};
pub use identities::{OwnProvider, Recognised};
pub(crate) use remote::Remotes;
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::{Actor, Directory, Error, Kind, Page, Paging, Result, Text, Time, base::hosts::host_name, store::Conn};

#[derive(Clone, Debug, Serialize, ToSchema, sqlx::FromRow)]
#[serde(rename_all = "camelCase")]
#[schema(as = IdentityProvider)]
pub struct Provider {
    pub id: Uuid,
    pub name: String,
    pub group_id: i64,
    pub issuer: String,
    pub client_id: String,
    /// `false` once the gateway's secret has been lost, until the client secret is entered again.
    pub has_client_secret: bool,
    #[sqlx(skip)]
    pub email_domains: Vec<String>,
    pub create_accounts: bool,
    pub required: bool,
    pub trust_second_factor: bool,
    /// To register at the provider. Each has its own, so that one cannot be handed another's code.
    #[sqlx(skip)]
    pub redirect_uri: String,
    #[sqlx(skip)]
    pub backchannel_logout_uri: String,
    pub created_at: Time,
}

const SELECT: &str = "SELECT provider_id AS id, name, group_id, issuer, client_id, create_accounts, required,
    sealed_secret IS NOT NULL AS has_client_secret, trust_second_factor, created_at
    FROM cba_identity_providers WHERE TRUE";

impl Directory {
    pub async fn providers(&self, actor: &Actor, paging: &Paging) -> Result<Page<Provider>> {
        actor.require_csa()?;
        let conn = &mut self.read().await?;
        let all: Vec<Provider> = sql!(SELECT).then(" ORDER BY name, provider_id").all(conn).await?;
        let mut page = paging.apply(all, |provider| format!("{} {}", provider.name, provider.issuer))?;
        for provider in &mut page.items {
            self.complete_provider(conn, provider).await?;
        }
        Ok(page)
    }

    pub async fn provider(&self, actor: &Actor, id: Uuid) -> Result<Provider> {
        actor.require_csa()?;
        self.stored_provider(&mut self.read().await?, id).await
    }

    pub async fn has_providers(&self) -> Result<bool> {
        sql!("SELECT 1 FROM cba_identity_providers").exists(&mut self.read().await?).await
    }

    /// By the domain alone, so it tells nothing about accounts.
    pub async fn provider_for(&self, address: &str) -> Result<Option<Uuid>> {
        let Some(domain) = domain_of(address) else { return Ok(None) };
        let found = sql!("SELECT provider_id FROM cba_provider_domains WHERE domain = $1", domain);
        Ok(found.values(&mut self.read().await?).await?.pop())
    }

    async fn stored_provider(&self, conn: &mut Conn, id: Uuid) -> Result<Provider> {
        let mut provider = sql!(SELECT).push(" AND provider_id = ?", id).one(conn).await?;
        self.complete_provider(conn, &mut provider).await.map(|()| provider)
    }

    async fn complete_provider(&self, conn: &mut Conn, provider: &mut Provider) -> Result<()> {
        let (id, url) = (provider.id, self.hosts().sign_in_url());
        let domains = sql!("SELECT domain FROM cba_provider_domains WHERE provider_id = $1", id);
        provider.email_domains = domains.values(conn).await?;
        provider.email_domains.sort();
        provider.redirect_uri = format!("{url}/auth/sso/{id}/callback");
        provider.backchannel_logout_uri = format!("{url}/api/auth/sso/{id}/logout");
        Ok(())
    }
}

fn domain_of(address: &str) -> Option<String> {
    host_name(address.rsplit_once('@')?.1)
}

/// The provider answered, and the answer cannot be believed.
fn untrusted(detail: Text) -> Error {
    Error::new(Kind::Forbidden, "provider_answer_refused", detail)
}
