//! The listeners' certificates, chosen by SNI and reloaded when their files change.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use anyhow::{Context, Result, ensure};
use arc_swap::ArcSwap;
use futures_util::future::join_all;
use pingora::listeners::tls::Acceptor;
use rustls::{
    ServerConfig,
    client::verify_server_name,
    crypto::aws_lc_rs,
    pki_types::{CertificateDer, PrivateKeyDer, ServerName, pem::PemObject},
    server::{ClientHello, ParsedCertificate, ResolvesServerCert},
    sign::CertifiedKey,
};

use crate::config::TlsConfig;

const RELOAD_EVERY: Duration = Duration::from_secs(1);

/// Both of rustls's back ends are linked, so it cannot pick one by itself.
pub fn choose_crypto_provider() {
    let _ = aws_lc_rs::default_provider().install_default();
}

#[derive(Debug)]
pub(crate) struct Certificates {
    /// For a client that names no host, or one that no other is valid for.
    first: Certificate,
    more: Vec<Certificate>,
}

#[derive(Debug)]
struct Certificate {
    chain_file: PathBuf,
    key_file: PathBuf,
    current: ArcSwap<CertifiedKey>,
}

impl Certificates {
    /// `None` without TLS.
    pub fn load(config: &TlsConfig) -> Result<Option<Arc<Self>>> {
        let Some((chain_file, key_file)) = config.cert_file.as_ref().zip(config.key_file.as_ref()) else {
            return Ok(None);
        };
        let first = Certificate::load(chain_file, key_file).context("tls.cert_file and tls.key_file")?;
        let more = config.certificates.iter().map(|files| Certificate::load(&files.cert_file, &files.key_file));
        Ok(Some(Arc::new(Self { first, more: more.collect::<Result<_>>().context("tls.certificates")? })))
    }

    pub(crate) fn acceptor(self: &Arc<Self>) -> Result<Acceptor> {
        let builder = ServerConfig::builder_with_provider(Arc::new(aws_lc_rs::default_provider()));
        let mut config =
            builder.with_safe_default_protocol_versions()?.with_no_client_auth().with_cert_resolver(self.clone());
        config.alpn_protocols = vec![b"h2".to_vec(), b"http/1.1".to_vec()];
        Ok(Acceptor::from_server_config(Arc::new(config)))
    }

    pub fn valid_for(&self, name: &str) -> Option<Arc<CertifiedKey>> {
        let name = ServerName::try_from(name).ok()?;
        let is_valid = |pair: &Arc<CertifiedKey>| {
            let parsed = pair.end_entity_cert().and_then(ParsedCertificate::try_from);
            parsed.is_ok_and(|certificate| verify_server_name(&certificate, &name).is_ok())
        };
        self.all().map(|certificate| certificate.current.load_full()).find(is_valid)
    }

    pub(crate) async fn follow_files(self: Arc<Self>) {
        join_all(self.all().map(Certificate::follow_files)).await;
    }

    fn all(&self) -> impl Iterator<Item = &Certificate> {
        self.more.iter().chain([&self.first])
    }
}

impl Certificate {
    fn load(chain_file: &Path, key_file: &Path) -> Result<Self> {
        let current = ArcSwap::from_pointee(read_pair(chain_file, key_file)?);
        Ok(Self { chain_file: chain_file.into(), key_file: key_file.into(), current })
    }

    /// A pair that is broken, or only half replaced, leaves the last good one in use.
    async fn follow_files(&self) {
        let mut seen = None;
        loop {
            tokio::time::sleep(RELOAD_EVERY).await;
            let files =
                Some((tokio::fs::read(&self.chain_file).await.ok(), tokio::fs::read(&self.key_file).await.ok()));
            if files == seen {
                continue;
            }
            seen = files;
            match read_pair(&self.chain_file, &self.key_file) {
                Ok(pair) if pair.cert == self.current.load().cert => {}
                Ok(pair) => {
                    self.current.store(Arc::new(pair));
                    tracing::info!("reloaded the TLS certificate");
                }
                Err(error) => tracing::warn!("keeping the previous TLS certificate: {error:#}"),
            }
        }
    }
}

impl ResolvesServerCert for Certificates {
    fn resolve(&self, hello: ClientHello<'_>) -> Option<Arc<CertifiedKey>> {
        let by_name = hello.server_name().filter(|_| !self.more.is_empty()).and_then(|name| self.valid_for(name));
        by_name.or_else(|| Some(self.first.current.load_full()))
    }
}

fn read_pair(chain_file: &Path, key_file: &Path) -> Result<CertifiedKey> {
    let chain = read_certificates(chain_file)?;
    let key = PrivateKeyDer::from_pem_file(key_file)
        .with_context(|| format!("cannot read a PEM private key from {}", key_file.display()))?;
    CertifiedKey::from_der(chain, key, &aws_lc_rs::default_provider())
        .with_context(|| format!("the key in {} does not fit {}", key_file.display(), chain_file.display()))
}

fn read_certificates(file: &Path) -> Result<Vec<CertificateDer<'static>>> {
    let certificates: Vec<_> = CertificateDer::pem_file_iter(file)
        .and_then(Iterator::collect)
        .with_context(|| format!("cannot read PEM certificates from {}", file.display()))?;
    ensure!(!certificates.is_empty(), "{} holds no PEM certificate", file.display());
    Ok(certificates)
}

/// pingora panics on a bad file of authorities, so it is tried here first.
pub(crate) fn check_authorities(file: &Path) -> Result<()> {
    let mut store = rustls::RootCertStore::empty();
    pingora::tls::load_ca_file_into_store(file, &mut store)
        .map_err(|error| anyhow::anyhow!("upstream.ca_file: cannot use {}: {error}", file.display()))?;
    ensure!(!store.is_empty(), "upstream.ca_file: {} holds no PEM certificate", file.display());
    Ok(())
}
