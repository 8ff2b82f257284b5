//! `cba serve` and `cba demo`: a gateway's life as a process.

use std::{future::pending, time::Duration};

use anyhow::Result;
use tokio::signal::unix::{Signal, SignalKind, signal};

use crate::{
    assembly::{Gateway, Startup},
    config::Config,
    demo,
    listen::{
        Listeners,
        upgrade::{Offer, Takeover, socket_path, tell_systemd},
    },
};

pub(super) fn serve(config: Config, upgrade: bool) -> Result<()> {
    // A port in use must fail before the database is touched. A successor instead gets ready first.
    let bound = if upgrade { None } else { Some(Listeners::bind(&config, Vec::new())?) };
    let gateway = Gateway::prepare(config.clone(), Startup::from_environment())?;
    let (sockets, takeover) = match bound {
        Some(sockets) => (sockets, None),
        None => {
            let (takeover, inherited) = Takeover::begin(&socket_path(&config.data_dir, config.listen))?;
            (Listeners::bind(&config, inherited)?, Some(takeover))
        }
    };
    if let Some(password) = gateway.temporary_admin_password() {
        println!("Created the cluster administrator `admin`. Its temporary password is shown only now: {password}");
    }
    let signals = gateway.block_on(Signals::catch())?;
    gateway.accept(sockets.try_clone()?)?;
    tell_systemd();
    takeover.into_iter().for_each(Takeover::complete);

    let addresses @ Listeners { public, admin, ops } = sockets.addresses()?;
    let door = socket_path(&config.data_dir, addresses.public);
    let offer = gateway.block_on(async { Offer::open(&door, sockets) });
    let offer =
        offer.inspect_err(|error| tracing::warn!(%error, "--upgrade will not work: cannot create {}", door.display()));
    tracing::info!(%public, %admin, %ops, version = env!("CARGO_PKG_VERSION"), "accepting connections");
    run_until_stopped(gateway, &config, signals, offer.ok());
    Ok(())
}

pub(super) fn demo(config: Config) -> Result<()> {
    let mut config = demo::confine(config)?;
    let sockets = Listeners::bind(&config, Vec::new())?;
    let addresses = sockets.addresses()?;
    demo::name_hosts(&mut config, addresses.public.port());
    let startup = Startup { admin_password: Some(demo::PASSWORD.into()), ..Startup::from_environment() };
    let gateway = Gateway::prepare(config.clone(), startup)?;
    gateway.block_on(demo::populate(gateway.directory(), &config, addresses))?;
    let signals = gateway.block_on(Signals::catch())?;
    gateway.accept(sockets)?;
    println!("{}", demo::guide(gateway.directory(), addresses));
    run_until_stopped(gateway, &config, signals, None);
    Ok(())
}

/// Compiling, hashing and imports free much memory, which the allocator keeps for as long as it is left alone.
#[expect(unsafe_code, reason = "mimalloc has no safe wrapper for this")]
async fn release_freed_memory() {
    loop {
        // SAFETY: it takes no pointer, and any thread may call it at any time.
        unsafe { libmimalloc_sys::mi_collect(true) }
        tokio::time::sleep(Duration::from_secs(5)).await;
    }
}

fn run_until_stopped(gateway: Gateway, config: &Config, mut signals: Signals, offer: Option<Offer>) {
    gateway.block_on(async {
        tokio::spawn(release_freed_memory());
        let taken_over = async {
            match offer {
                Some(offer) => offer.taken().await,
                None => pending().await,
            }
        };
        let (cause, patience) = tokio::select! {
            () = signals.stop() => ("a signal", config.shutdown.drain_seconds),
            () = taken_over => ("an upgrade", config.shutdown.upgrade_drain_seconds),
        };
        tracing::info!(cause, "draining");
        tokio::select! {
            () = gateway.drain() => {}
            () = tokio::time::sleep(patience.get()) => tracing::warn!("closing the connections that are still open"),
            () = signals.stop() => tracing::warn!("told again to stop, so closing every connection"),
        }
    });
    gateway.stop();
}

struct Signals {
    terminate: Signal,
    interrupt: Signal,
}

impl Signals {
    async fn catch() -> Result<Self> {
        // Certificates reload by themselves, and the SIGHUP of a renewal hook must not end the process.
        drop(signal(SignalKind::hangup())?);
        Ok(Self { terminate: signal(SignalKind::terminate())?, interrupt: signal(SignalKind::interrupt())? })
    }

    async fn stop(&mut self) {
        tokio::select! {
            _ = self.terminate.recv() => {}
            _ = self.interrupt.recv() => {}
        }
    }
}
