//! A provider that says whatever a test tells it to, and a browser's trips to it.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard},
};

use aws_lc_rs::signature::{ECDSA_P256_SHA256_FIXED_SIGNING, EcdsaKeyPair, KeyPair};
use axum::{
    Form, Json, Router,
    routing::{get, post},
};
use base64::{
    Engine as _,
    engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD},
};
use cba_directory::{Clock, sha256_hex};
use http::{HeaderMap, StatusCode};
use jsonwebtoken::{Algorithm, EncodingKey, Header};
use tokio::net::TcpListener;
use url::Url;

use crate::{harness::*, hosts::Profile};

pub const CLIENT: &str = "gateway";
/// It has characters that Basic credentials must encode.
pub const SECRET: &str = "client:secret+1";

pub struct Key {
    id: String,
    pair: EcdsaKeyPair,
}

impl Key {
    pub fn new(id: &str) -> Self {
        Self { id: id.to_owned(), pair: EcdsaKeyPair::generate(&ECDSA_P256_SHA256_FIXED_SIGNING).unwrap() }
    }

    pub fn sign(&self, claims: &Value) -> String {
        let header = Header { kid: Some(self.id.clone()), ..Header::new(Algorithm::ES256) };
        jsonwebtoken::encode(&header, claims, &EncodingKey::from_ec_der(self.pair.to_pkcs8v1().unwrap().as_ref()))
            .unwrap()
    }

    fn jwk(&self) -> Value {
        let (x, y) = self.pair.public_key().as_ref()[1..].split_at(32);
        json!({ "kty": "EC", "crv": "P-256", "kid": self.id, "x": URL_SAFE_NO_PAD.encode(x), "y": URL_SAFE_NO_PAD.encode(y) })
    }
}

pub struct State {
    pub key: Key,
    pub discovery: Value,
    pub user_info: Value,
    pub is_silent: bool,
    pub requests_held: usize,
    pub key_fetches: usize,
    /// By code: the PKCE challenge, and the ID token.
    issued: HashMap<String, (String, String)>,
}

#[derive(Clone)]
pub struct Mock {
    pub issuer: String,
    /// The gateway's record of it, once it is registered.
    pub record: Value,
    sign_in: String,
    clock: Clock,
    state: Arc<Mutex<State>>,
}

/// `changes` replace fields, and `null` removes one.
pub fn changed(mut base: Value, changes: &Value) -> Value {
    let fields = base.as_object_mut().unwrap();
    fields.extend(changes.as_object().unwrap().clone());
    fields.retain(|_, value| !value.is_null());
    base
}

/// The claims of the person `{name}@example.com`.
pub fn person(name: &str) -> Value {
    json!({ "sub": format!("id-of-{name}"), "email": format!("{name}@example.com"), "email_verified": true })
}

impl Mock {
    pub async fn start(world: &World) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let issuer = format!("http://{}", listener.local_addr().unwrap());
        let discovery = json!({
            "issuer": issuer, "authorization_endpoint": format!("{issuer}/authorize"), "jwks_uri": format!("{issuer}/keys"),
            "token_endpoint": format!("{issuer}/token"), "userinfo_endpoint": format!("{issuer}/userinfo"),
        });
        let (user_info, is_silent, requests_held, key_fetches, issued) = Default::default();
        let state =
            State { key: Key::new("first"), discovery, user_info, is_silent, requests_held, key_fetches, issued };
        let sign_in = world.node.gateway().directory().hosts().sign_in_url().to_owned();
        let mock =
            Self { issuer, record: Value::Null, sign_in, clock: world.clock.clone(), state: Arc::new(state.into()) };
        let [discovery, keys, token, user_info] = [(); 4].map(|()| mock.clone());
        let router = Router::new()
            .route("/.well-known/openid-configuration", get(async move || Json(discovery.discovery().await)))
            .route("/keys", get(async move || Json(keys.keys())))
            .route("/userinfo", get(async move || Json(user_info.state().user_info.clone())))
            .route(
                "/token",
                post(async move |headers: HeaderMap, Form(form): Form<HashMap<String, String>>| {
                    token.redeem(headers, form).await
                }),
            );
        Upstream::on(listener, router);
        mock
    }

    /// The group's provider, for addresses at `example.com` unless `fields` say otherwise.
    pub async fn of_group(world: &World, group: i64, fields: Value) -> Self {
        let mock = Self::start(world).await;
        let record = world.admin.post("/v1/identity-providers", mock.new_record(group, &fields)).await.expect(201).json;
        Self { record, ..mock }
    }

    pub fn new_record(&self, group: i64, fields: &Value) -> Value {
        let usual = json!({
            "name": "Head office", "groupId": group, "issuer": self.issuer, "clientId": CLIENT, "clientSecret": SECRET,
            "emailDomains": ["example.com"],
        });
        changed(usual, fields)
    }

    pub fn id(&self) -> &str {
        self.record["id"].as_str().unwrap()
    }

    pub fn path(&self) -> String {
        format!("/v1/identity-providers/{}", self.id())
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    async fn keep_any_silence(&self) {
        if self.state().is_silent {
            self.state().requests_held += 1;
            std::future::pending::<()>().await;
        }
    }

    async fn discovery(&self) -> Value {
        self.keep_any_silence().await;
        self.state().discovery.clone()
    }

    fn keys(&self) -> Value {
        let mut state = self.state();
        state.key_fetches += 1;
        json!({ "keys": [{ "kty": "OKP", "crv": "X25519", "use": "enc" }, state.key.jwk()] })
    }

    /// Takes the secret in the one way that its discovery document offers, and no second.
    async fn redeem(&self, headers: HeaderMap, form: HashMap<String, String>) -> (StatusCode, Json<Value>) {
        self.keep_any_silence().await;
        let mut state = self.state();
        let basic = format!("Basic {}", STANDARD.encode("gateway:client%3Asecret%2B1"));
        let given = (
            headers.get("authorization").map(|value| value.to_str().unwrap()),
            form.get("client_secret").map(String::as_str),
        );
        let wanted = match state.discovery["token_endpoint_auth_methods_supported"].is_null() {
            true => (Some(basic.as_str()), None),
            false => (None, Some(SECRET)),
        };
        let challenge = URL_SAFE_NO_PAD.encode(hex::decode(sha256_hex(&form["code_verifier"])).unwrap());
        match state.issued.remove(&form["code"]) {
            _ if given != wanted => (StatusCode::UNAUTHORIZED, Json(json!({ "error": "invalid_client" }))),
            Some((asked, token)) if asked == challenge => {
                (StatusCode::OK, Json(json!({ "id_token": token, "access_token": "a" })))
            }
            _ => (StatusCode::BAD_REQUEST, Json(json!({ "error": "invalid_grant" }))),
        }
    }

    /// A token's usual claims, with `changes`.
    pub fn claims(&self, changes: &Value) -> Value {
        let now = self.clock.now().seconds();
        changed(json!({ "iss": self.issuer, "aud": CLIENT, "iat": now, "exp": now + 300 }), changes)
    }

    pub fn sign(&self, claims: &Value) -> String {
        self.state().key.sign(claims)
    }

    /// Plays the provider's own page for the redirect `departure`, and gives the address that it sends the browser to.
    pub fn answer_with(&self, departure: &Answer, changes: &Value, sign: impl FnOnce(&Value) -> String) -> String {
        let url = Url::parse(&departure.clone().expect(303).header("location")).unwrap();
        assert!(url.as_str().starts_with(&format!("{}/authorize?", self.issuer)), "{url}");
        let asked: HashMap<_, _> = url.query_pairs().into_owned().collect();
        let token = sign(&changed(self.claims(&json!({ "nonce": asked["nonce"] })), changes));
        let code = uuid::Uuid::new_v4().to_string();
        self.state().issued.insert(code.clone(), (asked["code_challenge"].clone(), token));
        Url::parse_with_params(&asked["redirect_uri"], [("code", &code), ("state", &asked["state"])]).unwrap().into()
    }

    pub fn answer(&self, departure: &Answer, changes: &Value) -> String {
        self.answer_with(departure, changes, |claims| self.sign(claims))
    }

    /// Types an address of the provider's first domain into the sign-in page.
    pub async fn depart(&self, browser: &mut Profile) -> Answer {
        let address = format!("anyone@{}", self.record["emailDomains"][0].as_str().unwrap());
        browser.on(&self.sign_in).submit("/auth/sso", &[("email", &address)]).await
    }

    /// A new browser that has been to the provider and back, and the page that it ends on.
    pub async fn sign_in(&self, gateway: &Api, claims: &Value) -> (Profile, Answer) {
        let mut browser = Profile::of(gateway);
        let back = self.answer(&self.depart(&mut browser).await, claims);
        let page = browser.go(&back).await;
        (browser, page)
    }

    /// The cookie `cba_{name}` of the sign-in host.
    pub fn token(&self, browser: &mut Profile, name: &str) -> Option<String> {
        browser.on(&self.sign_in).cookies.get(&format!("cba_{name}")).cloned()
    }

    /// Signs in with the password, and links the account to the identity in `claims`.
    pub async fn link(&self, gateway: &Api, username: &str, claims: &Value) -> Answer {
        let mut browser = Profile::of(gateway);
        let pages = browser.on(&self.sign_in);
        pages.submit("/auth/login", &[("username", username), ("password", PASSWORD)]).await.expect(303);
        let departure = pages.submit(&format!("/auth/company/{}/link", self.id()), &[("password", PASSWORD)]).await;
        browser.go(&self.answer(&departure, claims)).await
    }

    /// Links the account, and gives the admin listener in a session from this provider.
    pub async fn as_admin(&self, world: &World, user: &User) -> Api {
        self.link(&world.public, &user.username, &person(&user.username)).await.shows("Your account is linked");
        let (mut browser, _) = self.sign_in(&world.public, &person(&user.username)).await;
        world.node.admin.bearer(&self.token(&mut browser, "cluster").unwrap())
    }
}
