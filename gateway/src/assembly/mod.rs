//! A running gateway: the one place where its state, its threads and its listeners are wired together.

mod admin;
mod ops;
mod router_site;

use std::{net::TcpListener, num::NonZero, sync::Arc, time::Duration};

use anyhow::{Context, Result, bail};
use cba_directory::{Clock, Directory, Language, Options};
use cba_gate::Gate;
use cba_web::App;
use pingora::listeners::tls::Acceptor;
use prometheus::Registry;
use tokio::runtime::Runtime;

use self::router_site::RouterSite;
use crate::{
    config::{Config, Listener},
    listen::{self, Certificates, Listeners, ProxyThread, Rules, Site, Worker, choose_crypto_provider},
    metrics::Metrics,
    proxy::{Core, OwnRoutes, Proxy},
    request::Routes,
    upstreams::Upstreams,
};

/// Bounds the wait for a database that does not answer, and for hashing that is under way.
const STOP_WITHIN: Duration = Duration::from_secs(2);

/// What a gateway needs beside its settings.
pub struct Startup {
    pub clock: Clock,
    pub secret: Option<String>,
    /// For `admin`, on an empty database.
    pub admin_password: Option<String>,
}

impl Startup {
    pub fn from_environment() -> Self {
        let variable = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        Self { clock: Clock::system(), secret: variable("CBA_SECRET"), admin_password: variable("CBA_ADMIN_PASSWORD") }
    }

    pub(crate) async fn open_directory(&self, config: &Config) -> Result<Directory> {
        Ok(Directory::open(self.directory_options(config)).await?)
    }

    pub(crate) fn directory_options(&self, config: &Config) -> Options {
        Options {
            database_url: config.database_url.clone(),
            direct_database_url: config.direct_database_url.clone(),
            data_dir: config.data_dir.clone(),
            secret: self.secret.clone(),
            settings: config.settings.clone(),
            clock: self.clock.clone(),
        }
    }
}

/// Its methods block, so they are called from outside any runtime.
pub struct Gateway {
    core: Arc<Core>,
    tls: Option<Arc<Acceptor>>,
    temporary_admin_password: Option<String>,
    proxies: Vec<Worker>,
    threads: Vec<ProxyThread>,
    /// Runs everything but proxying: the gateway's own routes, the database, health checks.
    runtime: Runtime,
    control: Worker,
}

impl Gateway {
    /// Opens the database and gets ready to serve.
    pub fn prepare(config: Config, startup: Startup) -> Result<Self> {
        choose_crypto_provider();
        listen::raise_descriptor_limit();
        let certificate = load_tls_files(&config)?;
        let count = config.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
        let mut runtime = tokio::runtime::Builder::new_multi_thread();
        let runtime = runtime.worker_threads(count.clamp(2, 8)).thread_name("cba-control").enable_all().build()?;

        let (core, temporary_admin_password) = runtime.block_on(async {
            let directory = startup.open_directory(&config).await?;
            check_host_names(&directory)?;
            let registry = Registry::new();
            let app = App { gate: Gate::start(directory.clone(), &registry).await?, directory: directory.clone() };
            let (metrics, upstreams) =
                (Metrics::register(&registry)?, Upstreams::new(&config.upstream, directory.clone()));
            let core = Core { config, app, upstreams: Arc::new(upstreams), metrics };
            let admin = directory.bootstrap_admin(startup.admin_password.as_deref()).await;
            anyhow::Ok((Arc::new(core), admin.context("cannot create `admin` (CBA_ADMIN_PASSWORD)")?))
        })?;
        runtime.spawn(core.upstreams.clone().maintain());
        let tls = certificate.map(|certificate| {
            runtime.spawn(certificate.clone().follow_files());
            certificate.acceptor().map(Arc::new)
        });
        let tls = tls.transpose()?;
        let (proxies, threads) = (0..count).map(|_| Worker::on_new_thread()).collect::<Result<_, _>>()?;
        let control = Worker::on(runtime.handle().clone());
        Ok(Self { core, tls, temporary_admin_password, proxies, threads, runtime, control })
    }

    /// Starts serving, and returns.
    pub fn accept(&self, sockets: Listeners<TcpListener>) -> Result<()> {
        let _within = self.runtime.enter();
        let core = &self.core;
        let own = OwnRoutes::new(core);
        let proxies = self.proxies.iter().map(|worker| (worker.clone(), Proxy::for_thread(core.clone(), own.clone())));
        self.listen(Listener::Public, sockets.public, proxies.collect())?;

        let admin = RouterSite::new(core.clone(), Routes::new(admin::router(core)), Some("admin"));
        self.listen(Listener::Admin, sockets.admin, vec![(self.control.clone(), admin)])?;
        let ops = RouterSite::new(core.clone(), Routes::new(ops::router(core.clone())), None);
        self.listen(Listener::Ops, sockets.ops, vec![(self.control.clone(), ops)])
    }

    fn listen(&self, listener: Listener, socket: TcpListener, sites: Vec<(Worker, Arc<impl Site>)>) -> Result<()> {
        let config = &self.core.config;
        let rules = Arc::new(Rules {
            tls: self.tls.clone().filter(|_| config.has_tls(listener)),
            header_bytes: config.http.header_bytes,
            header_timeout: config.http.header_timeout_seconds.get(),
            body_timeout: config.http.body_timeout_seconds.get(),
            keepalive: config.http.keepalive_seconds.get(),
            language: config.settings.language,
        });
        let mut turns = (0..sites.len()).cycle();
        let serve = move |socket, from| {
            if let Some((worker, site)) = turns.next().and_then(|turn| sites.get(turn)) {
                worker.serve(socket, from, site, &rules);
            }
        };
        self.runtime.spawn(listen::accept(tokio::net::TcpListener::from_std(socket)?, self.control.watch(), serve));
        Ok(())
    }

    pub fn directory(&self) -> &Directory {
        &self.core.app.directory
    }

    /// Present when this start created `admin` and was given no password for it.
    pub fn temporary_admin_password(&self) -> Option<&str> {
        self.temporary_admin_password.as_deref()
    }

    pub fn block_on<T>(&self, work: impl Future<Output = T>) -> T {
        self.runtime.block_on(work)
    }

    /// Stops accepting, and waits until every connection has ended.
    pub async fn drain(&self) {
        // The control worker comes first: once it has drained, nothing hands the others a new connection.
        let workers = || [&self.control].into_iter().chain(&self.proxies);
        workers().for_each(Worker::begin_draining);
        for worker in workers() {
            worker.drained().await;
        }
    }

    /// Ends whatever is still running.
    pub fn stop(self) {
        self.control.begin_draining();
        // A renewal may have opened a database connection on a proxy thread, so those threads end after it.
        let _ = self.block_on(async { tokio::time::timeout(STOP_WITHIN, self.directory().close()).await });
        drop(self.threads);
        self.runtime.shutdown_timeout(STOP_WITHIN);
    }
}

pub(crate) fn load_tls_files(config: &Config) -> Result<Option<Arc<Certificates>>> {
    config.upstream.ca_file.as_deref().map(listen::check_authorities).transpose()?;
    Certificates::load(&config.tls)
}

/// A changed setting can give a firm's stored name to another firm, or make it the sign-in host.
pub(crate) fn check_host_names(directory: &Directory) -> Result<()> {
    match directory.host_name_clashes().first() {
        Some((firm, cause)) => bail!(
            "the hostName of firm {} ({}) does not fit the settings: {} Start with the earlier settings, and change it.",
            firm.id,
            firm.name,
            cause.render(Language::English)
        ),
        None => Ok(()),
    }
}
