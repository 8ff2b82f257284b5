//! `cba demo`: two firms with real services, and people to sign in as.

mod records;

use std::net::{Ipv4Addr, SocketAddr};

use anyhow::{Context, Result, ensure};
use cba_directory::{
    Directory,
    settings::{Secret, Tenants},
};
use tokio::net::TcpListener;

use crate::{config::Config, listen::Listeners};

pub(crate) const PASSWORD: &str = "Demo-Lozinka1";
const FIRMS: [(i64, &str); 2] = [(101, "Morava Gradnja d.o.o."), (102, "Dunav Prehrana d.o.o.")];

/// Everybody knows the demo's password, so it stays on loopback and away from any real database.
pub(crate) fn confine(config: Config) -> Result<Config> {
    for address in [config.listen, config.admin_listen, config.ops_listen] {
        ensure!(address.ip().is_loopback(), "the demo listens on loopback only, and {address} is not");
    }
    ensure!(config.database_url.is_none(), "the demo keeps a database of its own; unset database_url");
    ensure!(config.tls.cert_file.is_none(), "the demo runs without TLS; unset tls.cert_file and tls.key_file");
    let mut config = Config { data_dir: config.data_dir.join("demo"), ..config };
    config.settings.tenants = Tenants {
        database_url: Some(Secret(format!("sqlite:{}/{{database}}.sqlite", config.data_dir.display()))),
        users_query: Some("SELECT korid, username, NULL AS email, NULL AS profile_id FROM people".into()),
    };
    Ok(config)
}

/// Browsers and curl take every name under `localhost` for loopback.
pub(crate) fn name_hosts(config: &mut Config, port: u16) {
    if config.settings.public_url.is_none() {
        config.settings.public_url = Some(format!("http://cba.localhost:{port}"));
        config.settings.firm_hosts.get_or_insert_with(|| "f{id}.cba.localhost".to_owned());
    }
}

/// Starts the firms' services on the current runtime, and makes whatever records an earlier run has not.
pub(crate) async fn populate(directory: &Directory, config: &Config, addresses: Listeners<SocketAddr>) -> Result<()> {
    let mut upstreams = Vec::new();
    for (id, _) in FIRMS {
        let database = config.data_dir.join(format!("firm-{id}.sqlite"));
        let service = cba_demo_firm::service(id, &database, &format!("http://{}", addresses.public)).await?;
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
        upstreams.push(format!("http://{}", listener.local_addr()?));
        tokio::spawn(axum::serve(listener, service).into_future());
    }
    let made = records::ensure_all(directory, upstreams).await;
    made.with_context(|| format!("cannot set up the demo; remove {} to start afresh", config.data_dir.display()))
}

pub(crate) fn guide(directory: &Directory, Listeners { public, admin, ops }: Listeners<SocketAddr>) -> String {
    include_str!("guide.txt")
        .replace("{sign_in}", directory.hosts().sign_in_url())
        .replace("{firms}", &FIRMS.map(|(id, _)| directory.firm_url(id).unwrap_or_default()).join("  "))
        .replace("{public}", &format!("http://{public}"))
        .replace("{admin}", &format!("http://{admin}"))
        .replace("{ops}", &format!("http://{ops}"))
        .replace("{password}", PASSWORD)
}
