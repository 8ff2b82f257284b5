//! An authenticator app, played by `oathtool`.

use std::process::Command;

use crate::harness::*;

pub struct App {
    pub secret: String,
    pub recovery_codes: Vec<String>,
}

impl App {
    pub fn with(secret: &str) -> Self {
        Self { secret: secret.replace(' ', ""), recovery_codes: Vec::new() }
    }

    /// `api` has a cluster token.
    pub async fn enrol(world: &World, api: &Api, password: &str) -> Self {
        let begun = api.post("/api/auth/totp", json!({ "password": password })).await.expect(200);
        let app = Self::with(&begun.string("/secret"));
        let confirmed = api.post("/api/auth/totp/confirm", json!({ "code": app.code(world, 0) })).await.expect(200);
        Self { recovery_codes: serde_json::from_value(confirmed["recoveryCodes"].clone()).unwrap(), ..app }
    }

    /// What it shows `steps` of 30 s from the gateway's time.
    pub fn code(&self, world: &World, steps: i64) -> String {
        self.code_at(world.clock.now().seconds() + 30 * steps)
    }

    pub fn code_at(&self, second: i64) -> String {
        let shown =
            Command::new("oathtool").args(["--totp", "-b", "--now", &format!("@{second}"), &self.secret]).output();
        let shown = shown.expect("oathtool is missing; `make test` installs it");
        assert!(shown.status.success(), "{shown:?}");
        String::from_utf8(shown.stdout).unwrap().trim().to_owned()
    }

    /// Waits, on the test's clock, for a code that has not been used.
    pub fn next_code(&self, world: &World) -> String {
        world.advance(30);
        self.code(world, 0)
    }

    /// Six digits that are right in none of the steps that the gateway takes.
    pub fn wrong_code(&self, world: &World) -> String {
        let right = [-1, 0, 1].map(|steps| self.code(world, steps));
        (0..4).map(|digit| digit.to_string().repeat(6)).find(|code| !right.contains(code)).unwrap()
    }
}

pub fn login(api: &Api, username: &str, code: &str) -> Call {
    api.post("/api/auth/login", json!({ "username": username, "password": PASSWORD, "code": code }))
}

pub fn step_up(api: &Api, code: &str) -> Call {
    api.post("/api/auth/step-up", json!({ "code": code }))
}
