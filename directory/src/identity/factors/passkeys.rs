//! Passkeys. The relying party is the sign-in host, and an answer counts only from the very origin that asked: a firm's
//! host beneath the sign-in host can get an assertion from the browser, but not use it. Each must verify its user.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use serde_json::{Value, json};
use uuid::Uuid;
use webauthn_rs::prelude::{
    DiscoverableAuthentication, Passkey, PasskeyRegistration, PublicKeyCredential, RegisterPublicKeyCredential,
    Webauthn, WebauthnBuilder,
};

use super::{ENROLMENT_SECONDS, FactorKind, RecoveryCodes, factors_of, note_enrolment, recovery};
use crate::{
    Directory, Error, Kind, Origin, Result,
    base::fields::Faults,
    identity::{doors::Door, sessions::Authenticated, slips},
    people::accounts::normalise,
    store::{Conn, Json},
};

const CHALLENGE_SECONDS: u32 = 1800;
const MAX_FACTORS: usize = 20;

/// What a page needs in order to ask the browser.
pub struct Ceremony {
    /// The `publicKey` options, with bytes in base64url.
    pub options: Value,
    /// Comes back with the answer.
    pub challenge: String,
}

#[derive(Clone, Copy)]
pub struct PasskeyAnswer<'a> {
    pub door: &'a Door,
    pub challenge: &'a str,
    /// The browser's answer, as JSON.
    pub credential: &'a str,
}

impl Directory {
    /// Browsers take a host name only, and only at or beneath the sign-in host.
    pub fn takes_passkeys(&self, door: &Door) -> bool {
        self.relying_party(door).is_ok()
    }

    /// For whichever passkey the browser offers.
    pub fn ask_for_any_passkey(&self, door: &Door) -> Result<Ceremony> {
        self.ask_for(door, &[])
    }

    /// A name without passkeys gets a made-up one, always the same, so that the answer tells nothing.
    pub async fn ask_for_passkey_of(&self, door: &Door, name: &str) -> Result<Ceremony> {
        let name = normalise(name).replace('\0', " ");
        let known = sql!(
            "SELECT f.credential_id FROM cba_factors f JOIN cba_users u ON u.acc_id = f.acc_id
             WHERE (u.username = $1 OR u.email = $1) AND f.credential_id IS NOT NULL",
            name
        );
        let known: Vec<Vec<u8>> = known.values(&mut self.read().await?).await?;
        let made_up = [self.0.vault.digest("made-up passkey", &name)];
        self.ask_for(door, if known.is_empty() { &made_up } else { &known })
    }

    pub async fn begin_passkey(
        &self,
        who: &Authenticated,
        door: &Door,
        password: &str,
        origin: &Origin,
    ) -> Result<Ceremony> {
        self.check_may_change_factors(who).await?;
        self.confirm_password(who, password, origin).await?;
        let (account, name) = (who.person.id, &who.person.username);
        let known =
            sql!("SELECT credential_id FROM cba_factors WHERE acc_id = $1 AND credential_id IS NOT NULL", account);
        let known = known.values(&mut self.read().await?).await?;
        let begun = self.relying_party(door)?.start_passkey_registration(account, name, name, Some(known));
        let (asked, state) = begun.map_err(Error::internal)?;
        // The crate does not ask that the key be discoverable, which signing in without a name needs.
        let wanted = json!({"residentKey": "preferred", "userVerification": "required"});
        Ok(Ceremony {
            options: with_member(json!(asked.public_key), "authenticatorSelection", wanted),
            challenge: self.write_slip(&enrolling(who, door), ENROLMENT_SECONDS, &state)?,
        })
    }

    /// Gives recovery codes if the account has none.
    pub async fn add_passkey(
        &self,
        who: &Authenticated,
        answer: PasskeyAnswer<'_>,
        name: &str,
        origin: &Origin,
    ) -> Result<Option<RecoveryCodes>> {
        let mut faults = Faults::default();
        let name = faults.optional("name", Some(name), 50);
        faults.finish()?;
        let slip = self.read_slip::<PasskeyRegistration>(&enrolling(who, answer.door), answer.challenge)?;
        let made: RegisterPublicKeyCredential = serde_json::from_str(answer.credential).map_err(|_| not_added())?;
        let passkey = self.relying_party(answer.door)?.finish_passkey_registration(&made, &slip.body);
        let passkey = passkey.map_err(|_| not_added())?;

        let (actor, account) = (who.acting(origin), who.person.id);
        let mut change = self.change(&actor).await?;
        self.require_may_finish_enrolment(&mut change.conn, who).await?;
        if !slip.stub.spend(&mut change.conn).await? {
            return Err(slips::outdated());
        }
        let had = factors_of(&mut change.conn, account).await?;
        if had.total >= MAX_FACTORS {
            return Err(Error::new(Kind::Conflict, "too_many_factors", text!("too-many-factors", max = MAX_FACTORS)));
        }
        let insert = sql!(
            "INSERT INTO cba_factors (factor_id, acc_id, kind, name, credential_id, passkey, created_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT DO NOTHING",
            Uuid::new_v4(),
            account,
            FactorKind::Passkey,
            name,
            passkey.cred_id(),
            Json(&passkey),
            change.now
        );
        if insert.run(&mut change.conn).await? == 0 {
            return Err(not_added());
        }
        let codes = match had.recovery_codes_left {
            0 => Some(recovery::replace(&mut change.conn, account).await?),
            _ => None,
        };
        note_enrolment(&mut change, who, FactorKind::Passkey).await?;
        change.commit().await.map(|()| codes)
    }

    /// Whose passkey the answer claims to be from. Nothing is verified yet.
    pub(crate) async fn passkey_holder(&self, answer: PasskeyAnswer<'_>) -> Result<Option<Uuid>> {
        let Ok(given) = serde_json::from_str::<PublicKeyCredential>(answer.credential) else { return Ok(None) };
        let holder = sql!("SELECT acc_id FROM cba_factors WHERE credential_id = $1", given.raw_id);
        Ok(holder.values(&mut self.read().await?).await?.pop())
    }

    pub(super) async fn use_passkey(&self, conn: &mut Conn, account: Uuid, answer: PasskeyAnswer<'_>) -> Result<bool> {
        let slip = self.read_slip::<DiscoverableAuthentication>(&asking(answer.door), answer.challenge)?;
        let Ok(given) = serde_json::from_str::<PublicKeyCredential>(answer.credential) else { return Ok(false) };
        let stored =
            sql!("SELECT passkey FROM cba_factors WHERE acc_id = $1 AND credential_id = $2", account, given.raw_id);
        let Some(Json(mut passkey)) = stored.values::<Json<Passkey>>(conn).await?.pop() else { return Ok(false) };
        let party = self.relying_party(answer.door)?;
        let Ok(verified) = party.finish_discoverable_authentication_v2(&given, slip.body, &passkey) else {
            return Ok(false);
        };
        if !slip.stub.spend(conn).await? {
            return Ok(false);
        }
        passkey.update_credential(&verified);
        let update = sql!(
            "UPDATE cba_factors SET passkey = $2, last_used_at = $3 WHERE credential_id = $1",
            given.raw_id,
            Json(&passkey),
            self.now()
        );
        Ok(update.run(conn).await? == 1)
    }

    fn ask_for(&self, door: &Door, credentials: &[Vec<u8>]) -> Result<Ceremony> {
        let (asked, state) = self.relying_party(door)?.start_discoverable_authentication().map_err(Error::internal)?;
        let allowed = credentials.iter().map(|id| json!({"type": "public-key", "id": URL_SAFE_NO_PAD.encode(id)}));
        Ok(Ceremony {
            options: with_member(json!(asked.public_key), "allowCredentials", allowed.collect()),
            challenge: self.write_slip(&asking(door), CHALLENGE_SECONDS, &state)?,
        })
    }

    fn relying_party(&self, door: &Door) -> Result<Webauthn> {
        // Checked here, since the crate would log an error for each page.
        let is_within = |id: &&str| door.url.domain().is_some_and(|own| own == *id || own.ends_with(&format!(".{id}")));
        let unusable = || Error::new(Kind::Conflict, "passkeys_unavailable", text!("passkeys-unavailable"));
        let id = self.hosts().sign_in_name().filter(is_within).ok_or_else(unusable)?;
        WebauthnBuilder::new(id, &door.url).and_then(WebauthnBuilder::build).map_err(Error::internal)
    }
}

fn asking(door: &Door) -> String {
    format!("passkey at {}", door.origin())
}

fn enrolling(who: &Authenticated, door: &Door) -> String {
    format!("new passkey of {} at {}", who.session_id, door.origin())
}

fn with_member(mut options: Value, name: &str, value: Value) -> Value {
    if let Some(members) = options.as_object_mut() {
        members.insert(name.to_owned(), value);
    }
    options
}

fn not_added() -> Error {
    Error::invalid("credential", text!("passkey-not-added"))
}
