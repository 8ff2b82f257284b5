//! Verifies `X-CBA-Context`. The plain `X-CBA-*` headers are ignored: anyone who reaches this port could send them.

use std::time::{Duration, Instant};

use axum::{
    extract::FromRequestParts,
    http::{StatusCode, request::Parts},
};
use jsonwebtoken::{Algorithm, DecodingKey, Validation, jwk::JwkSet};
use serde::{Deserialize, de::DeserializeOwned};
use tokio::sync::Mutex;

use crate::{Service, failure::Failure, obligations::Obligations};

const UNTRUSTED: Failure = Failure(StatusCode::UNAUTHORIZED, "X-CBA-Context is missing or not valid for this firm");
const NO_GATEWAY: Failure = Failure(StatusCode::SERVICE_UNAVAILABLE, "The gateway did not answer");
/// Made-up key ids must not turn into a stream of requests to the gateway.
const REFETCH_AFTER: Duration = Duration::from_secs(1);
/// A key that has left the JWKS stops being trusted within this time.
const KEYS_LAST: Duration = Duration::from_secs(300);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Context {
    pub username: String,
    pub firm_id: i64,
    pub firm_name: String,
    pub korid: Option<i64>,
    #[serde(default)]
    pub roles: Vec<String>,
    pub obligations: Option<Obligations>,
}

impl FromRequestParts<Service> for Context {
    type Rejection = Failure;

    async fn from_request_parts(request: &mut Parts, service: &Service) -> Result<Self, Failure> {
        let token = request.headers.get("x-cba-context").and_then(|token| token.to_str().ok()).ok_or(UNTRUSTED)?;
        service.verifier.verify(token).await
    }
}

pub(crate) struct Verifier {
    gateway: String,
    http: reqwest::Client,
    validation: Validation,
    keys: Mutex<Option<(JwkSet, Instant)>>,
}

impl Verifier {
    pub fn new(firm_id: i64, gateway: &str) -> reqwest::Result<Self> {
        let mut validation = Validation::new(Algorithm::ES256);
        validation.set_audience(&[format!("firm:{firm_id}")]);
        // Otherwise a token without an audience would pass.
        validation.set_required_spec_claims(&["aud", "exp"]);
        validation.leeway = 5;
        let http = reqwest::Client::builder().no_proxy().timeout(Duration::from_secs(10)).build()?;
        Ok(Self { gateway: gateway.trim_end_matches('/').into(), http, validation, keys: Mutex::default() })
    }

    async fn verify(&self, token: &str) -> Result<Context, Failure> {
        let key_id = jsonwebtoken::decode_header(token).ok().and_then(|header| header.kid).ok_or(UNTRUSTED)?;
        let key = self.key(&key_id).await?;
        let mut context: Context = jsonwebtoken::decode(token, &key, &self.validation).map_err(|_| UNTRUSTED)?.claims;
        if let Some(Obligations::Ref(path)) = &context.obligations {
            context.obligations = Some(self.fetch(path, Some(token)).await?);
        }
        Ok(context)
    }

    async fn key(&self, id: &str) -> Result<DecodingKey, Failure> {
        let mut keys = self.keys.lock().await;
        let is_current = |(set, fetched): &(JwkSet, Instant)| {
            fetched.elapsed() < if set.find(id).is_some() { KEYS_LAST } else { REFETCH_AFTER }
        };
        if !keys.as_ref().is_some_and(is_current) {
            *keys = Some((self.fetch("/.well-known/jwks.json", None).await?, Instant::now()));
        }
        keys.as_ref().and_then(|(set, _)| DecodingKey::from_jwk(set.find(id)?).ok()).ok_or(UNTRUSTED)
    }

    async fn fetch<T: DeserializeOwned>(&self, path: &str, bearer: Option<&str>) -> Result<T, Failure> {
        let mut request = self.http.get(format!("{}{path}", self.gateway));
        if let Some(bearer) = bearer {
            request = request.bearer_auth(bearer);
        }
        let answer = async { request.send().await?.error_for_status()?.json().await };
        answer.await.map_err(|_| NO_GATEWAY)
    }
}
