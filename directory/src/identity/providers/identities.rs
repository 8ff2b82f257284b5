//! Which account an identity at a provider belongs to. An identity is the provider, its issuer and the subject.

use serde_json::json;
use uuid::Uuid;

use super::{Provider, claims::Vouched, domain_of, logout::end_sessions};
use crate::{
    Actor, Directory, Error, Kind, Origin, Result, Time,
    changes::{Change, audit::Entry},
    identity::{
        sessions::{Authenticated, Methods, SignedIn, Way},
        signin::require_standing,
    },
    people::{
        accounts::{self, Person, RoleType, Status, require_editable, sign_out::Ending},
        groups::ALL_GROUP,
    },
    store::Conn,
};

pub enum Recognised {
    Linked(Person),
    /// By a verified address.
    Linkable(Person),
    /// The provider may make an account for them.
    Newcomer,
}

/// A provider of one of an account's groups.
#[derive(Clone, Debug, sqlx::FromRow)]
pub struct OwnProvider {
    pub id: Uuid,
    pub name: String,
    pub required: bool,
    pub trust_second_factor: bool,
    pub linked_at: Option<Time>,
}

const OF_ACCOUNT: &str = "SELECT p.provider_id AS id, p.name, p.required, p.trust_second_factor, i.linked_at
    FROM cba_identity_providers p JOIN cba_memberships m ON m.group_id = p.group_id
    LEFT JOIN cba_identities i ON i.provider_id = p.provider_id AND i.acc_id = m.acc_id WHERE m.acc_id = $1";

impl Directory {
    /// A provider's session knows of that provider alone, and a CSA has none.
    pub async fn own_providers(&self, who: &Authenticated) -> Result<Vec<OwnProvider>> {
        if who.person.role_type == RoleType::Csa {
            return Ok(Vec::new());
        }
        let own = sql!(OF_ACCOUNT, who.person.id).filter("p.provider_id = ?", who.way.provider_id);
        own.then(" ORDER BY p.name").all(&mut self.read().await?).await
    }

    pub async fn providers_of_account(&self, actor: &Actor, id: Uuid) -> Result<Vec<OwnProvider>> {
        self.account(actor, id).await?;
        let visible = actor.restrict_groups(sql!(OF_ACCOUNT, id), "p.group_id");
        visible.then(" ORDER BY p.name").all(&mut self.read().await?).await
    }

    pub async fn unlink_own_identity(&self, who: &Authenticated, provider: Uuid, origin: &Origin) -> Result<()> {
        self.check_may_change_factors(who).await?;
        let actor = who.actor(origin)?;
        let mut change = self.change(&actor).await?;
        self.unlink_identity(&mut change, who.person.id, provider).await?;
        change.commit().await
    }

    /// For an address that has passed to someone else, or a person who was made anew at the provider.
    pub async fn unlink_identities(&self, actor: &Actor, id: Uuid) -> Result<()> {
        let mut change = self.change(actor).await?;
        require_editable(actor, &self.account(actor, id).await?)?;
        let linked = sql!("SELECT provider_id FROM cba_identities WHERE acc_id = $1", id);
        for provider in linked.values::<Uuid>(&mut change.conn).await? {
            self.unlink_identity(&mut change, id, provider).await?;
        }
        change.commit().await
    }

    pub(super) async fn sign_in_as(&self, provider: &Provider, vouched: &Vouched, origin: &Origin) -> Result<SignedIn> {
        let recognised = recognise(&mut self.read().await?, provider, vouched).await?;
        if matches!(recognised, Recognised::Newcomer) {
            self.create_vouched_account(provider, vouched, origin).await?;
        }
        if !matches!(recognised, Recognised::Linked(_)) {
            self.link_by_address(provider, vouched, origin).await?;
        }

        let mut conn = self.write().await?;
        // Both rows stay locked, so an unlinking or a deactivation comes wholly before this session or ends it.
        let holder = sql!(
            "UPDATE cba_identities SET linked_at = linked_at WHERE provider_id = $1 AND issuer = $2 AND subject = $3
             RETURNING acc_id",
            provider.id,
            provider.issuer,
            vouched.subject
        );
        let account: Uuid = holder.values(&mut conn).await?.pop().ok_or_else(not_linked)?;
        let status = sql!("UPDATE cba_users SET status = status WHERE acc_id = $1 RETURNING status", account);
        require_standing(status.value::<Status>(&mut conn).await?)?;
        // Without `auth_time`, the factor is taken to be as old as the provider was told that it may be.
        let oldest = self.now().plus_seconds(-i64::from(self.settings().tokens.provider_session_seconds));
        let has_factor = provider.trust_second_factor && vouched.gave_second_factor;
        let second_factor_at = has_factor.then(|| vouched.authenticated_at.unwrap_or(oldest));
        let way = Way { methods: Methods::PROVIDER, second_factor_at, provider_id: Some(provider.id) };
        let session = self.open_session(&mut conn, account, way, origin).await?;
        let note = sql!(
            "UPDATE cba_sessions SET provider_subject = $2, provider_sid = $3 WHERE session_id = $1",
            session.id,
            vouched.subject,
            vouched.session
        );
        note.run(&mut conn).await?;
        self.let_in(conn, session, origin).await
    }

    async fn link_by_address(&self, provider: &Provider, vouched: &Vouched, origin: &Origin) -> Result<()> {
        let actor = Actor { origin: origin.clone(), ..Actor::system() };
        let mut change = self.change(&actor).await?;
        match recognise(&mut change.conn, provider, vouched).await? {
            Recognised::Linkable(person) => link(&mut change, &person, provider, vouched).await?,
            // By another tab.
            Recognised::Linked(_) => {}
            Recognised::Newcomer => return Err(not_linked()),
        }
        change.commit().await
    }

    pub(super) async fn link_own(
        &self,
        who: &Authenticated,
        provider: &Provider,
        vouched: &Vouched,
        origin: &Origin,
    ) -> Result<()> {
        let actor = who.actor(origin)?;
        let mut change = self.change(&actor).await?;
        self.require_may_link(&mut change.conn, who, provider).await?;
        match linked_account(&mut change.conn, provider, vouched).await? {
            Some(account) if account == who.person.id => return Ok(()),
            Some(_) => return Err(Error::new(Kind::Forbidden, "identity_taken", text!("identity-taken"))),
            None => {}
        }
        self.unlink_identity(&mut change, who.person.id, provider.id).await?;
        link(&mut change, &who.person, provider, vouched).await?;
        change.commit().await
    }

    pub(super) async fn require_may_link(
        &self,
        conn: &mut Conn,
        who: &Authenticated,
        provider: &Provider,
    ) -> Result<()> {
        who.require_no_provider()?;
        who.require_complete()?;
        require_admissible(conn, &who.person, provider).await
    }

    /// Does nothing where there is no link.
    async fn unlink_identity(&self, change: &mut Change<'_>, account: Uuid, provider: Uuid) -> Result<()> {
        let unlink = sql!("DELETE FROM cba_identities WHERE acc_id = $1 AND provider_id = $2", account, provider);
        if unlink.run(&mut change.conn).await? > 0 {
            end_sessions(change, provider, |all| all.push(" AND acc_id = ?", account), Ending::Revoked).await?;
            let provider = self.stored_provider(&mut change.conn, provider).await?;
            let person = accounts::person(&mut change.conn, account).await?;
            change.audit(entry("IDENTITY_UNLINKED", &person, &provider));
        }
        Ok(())
    }
}

/// An account that may not be linked gets the same refusal as none, so a provider learns nothing of other customers.
pub(super) async fn recognise(conn: &mut Conn, provider: &Provider, vouched: &Vouched) -> Result<Recognised> {
    if let Some(account) = linked_account(conn, provider, vouched).await? {
        let person = accounts::person(conn, account).await?;
        return require_admissible(conn, &person, provider).await.map(|()| Recognised::Linked(person));
    }
    let unverified = || Error::new(Kind::Forbidden, "address_not_verified", text!("address-not-verified"));
    let email = vouched.email.as_ref().filter(|_| vouched.is_verified).ok_or_else(unverified)?;
    if !domain_of(email).is_some_and(|domain| provider.email_domains.contains(&domain)) {
        return Err(Error::new(Kind::Forbidden, "address_not_allowed", text!("address-not-allowed")));
    }
    let Some(person) = sql!(accounts::SELECT).push(" AND email = ?", email).optional::<Person>(conn).await? else {
        return if provider.create_accounts { Ok(Recognised::Newcomer) } else { Err(not_linked()) };
    };
    // Inactive groups count, since they may come back.
    let groups =
        sql!("SELECT group_id FROM cba_user_groups WHERE acc_id = $1 AND group_id <> $2", person.id, ALL_GROUP);
    let is_theirs_alone = groups.values::<i64>(conn).await? == [provider.group_id];
    let other_link =
        sql!("SELECT 1 FROM cba_identities WHERE acc_id = $1 AND provider_id = $2", person.id, provider.id);
    if person.role_type != RoleType::User || !is_theirs_alone || other_link.exists(conn).await? {
        return Err(not_linked());
    }
    require_admissible(conn, &person, provider).await.map(|()| Recognised::Linkable(person))
}

async fn require_admissible(conn: &mut Conn, person: &Person, provider: &Provider) -> Result<()> {
    require_standing(person.status)?;
    let member =
        sql!("SELECT 1 FROM cba_memberships WHERE acc_id = $1 AND group_id = $2", person.id, provider.group_id);
    if person.role_type == RoleType::Csa || !member.exists(conn).await? {
        return Err(Error::new(Kind::Forbidden, "provider_not_allowed", text!("provider-not-allowed")));
    }
    Ok(())
}

pub(super) async fn linked_account(conn: &mut Conn, provider: &Provider, vouched: &Vouched) -> Result<Option<Uuid>> {
    let linked = sql!(
        "SELECT acc_id FROM cba_identities WHERE provider_id = $1 AND issuer = $2 AND subject = $3",
        provider.id,
        provider.issuer,
        vouched.subject
    );
    Ok(linked.values(conn).await?.pop())
}

async fn link(change: &mut Change<'_>, person: &Person, provider: &Provider, vouched: &Vouched) -> Result<()> {
    // The provider may have been pointed elsewhere while it was being asked.
    let insert = sql!(
        "INSERT INTO cba_identities (provider_id, issuer, subject, acc_id, linked_at)
         SELECT provider_id, issuer, $4, $5, $6 FROM cba_identity_providers
         WHERE provider_id = $1 AND issuer = $2 AND client_id = $3",
        provider.id,
        provider.issuer,
        provider.client_id,
        vouched.subject,
        person.id,
        change.now
    );
    if insert.run(&mut change.conn).await? == 0 {
        return Err(not_linked());
    }
    change.audit(entry("IDENTITY_LINKED", person, provider));
    Ok(())
}

fn entry(action: &'static str, person: &Person, provider: &Provider) -> Entry {
    Entry::on_user(action, person.id, &person.username)
        .group(provider.group_id)
        .after(json!({"provider": provider.name}))
}

pub(super) fn not_linked() -> Error {
    Error::new(Kind::Forbidden, "account_not_linked", text!("account-not-linked"))
}
