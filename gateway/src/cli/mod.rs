//! The command line.

mod admin_client;
mod catalog;
mod check;
mod database;
mod keys;
mod logging;
mod policy;
mod report;
mod serve;

use std::{io, path::PathBuf, process::ExitCode};

use anyhow::Result;
use clap::{Args, CommandFactory, Parser, Subcommand};
use nix::sys::signal::{SigSet, Signal};

use crate::config::{Config, Sources};

/// Signs people in once, and forwards each request to their firm's service if its policies allow.
#[derive(Parser)]
#[command(name = "cba", version)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the gateway
    Serve {
        #[command(flatten)]
        server: ServerFlags,
        /// Take over the sockets of the gateway that is running here, which then drains and exits
        #[arg(long)]
        upgrade: bool,
    },
    /// Run the gateway with two demo firms, their services and their people
    Demo(ServerFlags),
    /// Validate the configuration, the database and every firm's upstreams
    Check(ServerFlags),
    /// Write, test, shadow, replay, activate and roll back policies
    Policy(policy::PolicyArgs),
    /// Apply and export catalogues of capabilities, roles and route rules
    Catalog(catalog::CatalogArgs),
    /// Let someone back in, working on the database directly
    User {
        #[command(flatten)]
        store: StoreFlags,
        #[command(subcommand)]
        command: database::UserCommand,
    },
    /// Manage the signing keys and the secret, working on the database directly
    Keys {
        #[command(flatten)]
        store: StoreFlags,
        #[command(subcommand)]
        command: keys::KeysCommand,
    },
    /// Sign everyone out, working on the database directly
    Sessions {
        #[command(flatten)]
        store: StoreFlags,
        #[command(subcommand)]
        command: database::SessionsCommand,
    },
    /// Confirm the time after a long outage, working on the database directly
    Clock {
        #[command(flatten)]
        store: StoreFlags,
        #[command(subcommand)]
        command: database::ClockCommand,
    },
    /// Print a completion script
    Completions { shell: clap_complete::Shell },
    /// Write the man pages into a folder
    Man { folder: PathBuf },
}

// The flags are text here. They are checked with the other layers, so every layer gets the same messages.
#[derive(Args)]
struct StoreFlags {
    /// A TOML file of settings. CBA_* variables override it, and flags override both
    #[arg(long, env = "CBA_CONFIG", value_name = "FILE", global = true)]
    config: Option<PathBuf>,
    /// For the secret and the SQLite database [default: ./data]
    #[arg(long, value_name = "FOLDER", global = true)]
    data_dir: Option<String>,
    /// postgres://… [default: SQLite in the data folder]
    #[arg(long, value_name = "URL", global = true)]
    database_url: Option<String>,
}

#[derive(Args)]
struct ServerFlags {
    #[command(flatten)]
    store: StoreFlags,
    /// For sign-in and the firms' services [default: 127.0.0.1:8080]
    #[arg(long, value_name = "ADDRESS")]
    listen: Option<String>,
    /// For the admin API and the console [default: 127.0.0.1:8081]
    #[arg(long, value_name = "ADDRESS")]
    admin_listen: Option<String>,
    /// For /metrics, /healthz and /readyz [default: 127.0.0.1:9091]
    #[arg(long, value_name = "ADDRESS")]
    ops_listen: Option<String>,
    /// Proxy threads [default: the number of cores]
    #[arg(long, value_name = "COUNT")]
    threads: Option<String>,
}

impl StoreFlags {
    /// Reads every layer, and starts logging as they say.
    fn load(self, mut flags: Vec<(&'static str, Option<String>)>) -> Result<Config> {
        flags.extend([("data_dir", self.data_dir), ("database_url", self.database_url)]);
        let variables =
            std::env::vars_os().filter_map(|(name, value)| name.into_string().ok().zip(value.into_string().ok()));
        let flags = flags.into_iter().filter_map(|(key, value)| Some((key, value?)));
        let config = Sources { file: self.config, variables: variables.collect(), flags: flags.collect() }.load()?;
        logging::start(&config.log);
        Ok(config)
    }
}

impl ServerFlags {
    fn load(self) -> Result<Config> {
        let Self { store, listen, admin_listen, ops_listen, threads } = self;
        store.load(vec![
            ("listen", listen),
            ("admin_listen", admin_listen),
            ("ops_listen", ops_listen),
            ("threads", threads),
        ])
    }
}

pub fn main() -> ExitCode {
    crate::listen::choose_crypto_provider();
    // Past a limit on file sizes, a write must fail as on a full disk, rather than end the process.
    SigSet::from(Signal::SIGXFSZ).thread_block().ok();
    match run(Cli::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Serve { server, upgrade } => serve::serve(server.load()?, upgrade),
        Command::Demo(server) => serve::demo(server.load()?),
        Command::Check(server) => block_on(check::run(server.load()?)),
        Command::Policy(policy) => block_on(policy.run()),
        Command::Catalog(catalog) => block_on(catalog.run()),
        Command::User { store, command } => block_on(command.run(store.load(Vec::new())?)),
        Command::Keys { store, command } => block_on(command.run(store.load(Vec::new())?)),
        Command::Sessions { store, command } => block_on(command.run(store.load(Vec::new())?)),
        Command::Clock { store, command } => block_on(command.run(store.load(Vec::new())?)),
        Command::Man { folder } => {
            std::fs::create_dir_all(&folder)?;
            Ok(clap_mangen::generate_to(Cli::command(), folder)?)
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "cba", &mut script);
            Ok(io::Write::write_all(&mut io::stdout(), &script)?)
        }
    }
}

fn block_on(work: impl Future<Output = Result<()>>) -> Result<()> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(work)
}
