//! What outlives a gateway: its folder, its config file and its database.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use cba_gateway::config::{Config, Sources};
use tempfile::TempDir;
use toml::{Table, Value};

use super::{Postgres, cba};

pub const ADMIN_PASSWORD: &str = "Admin-Lozinka1";

const BASE_SETTINGS: &str = r#"
threads = 1
listen = "127.0.0.1:0"
admin_listen = "127.0.0.1:0"
ops_listen = "127.0.0.1:0"
login = { argon2_memory_kib = 64, argon2_iterations = 1, failure_floor_ms = 0 }
"#;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Sqlite,
    Postgres,
}

pub struct Site {
    folder: TempDir,
    settings: Table,
    /// The name of its database on [`Postgres::shared`].
    pub database: Option<String>,
}

impl Site {
    /// An empty database. `settings` is TOML, laid over cheap defaults.
    pub async fn new(engine: Engine, settings: &str) -> Self {
        let mut site =
            Self { folder: TempDir::new().unwrap(), settings: BASE_SETTINGS.parse().unwrap(), database: None };
        site.configure(&format!("data_dir = {:?}", site.data_dir()));
        if engine == Engine::Postgres {
            let name = Postgres::shared().create_database().await;
            site.configure(&format!("database_url = {:?}", Postgres::shared().url(&name)));
            site.database = Some(name);
        }
        site.configure(settings);
        site
    }

    /// Changes settings for the gateways that start from now on.
    pub fn configure(&mut self, settings: &str) {
        overlay(&mut self.settings, settings.parse().unwrap());
        fs::write(self.config_file(), self.settings.to_string()).unwrap();
    }

    /// A folder for any files that the test needs.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn data_dir(&self) -> PathBuf {
        self.folder().join("data")
    }

    pub fn config_file(&self) -> PathBuf {
        self.folder().join("cba.toml")
    }

    pub fn config(&self) -> Config {
        Sources { file: Some(self.config_file()), ..Sources::default() }.load().unwrap()
    }

    /// The real binary, with this site's config file.
    pub fn cba(&self, arguments: &[&str]) -> Command {
        let mut command = cba(arguments);
        command.current_dir(self.folder()).env("CBA_CONFIG", self.config_file());
        command
    }
}

impl Drop for Site {
    fn drop(&mut self) {
        if let Some(name) = &self.database {
            Postgres::shared().drop_database(name);
        }
    }
}

fn overlay(base: &mut Table, changes: Table) {
    for (key, change) in changes {
        match (base.get_mut(&key), change) {
            (Some(Value::Table(base)), Value::Table(changes)) => overlay(base, changes),
            (_, change) => drop(base.insert(key, change)),
        }
    }
}
