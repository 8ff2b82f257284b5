//! The steps of a sign-in that only the pages take: a factor after the password, and a passkey on its own.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::{
    lockout::{Credentials, lock_account, wrong_passkey},
    require_standing,
};
use crate::{
    Directory, Error, Kind, Origin, Result,
    base::secrets::sha256_hex,
    identity::{
        factors::{self, FactorKind, PasskeyAnswer, Proof},
        sessions::{Methods, SignedIn, Way},
        slips::{self, Slip},
    },
    people::accounts,
};

const PURPOSE: &str = "right password";
const TICKET_SECONDS: u32 = 600;

pub struct SecondStep {
    /// Stands for the right password, so that a page need not carry that.
    pub ticket: String,
    pub username: String,
    pub methods: Vec<FactorKind>,
}

#[derive(Serialize, Deserialize)]
struct Ticket {
    account: Uuid,
    /// A digest of the stored hash, so that a new password voids the ticket.
    password: String,
}

impl SecondStep {
    pub fn refusal() -> Error {
        Error::new(Kind::Unauthenticated, "second_factor_required", text!("second-factor-required"))
    }
}

impl Directory {
    pub(super) fn second_step_for(&self, account: Credentials, methods: Vec<FactorKind>) -> Result<SecondStep> {
        let ticket = Ticket { account: account.id, password: sha256_hex(&account.password_hash) };
        Ok(SecondStep {
            ticket: self.write_slip(PURPOSE, TICKET_SECONDS, &ticket)?,
            username: account.username,
            methods,
        })
    }

    /// For asking again after a wrong code.
    pub async fn second_step(&self, ticket: &str) -> Result<SecondStep> {
        let Slip::<Ticket> { body, stub } = self.read_slip(PURPOSE, ticket)?;
        let conn = &mut self.read().await?;
        stub.require_unspent(conn).await?;
        let username = accounts::person(conn, body.account).await?.username;
        Ok(SecondStep { ticket: ticket.to_owned(), username, methods: factors::kinds_of(conn, body.account).await? })
    }

    pub async fn finish_login(&self, ticket: &str, proof: Proof<'_>, origin: &Origin) -> Result<SignedIn> {
        let Slip::<Ticket> { body, stub } = self.read_slip(PURPOSE, ticket)?;
        require_given(proof)?;
        let finish = async {
            self.require_heard(Some(body.account), origin).await?;
            let mut conn = self.write().await?;
            let account = lock_account(&mut conn, body.account).await?;
            stub.require_unspent(&mut conn).await?;
            if sha256_hex(&account.password_hash) != body.password {
                return Err(slips::outdated());
            }
            require_standing(account.status)?;
            let proved = self.settle_proof(&mut conn, account.id, proof, origin).await?;
            if proved.is_ok() {
                stub.spend(&mut conn).await?;
            }
            let way = proved.map(|factor| Way::with_factor(Methods::PASSWORD.and(factor), self.now()));
            self.conclude(conn, account.id, way, origin).await
        };
        self.attempt(origin, finish).await
    }

    /// A passkey verifies its user, so it is both factors.
    pub async fn login_by_passkey(&self, answer: PasskeyAnswer<'_>, origin: &Origin) -> Result<SignedIn> {
        let sign_in = async {
            let holder = self.passkey_holder(answer).await?;
            self.require_heard(holder, origin).await?;
            let mut conn = self.write().await?;
            let Some(id) = holder else { return self.turn_away(conn, None, wrong_passkey(), origin).await };
            let status = lock_account(&mut conn, id).await?.status;
            let proved = self.settle_proof(&mut conn, id, Proof::Passkey(answer), origin).await?;
            let way =
                proved.and_then(|methods| require_standing(status).map(|()| Way::with_factor(methods, self.now())));
            self.conclude(conn, id, way, origin).await
        };
        self.attempt(origin, sign_in).await
    }
}

/// An empty code is no guess, and does not count towards the lock.
pub(super) fn require_given(proof: Proof<'_>) -> Result<()> {
    match proof {
        Proof::Code(code) if code.trim().is_empty() => Err(Error::invalid("code", text!("required"))),
        _ => Ok(()),
    }
}
