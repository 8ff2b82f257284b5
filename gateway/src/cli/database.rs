//! Commands that need no running gateway and no sign-in. Running gateways follow their changes.

use anyhow::{Result, anyhow, ensure};
use cba_directory::{Actor, Directory, Kind, people::accounts::Account};
use clap::Subcommand;

use crate::{assembly::Startup, config::Config};

#[derive(Subcommand)]
pub(super) enum UserCommand {
    /// Unlock an account that wrong passwords have locked
    Unlock {
        /// A username or an email address
        name: String,
    },
    /// Give an account a temporary password, unlock it and end its sessions
    ResetPassword {
        /// A username or an email address
        name: String,
    },
    /// Remove an account's second factors and recovery codes, unlock it and end its sessions
    ResetFactors {
        /// A username or an email address
        name: String,
    },
}

#[derive(Subcommand)]
pub(super) enum SessionsCommand {
    /// End every session and every reset link, as is needed after a restore
    EndAll,
}

#[derive(Subcommand)]
pub(super) enum ClockCommand {
    /// Say that this machine's clock is right. Upkeep then deletes whatever is too old by it
    Trust,
}

impl UserCommand {
    pub async fn run(self, config: Config) -> Result<()> {
        let directory = open_existing(&config).await?;
        match self {
            Self::Unlock { name } => {
                let account = find(&directory, &name).await?;
                directory.unlock_account(&Actor::system(), account.id).await?;
                println!("Unlocked {}.", account.username);
            }
            Self::ResetPassword { name } => {
                let account = find(&directory, &name).await?;
                let reset = directory.reset_password(&Actor::system(), account.id).await?;
                println!("Temporary password of {}: {}", account.username, reset.temporary_password);
            }
            Self::ResetFactors { name } => {
                let account = find(&directory, &name).await?;
                directory.reset_factors(&Actor::system(), account.id).await?;
                println!("Removed the second factors of {}, and ended its sessions.", account.username);
            }
        }
        directory.close().await;
        Ok(())
    }
}

impl SessionsCommand {
    pub async fn run(self, config: Config) -> Result<()> {
        let Self::EndAll = self;
        let directory = open_existing(&config).await?;
        println!("Sessions ended: {}.", directory.end_every_session(&Actor::system()).await?);
        directory.close().await;
        Ok(())
    }
}

impl ClockCommand {
    pub async fn run(self, config: Config) -> Result<()> {
        let Self::Trust = self;
        let directory = open_existing(&config).await?;
        println!("Upkeep now counts from {}.", directory.trust_clock(&Actor::system()).await?);
        directory.close().await;
        Ok(())
    }
}

pub(super) async fn open_existing(config: &Config) -> Result<Directory> {
    require_existing(config)?;
    let startup = Startup::from_environment();
    // Opening would make a new secret, which a later command would take for the real one.
    let has_secret = startup.secret.is_some() || config.data_dir.join("secret").exists();
    ensure!(has_secret, "there is no secret in {}; set CBA_SECRET", config.data_dir.display());
    let directory = startup.open_directory(config).await?;
    directory.require_in_use().await?;
    Ok(directory)
}

/// Run from the wrong folder, a command must not make an empty database there and report success.
pub(super) fn require_existing(config: &Config) -> Result<()> {
    ensure!(
        !is_new(config),
        "there is no database in {}; give --config, --data-dir or --database-url",
        config.data_dir.display()
    );
    Ok(())
}

pub(super) fn is_new(config: &Config) -> bool {
    config.database_url.is_none() && !config.data_dir.join("cba.sqlite").exists()
}

async fn find(directory: &Directory, name: &str) -> Result<Account> {
    let found = directory.account_named(&Actor::system(), name).await;
    found.map_err(
        |error| if error.kind == Kind::NotFound { anyhow!("there is no account `{name}`") } else { error.into() },
    )
}
