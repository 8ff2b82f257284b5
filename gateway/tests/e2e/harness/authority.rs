//! A certificate authority of the test's own.

use std::{fs, path::PathBuf, sync::Arc};

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rustls::{
    ServerConfig,
    crypto::aws_lc_rs,
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
};
use tempfile::TempDir;
use tokio::net::{TcpListener, TcpStream};

use super::Api;

pub struct Authority {
    issuer: CertifiedIssuer<'static, KeyPair>,
    folder: TempDir,
}

impl Authority {
    pub fn new() -> Self {
        let mut params = CertificateParams::default();
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        params.distinguished_name.push(DnType::CommonName, "Test authority");
        let issuer = CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap();
        let authority = Self { issuer, folder: TempDir::new().unwrap() };
        fs::write(authority.file(), authority.issuer.pem()).unwrap();
        authority
    }

    /// Its own certificate.
    pub fn file(&self) -> PathBuf {
        self.folder.path().join("authority.pem")
    }

    /// Its own certificate, in DER.
    pub fn der(&self) -> &[u8] {
        self.issuer.der()
    }

    /// A certificate for `name`, and its key, in PEM.
    pub fn issue(&self, name: &str) -> (String, String) {
        self.issue_for_all(&[name])
    }

    pub fn issue_for_all(&self, names: &[&str]) -> (String, String) {
        let key = KeyPair::generate().unwrap();
        let params = CertificateParams::new(names.iter().map(ToString::to_string).collect::<Vec<_>>()).unwrap();
        (params.signed_by(&key, &self.issuer).unwrap().pem(), key.serialize_pem())
    }

    /// Saves one certificate for all of `names`, and gives `cert_file = "…", key_file = "…"` for an inline table.
    pub fn certificate_settings(&self, names: &[&str]) -> String {
        let folder = TempDir::new_in(&self.folder).unwrap().keep();
        let (cert_file, key_file) = (folder.join("cert.pem"), folder.join("key.pem"));
        let (certificate, key) = self.issue_for_all(names);
        fs::write(&cert_file, certificate).unwrap();
        fs::write(&key_file, key).unwrap();
        format!("cert_file = {cert_file:?}, key_file = {key_file:?}")
    }

    /// A client that trusts this authority alone.
    pub fn client(&self) -> reqwest::ClientBuilder {
        reqwest::Client::builder()
            .tls_certs_only([reqwest::Certificate::from_pem(self.issuer.pem().as_bytes()).unwrap()])
    }

    /// `api` over TLS, with HTTP/2 if the other side offers it.
    pub fn secure(&self, api: &Api) -> Api {
        api.at(&Api::with_client(api.url.replace("http://", "https://"), self.client()))
    }

    /// Puts TLS, with a certificate for `name`, in front of a plain upstream. Returns its port.
    pub async fn front(&self, name: &str, upstream_url: &str) -> u16 {
        let (certificate, key) = self.issue(name);
        let chain = vec![CertificateDer::from_pem_slice(certificate.as_bytes()).unwrap()];
        let config = ServerConfig::builder_with_provider(Arc::new(aws_lc_rs::default_provider()));
        let config = config.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
        let config = config.with_single_cert(chain, PrivateKeyDer::from_pem_slice(key.as_bytes()).unwrap()).unwrap();
        let acceptor = tokio_rustls::TlsAcceptor::from(Arc::new(config));
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let (port, behind) = (listener.local_addr().unwrap().port(), upstream_url.replace("http://", ""));
        tokio::spawn(async move {
            while let Ok((stream, _)) = listener.accept().await {
                let (handshake, behind) = (acceptor.accept(stream), TcpStream::connect(behind.clone()));
                tokio::spawn(async { tokio::io::copy_bidirectional(&mut handshake.await?, &mut behind.await?).await });
            }
        });
        port
    }
}
