//! A mail server on loopback that takes a password, can offer STARTTLS or fall silent, and tells what it heard.

use std::sync::{Arc, Mutex};

use rustls::{ServerConfig, crypto::aws_lc_rs, pki_types::PrivateKeyDer};
use tokio::{
    io::{self, AsyncBufReadExt, AsyncRead, AsyncWrite, AsyncWriteExt, BufReader},
    net::{TcpListener, TcpStream},
};
use tokio_rustls::TlsAcceptor;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    Plain,
    /// With a certificate that it has signed itself.
    OffersTls,
    /// Answers until it has the whole message, and then no more.
    Stalls,
}

#[derive(Clone, Default)]
pub struct Heard {
    pub in_clear: String,
    pub encrypted: String,
    pub ended_connections: usize,
}

#[derive(Clone)]
pub struct Relay {
    pub port: u16,
    manner: Arc<Mutex<Manner>>,
    heard: Arc<Mutex<Heard>>,
}

impl Relay {
    pub async fn start(manner: Manner) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let port = listener.local_addr().unwrap().port();
        let relay = Self { port, manner: Arc::new(Mutex::new(manner)), heard: Arc::default() };
        let serving = relay.clone();
        tokio::spawn(async move {
            while let Ok((client, _)) = listener.accept().await {
                let relay = serving.clone();
                tokio::spawn(async move {
                    relay.serve(client).await.ok();
                    relay.heard.lock().unwrap().ended_connections += 1;
                });
            }
        });
        relay
    }

    pub fn behave(&self, manner: Manner) {
        *self.manner.lock().unwrap() = manner;
    }

    pub fn heard(&self) -> Heard {
        self.heard.lock().unwrap().clone()
    }

    async fn serve(&self, mut client: TcpStream) -> io::Result<()> {
        let manner = *self.manner.lock().unwrap();
        client.write_all(b"220 relay\r\n").await?;
        if self.converse(&mut client, manner, |heard| &mut heard.in_clear).await? {
            let secured = own_certificate().accept(client).await?;
            self.converse(secured, Manner::Plain, |heard| &mut heard.encrypted).await?;
        }
        Ok(())
    }

    /// Whether the client goes on in TLS.
    async fn converse(
        &self,
        stream: impl AsyncRead + AsyncWrite + Unpin,
        manner: Manner,
        record: fn(&mut Heard) -> &mut String,
    ) -> io::Result<bool> {
        let (mut lines, mut in_message) = (BufReader::new(stream).lines(), false);
        while let Some(line) = lines.next_line().await? {
            record(&mut self.heard.lock().unwrap()).push_str(&format!("{line}\n"));
            let answer = match line.split(' ').next().unwrap() {
                "." if manner == Manner::Stalls => continue,
                "." => "250 queued",
                _ if in_message => continue,
                "EHLO" if manner == Manner::OffersTls => "250-relay\r\n250-STARTTLS\r\n250 AUTH PLAIN",
                "EHLO" => "250-relay\r\n250 AUTH PLAIN",
                "STARTTLS" => "220 go on",
                "AUTH" => "235 welcome",
                "DATA" => "354 go on",
                "QUIT" => "221 bye",
                _ => "250 fine",
            };
            in_message = line == "DATA";
            lines.get_mut().write_all(format!("{answer}\r\n").as_bytes()).await?;
            lines.get_mut().flush().await?;
            if line == "STARTTLS" {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn own_certificate() -> TlsAcceptor {
    let own = rcgen::generate_simple_self_signed(["relay.test".to_owned()]).unwrap();
    let key = PrivateKeyDer::try_from(own.signing_key.serialize_der()).unwrap();
    let versions = ServerConfig::builder_with_provider(Arc::new(aws_lc_rs::default_provider()));
    let anonymous = versions.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
    Arc::new(anonymous.with_single_cert(vec![own.cert.der().clone()], key).unwrap()).into()
}
