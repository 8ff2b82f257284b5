//! `cba policy`: write and test a policy here, then change it on a running gateway.

mod draft;
mod new;
mod replay;
mod shadow;
mod test;
mod versions;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::{Args, Subcommand};
use serde_json::Value;

use self::{
    draft::Draft,
    versions::{Binding, Upload},
};
use super::admin_client::{AdminFlags, SIGN_IN_HELP};

#[derive(Args)]
#[command(after_help = SIGN_IN_HELP)]
pub struct PolicyArgs {
    #[command(flatten)]
    admin: AdminFlags,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Start a Rust project for a policy, in a new folder that also names it
    New { folder: PathBuf },
    /// Run files of cases against a module, offline
    Test {
        #[command(flatten)]
        draft: Draft,
        #[arg(required = true)]
        cases: Vec<PathBuf>,
    },
    /// Upload a module as a policy's next version, and activate nothing
    Push {
        name: String,
        #[command(flatten)]
        draft: Draft,
    },
    /// List the policies, or one policy's versions
    List { name: Option<String> },
    /// Show live traffic to a version without letting it decide; with no version, list its disagreements
    Shadow {
        name: String,
        version: Option<i64>,
        /// End the shadow
        #[arg(long, conflicts_with = "version")]
        stop: bool,
    },
    /// Run the decision log against a version, and say who would gain or lose what
    Replay(replay::Replay),
    /// Let a version decide
    Activate {
        name: String,
        version: i64,
        #[command(flatten)]
        binding: Binding,
    },
    /// Choose the firms that a policy applies to, and whether it is primary
    Bind {
        name: String,
        #[command(flatten)]
        binding: Binding,
    },
    /// Go back to what was active before the last switch
    Rollback { name: String },
}

impl PolicyArgs {
    pub async fn run(self) -> Result<()> {
        let Self { admin, command } = self;
        let report = match command {
            Command::New { folder } => new::run(folder),
            Command::Test { draft, cases } => test::run(&draft, &cases),
            Command::Push { name, draft } => {
                let upload = Upload::of(&draft)?;
                admin.signed_in(async |api| versions::push(api, &name, upload).await).await
            }
            Command::List { name: None } => admin.signed_in(versions::list_policies).await,
            Command::List { name: Some(name) } => admin.signed_in(async |api| versions::list(api, &name).await).await,
            Command::Shadow { name, version: None, stop: false } => {
                admin.signed_in(async |api| shadow::disagreements(api, &name).await).await
            }
            Command::Shadow { name, version, .. } => {
                let change = serde_json::json!({ "shadowVersion": version });
                admin.signed_in(async |api| versions::update(api, &name, change).await).await
            }
            Command::Replay(replay) => admin.signed_in(async |api| replay.run(api).await).await,
            Command::Activate { name, version, binding } => {
                let change = binding.fields().chain([("activeVersion", version.into())]).collect();
                admin.signed_in(async |api| versions::update(api, &name, change).await).await
            }
            Command::Bind { name, binding } => {
                ensure!(binding.fields().next().is_some(), "give --firms, --all-firms or --primary");
                let change: Value = binding.fields().collect();
                admin.signed_in(async |api| versions::update(api, &name, change).await).await
            }
            Command::Rollback { name } => admin.signed_in(async |api| versions::roll_back(api, &name).await).await,
        };
        report?.print(admin.json)
    }
}
