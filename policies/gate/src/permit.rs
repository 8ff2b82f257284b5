//! The proof that a request may be forwarded, with the identity that its firm's service receives.

use std::sync::Arc;

use cba_directory::{
    Error, Result, Time,
    live::{LiveFirm, Principal},
    people::firms::IdentityFact,
};
use cba_policy_sdk::SubjectKind;
use http::{HeaderName, HeaderValue};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use quick_cache::Weighter;
use serde_json::{Value, json};

use super::{Caller, Gate, decide::Bytes};

const CONTEXT_SECONDS: i64 = 300;
/// Leaves a context a minute to reach the service and be checked there.
pub const RENEW_AFTER_SECONDS: i64 = 240;
/// Keeps a request's headers under the 8 KiB that Tomcat and nginx accept by default.
const MAX_INLINE_OBLIGATION_BYTES: usize = 2048;
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');

/// By caller, capability and obligations. Many decisions share one context, so a new decision need not sign.
pub(super) type Cache = quick_cache::sync::Cache<Key, Permit, Bytes>;
type Key = (u64, String, Option<Arc<str>>);

pub(super) fn cache() -> Cache {
    Cache::with_weighter(32 << 10, 64 << 20, Bytes)
}

impl Weighter<Key, Permit> for Bytes {
    fn weight(&self, _: &Key, permit: &Permit) -> u64 {
        (1536 + permit.obligations().map_or(0, str::len)) as u64
    }
}

/// Only the gate makes one, and only when every policy has allowed the request.
#[derive(Clone)]
pub struct Permit(Arc<Identity>);

struct Identity {
    firm: Arc<LiveFirm>,
    headers: Vec<(HeaderName, HeaderValue)>,
    obligations: Option<Arc<str>>,
    signed_at: i64,
}

impl Permit {
    /// The one firm that the request may go to.
    pub fn firm(&self) -> &Arc<LiveFirm> {
        &self.0.firm
    }

    /// `X-CBA-Context`, its plain companions, and the firm's `identityHeaders`.
    pub fn headers(&self) -> &[(HeaderName, HeaderValue)] {
        &self.0.headers
    }

    /// As JSON. A stream whose obligations have changed is no longer the stream that was allowed.
    pub fn obligations(&self) -> Option<&str> {
        self.0.obligations.as_deref()
    }

    pub(super) fn is_young(&self, now: Time) -> bool {
        (0..RENEW_AFTER_SECONDS).contains(&(now.seconds() - self.signed_at()))
    }

    pub(super) fn signed_at(&self) -> i64 {
        self.0.signed_at
    }
}

impl Gate {
    pub(super) async fn permit(
        &self,
        caller: &Caller,
        capability: &str,
        obligations: Option<Value>,
        now: Time,
    ) -> Result<Permit> {
        let text = obligations.as_ref().map(|obligations| Arc::<str>::from(obligations.to_string()));
        let key = (caller.identity_id, capability.to_owned(), text.clone());
        if let Some(permit) = self.permits.get(&key).filter(|permit| permit.is_young(now)) {
            return Ok(permit);
        }
        let (subject, firm) = (&caller.principal.subject, &caller.principal.firm);
        let obligations = match text.clone().filter(|text| text.len() > MAX_INLINE_OBLIGATION_BYTES) {
            Some(large) => Some(self.reference_to(firm.record.id, large, now).await?),
            None => obligations,
        };
        let proof = caller.principal.authentication.as_ref();
        let mut claims = json!({
            "sub": subject.id, "subjectKind": subject.kind, "username": subject.username, "roleType": subject.role_type,
            "firmId": firm.record.id, "firmName": firm.record.name, "korid": subject.korid, "profileId": subject.profile_id,
            "roles": Some(caller.principal.role_keys(now)).filter(|roles| roles.concat().len() <= 256),
            "amr": proof.map(|proof| &proof.methods), "auth_time": proof.map(|proof| proof.at),
            "secondFactorAt": proof.and_then(|proof| proof.second_factor_at),
            "capability": capability, "obligations": obligations, "exp": now.seconds() + CONTEXT_SECONDS,
        });
        claims.as_object_mut().into_iter().for_each(|claims| claims.retain(|_, value| !value.is_null()));

        let values = [
            ("x-cba-context", Some(self.directory.sign_context(firm.record.id, &claims)?)),
            ("x-cba-user", Some(subject.id.clone())),
            ("x-cba-username", Some(utf8_percent_encode(&subject.username, RESERVED).to_string())),
            ("x-cba-firm", Some(firm.record.id.to_string())),
            ("x-cba-korid", subject.korid.map(|korid| korid.to_string())),
            ("x-cba-profile", subject.profile_id.map(|profile| profile.to_string())),
        ];
        // In one piece of memory, since every request reads them all.
        let mut joined =
            bytes::Bytes::from(values.iter().filter_map(|(_, value)| value.as_deref()).collect::<Vec<_>>().concat());
        let mut headers = Vec::with_capacity(values.len());
        for (name, value) in values.into_iter().filter_map(|(name, value)| Some((name, value?))) {
            let value = HeaderValue::from_maybe_shared(joined.split_to(value.len())).map_err(Error::internal)?;
            headers.push((HeaderName::from_static(name), value));
        }
        headers.extend(identity_headers(&caller.principal)?);
        let permit =
            Permit(Arc::new(Identity { firm: firm.clone(), headers, obligations: text, signed_at: now.seconds() }));
        self.permits.insert(key, permit.clone());
        Ok(permit)
    }

    /// It stands in the place of the obligations, so a service that does not know it cannot take it for none.
    async fn reference_to(&self, firm_id: i64, obligations: Arc<str>, now: Time) -> Result<Value> {
        let directory = self.directory.clone();
        let store = async move {
            directory.store_obligations(firm_id, &obligations, now.plus_seconds(2 * CONTEXT_SECONDS)).await
        };
        Ok(json!({"ref": format!("/api/auth/obligations/{}", self.home.spawn(store).await??)}))
    }
}

/// A fact that the subject lacks sends no header.
fn identity_headers(Principal { firm, subject, email, .. }: &Principal) -> Result<Vec<(HeaderName, HeaderValue)>> {
    let mut headers = Vec::new();
    for (name, fact) in firm.record.identity_headers.iter() {
        let value = match fact {
            // A key's name is free text, and must not pass for an account's.
            IdentityFact::Username if subject.kind == SubjectKind::ServiceKey => {
                Some(format!("key:{}", subject.username))
            }
            IdentityFact::Username => Some(subject.username.clone()),
            IdentityFact::Id => Some(subject.id.clone()),
            IdentityFact::Email => email.clone().filter(|email| !email.is_empty()),
            IdentityFact::Korid => subject.korid.map(|korid| korid.to_string()),
        };
        if let Some(value) = value {
            let name = HeaderName::try_from(name).map_err(Error::internal)?;
            headers.push((name, HeaderValue::from_bytes(value.as_bytes()).map_err(Error::internal)?));
        }
    }
    Ok(headers)
}
