//! `cba keys`: the signing keys, and the secret that they are sealed under.

use anyhow::Result;
use cba_directory::{
    Actor,
    identity::tokens::KEY_NOTICE_SECONDS,
    secret_change::{OldSecret, SecretChanged, change_secret},
};
use clap::Subcommand;

use super::database::{open_existing, require_existing};
use crate::{assembly::Startup, config::Config};

#[derive(Subcommand)]
pub(super) enum KeysCommand {
    /// Publish a new key, which starts signing ten minutes later. Nobody is signed out
    Rotate {
        /// For a leaked key: sign with the new one at once, and refuse every token of the old ones
        #[arg(long)]
        now: bool,
    },
    /// Replace a leaked or lost secret, and the signing keys with it
    ///
    /// The new secret is CBA_NEW_SECRET. If the old one is the file in the data folder, a new one is made for you.
    ChangeSecret {
        /// The old secret is gone: discard whatever was sealed under it
        #[arg(long)]
        lost: bool,
        /// The old secret has not leaked: keep the signing keys, so that every token goes on working
        #[arg(long, conflicts_with = "lost")]
        keep_keys: bool,
    },
}

impl KeysCommand {
    pub async fn run(self, config: Config) -> Result<()> {
        match self {
            Self::Rotate { now } => {
                let directory = open_existing(&config).await?;
                if now {
                    let key = directory.withdraw_keys(&Actor::system()).await?;
                    println!("Signing with the key {} from now on. Every other key is withdrawn.", key.id);
                } else {
                    let (key, minutes) = (directory.rotate_keys(&Actor::system()).await?, KEY_NOTICE_SECONDS / 60);
                    println!("Published the key {}, which starts signing in {minutes} minutes.", key.id);
                }
                directory.close().await;
                Ok(())
            }
            Self::ChangeSecret { lost: true, .. } => replace_secret(&config, OldSecret::Lost).await,
            Self::ChangeSecret { keep_keys: true, .. } => replace_secret(&config, OldSecret::Safe).await,
            Self::ChangeSecret { .. } => replace_secret(&config, OldSecret::Leaked).await,
        }
    }
}

async fn replace_secret(config: &Config, old: OldSecret) -> Result<()> {
    require_existing(config)?;
    let new_secret = std::env::var("CBA_NEW_SECRET").ok().filter(|secret| !secret.is_empty());
    let options = Startup::from_environment().directory_options(config);
    let SecretChanged { file, losses } = change_secret(options, new_secret.as_deref(), old).await?;
    for (what, count) in losses {
        println!("Discarded with the lost secret: {what} ({count}).");
    }
    if old != OldSecret::Safe {
        println!(
            "The signing keys are withdrawn: clients must refresh their tokens, and services fetch the JWKS again. \
             Accounts, passwords, sessions and service keys are kept."
        );
    }
    match file {
        Some(file) => {
            println!("The new secret is in {}. Back it up, and restart every gateway with it.", file.display())
        }
        None => println!("Set CBA_SECRET to the new secret, and restart every gateway."),
    }
    println!("Until then a running gateway answers 503. Earlier backups still need the old secret.");
    Ok(())
}
