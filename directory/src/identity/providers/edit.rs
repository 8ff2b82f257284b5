//! Adding, changing and removing a provider.

use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;
use uuid::Uuid;

use super::{
    Provider,
    logout::end_sessions,
    remote::{Remote, is_safe_url},
};
use crate::{
    Actor, Directory, Error, Kind, Result,
    base::{
        fields::{Faults, distinct, patch},
        hosts::host_name,
    },
    changes::{Change, audit::Entry},
    live::Topic,
    people::{accounts::sign_out::Ending, groups::ALL_GROUP},
    store::insert_rows,
};

const MAX_DOMAINS: usize = 100;

#[derive(Clone, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schema(as = NewIdentityProvider)]
pub struct NewProvider {
    pub name: String,
    pub group_id: i64,
    /// The tenant's own, as its discovery document names it.
    pub issuer: String,
    pub client_id: String,
    /// Stored encrypted, and never shown.
    pub client_secret: String,
    /// A domain belongs to one provider.
    pub email_domains: Vec<String>,
    /// Makes an unknown person a USER of the group, with no grants.
    #[serde(default)]
    pub create_accounts: bool,
    /// Closes the group's firms to its members' other sessions.
    #[serde(default)]
    pub required: bool,
    /// Takes the provider's `amr` for a second factor.
    #[serde(default)]
    pub trust_second_factor: bool,
}

/// A new `issuer` or `clientId` needs `clientSecret` too, unlinks every identity and ends the provider's sessions.
#[derive(Clone, Default, Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[schema(as = IdentityProviderPatch)]
pub struct ProviderPatch {
    pub name: Option<String>,
    pub issuer: Option<String>,
    pub client_id: Option<String>,
    pub client_secret: Option<String>,
    pub email_domains: Option<Vec<String>>,
    pub create_accounts: Option<bool>,
    pub required: Option<bool>,
    pub trust_second_factor: Option<bool>,
}

impl Directory {
    pub async fn create_provider(&self, actor: &Actor, new: NewProvider) -> Result<Provider> {
        actor.require_csa()?;
        if self.public_door().is_none() {
            return Err(Error::new(Kind::Conflict, "public_url_not_configured", text!("provider-needs-public-url")));
        }
        let mut faults = Faults::default();
        let issuer = self.discover(&new.issuer, &mut faults).await?;
        let mut change = self.change(actor).await?;
        let group = sql!("SELECT 1 FROM cba_groups WHERE group_id = $1", new.group_id);
        if new.group_id == ALL_GROUP || !group.exists(&mut change.conn).await? {
            faults.add("groupId", text!("unknown-group", id = new.group_id));
        }
        let provider = Provider {
            id: Uuid::new_v4(),
            name: new.name,
            group_id: new.group_id,
            issuer,
            client_id: new.client_id,
            has_client_secret: true,
            email_domains: new.email_domains,
            create_accounts: new.create_accounts,
            required: new.required,
            trust_second_factor: new.trust_second_factor,
            redirect_uri: String::new(),
            backchannel_logout_uri: String::new(),
            created_at: change.now,
        };
        let provider = self.save_provider(&mut change, provider, Some(&new.client_secret), faults).await?;
        change.audit(entry("PROVIDER_CREATED", &provider).after(&provider));
        change.commit().await.map(|()| provider)
    }

    /// Discovery is checked only for a new issuer, so that `required` can be lifted while the provider is down.
    pub async fn update_provider(&self, actor: &Actor, id: Uuid, mut patch: ProviderPatch) -> Result<Provider> {
        let (known, mut faults) = (self.provider(actor, id).await?.issuer, Faults::default());
        if let Some(typed) = patch.issuer.take().filter(|typed| typed.trim() != known) {
            patch.issuer = Some(self.discover(&typed, &mut faults).await?);
        }
        let mut change = self.change(actor).await?;
        let old = self.stored_provider(&mut change.conn, id).await?;
        let mut new = old.clone();
        patch!(new, patch: name, issuer, client_id, email_domains, create_accounts, required, trust_second_factor);
        let is_another = new.issuer != old.issuer || new.client_id.trim() != old.client_id;
        if is_another && patch.client_secret.is_none() {
            faults.add("clientSecret", text!("provider-secret-again"));
        }
        let new = self.save_provider(&mut change, new, patch.client_secret.as_deref(), faults).await?;
        if is_another {
            sql!("DELETE FROM cba_identities WHERE provider_id = $1", id).run(&mut change.conn).await?;
        }
        if is_another || (old.trust_second_factor && !new.trust_second_factor) {
            end_sessions(&mut change, id, |all| all, Ending::Revoked).await?;
        }
        change.audit(entry("PROVIDER_UPDATED", &new).changed(&old, &new));
        if patch.client_secret.is_some() {
            change.audit(entry("PROVIDER_UPDATED", &new).after(json!({"clientSecret": "replaced"})));
        }
        change.commit().await.map(|()| new)
    }

    /// Its sessions end. The accounts that it made stay.
    pub async fn delete_provider(&self, actor: &Actor, id: Uuid) -> Result<()> {
        actor.require_csa()?;
        let mut change = self.change(actor).await?;
        let provider = self.stored_provider(&mut change.conn, id).await?;
        sql!("DELETE FROM cba_identity_providers WHERE provider_id = $1", id).run(&mut change.conn).await?;
        end_sessions(&mut change, id, |all| all, Ending::Revoked).await?;
        change.touch(Topic::Everything);
        change.audit(entry("PROVIDER_DELETED", &provider).before(&provider));
        change.commit().await
    }

    /// The issuer as the provider itself spells it. Slow, so it is never called inside a change.
    async fn discover(&self, typed: &str, faults: &mut Faults) -> Result<String> {
        let issuer = typed.trim();
        if issuer.len() > 500 || !is_safe_url(issuer) || issuer.contains(['?', '#']) {
            faults.add("issuer", text!("provider-bad-issuer"));
            return Ok(issuer.to_owned());
        }
        let remote = Remote::new(issuer, self.settings().login.provider_timeout_seconds)?;
        let check = async {
            let discovery = remote.discovery(self.now()).await?;
            remote.check_keys(&discovery).await.map(|()| discovery.issuer.clone())
        };
        let found = remote.within_limits(check).await;
        let found = found.map_err(|mut error| error.fields.pop().map_or(error.detail, |fault| fault.message));
        Ok(faults.take("issuer", found).unwrap_or_else(|| issuer.to_owned()))
    }

    async fn save_provider(
        &self,
        change: &mut Change<'_>,
        provider: Provider,
        secret: Option<&str>,
        mut faults: Faults,
    ) -> Result<Provider> {
        let (id, label) = (provider.id, secret_label(provider.id));
        let name = faults.required("name", &provider.name, 100);
        let client_id = faults.required("clientId", &provider.client_id, 255);
        let secret = secret.map(|secret| faults.required("clientSecret", secret, 1000));
        let domains = checked_domains(&provider.email_domains, &mut faults);
        let taken = sql!("SELECT domain FROM cba_provider_domains WHERE provider_id <> $1 AND domain IN ", id);
        for domain in taken.list(&domains).values::<String>(&mut change.conn).await? {
            faults.duplicate("emailDomains", &domain);
        }
        faults.finish()?;

        let upsert = sql!(
            "INSERT INTO cba_identity_providers (provider_id, group_id, name, issuer, client_id, create_accounts,
                                                 required, trust_second_factor, seal_label, created_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10) ON CONFLICT (provider_id) DO UPDATE
             SET name = $3, issuer = $4, client_id = $5, create_accounts = $6, required = $7, trust_second_factor = $8",
            id,
            provider.group_id,
            name,
            provider.issuer,
            client_id,
            provider.create_accounts,
            provider.required,
            provider.trust_second_factor,
            label,
            provider.created_at
        );
        let conn = &mut change.conn;
        upsert.run(conn).await?;
        if let Some(secret) = secret {
            let sealed = self.0.vault.seal(&label, secret.as_bytes())?;
            sql!("UPDATE cba_identity_providers SET sealed_secret = $2 WHERE provider_id = $1", id, sealed)
                .run(conn)
                .await?;
        }
        sql!("DELETE FROM cba_provider_domains WHERE provider_id = $1", id).run(conn).await?;
        let rows = domains.iter().map(|domain| row![domain, id]).collect();
        insert_rows(conn, "INSERT INTO cba_provider_domains (domain, provider_id)", rows, "").await?;
        // `required` bears on callers that every gateway has cached.
        change.touch(Topic::Everything);
        self.stored_provider(&mut change.conn, id).await
    }
}

pub(super) fn secret_label(id: Uuid) -> String {
    format!("client secret {id}")
}

fn checked_domains(typed: &[String], faults: &mut Faults) -> Vec<String> {
    match typed.len() {
        0 => faults.add("emailDomains", text!("required")),
        1..=MAX_DOMAINS => {}
        _ => faults.add("emailDomains", text!("too-many-items", max = MAX_DOMAINS)),
    }
    let mut domains = Vec::new();
    for domain in typed.iter().take(MAX_DOMAINS) {
        let name = host_name(domain.trim().trim_start_matches('@'));
        let shown: String = domain.chars().take(60).collect();
        domains.extend(faults.take("emailDomains", name.ok_or_else(|| text!("provider-bad-domain", value = shown))));
    }
    distinct(&domains)
}

fn entry(action: &'static str, provider: &Provider) -> Entry {
    Entry::on(action, "identity-provider", provider.id, &provider.name).group(provider.group_id)
}
