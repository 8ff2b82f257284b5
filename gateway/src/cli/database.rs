//! Commands that need no running gateway and no sign-in. Running gateways follow their changes.

use anyhow::{Result, anyhow, ensure};
use cba_directory::{Actor, Directory, Kind, identity::tokens::KEY_NOTICE_SECONDS, people::accounts::Account};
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
}

#[derive(Subcommand)]
pub(super) enum KeysCommand {
    /// Publish a new key, which starts signing ten minutes later. Nobody is signed out
    Rotate {
        /// For a leaked key: sign with the new one at once, and refuse every token of the old ones
        #[arg(long)]
        now: bool,
    },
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
        }
        directory.close().await;
        Ok(())
    }
}

impl KeysCommand {
    pub async fn run(self, config: Config) -> Result<()> {
        let Self::Rotate { now } = self;
        let directory = open_existing(&config).await?;
        if now {
            let key = directory.withdraw_keys(&Actor::system()).await?;
            println!("Signing with the key {} from now on. Every other key is withdrawn.", key.id);
        } else {
            let key = directory.rotate_keys(&Actor::system()).await?;
            println!("Published the key {}, which starts signing in {} minutes.", key.id, KEY_NOTICE_SECONDS / 60);
        }
        directory.close().await;
        Ok(())
    }
}

/// Run from the wrong folder, a command must not make an empty database there and report success.
async fn open_existing(config: &Config) -> Result<Directory> {
    ensure!(
        !is_new(config),
        "there is no database in {}; give --config, --data-dir or --database-url",
        config.data_dir.display()
    );
    Startup::from_environment().open_directory(config).await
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
