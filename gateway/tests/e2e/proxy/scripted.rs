//! A service whose every byte the test writes, behind a gateway that is reached in either version of HTTP.

use std::fs;

use http::{HeaderMap, Version};
use tokio::{net::TcpListener, sync::mpsc, task::JoinHandle};

use crate::harness::*;

pub struct Scripted {
    pub member: Member,
    pub world: World,
    pub authority: Authority,
    pub connections: mpsc::UnboundedReceiver<(Wire, HeaderMap)>,
}

impl Scripted {
    pub async fn start() -> Self {
        Self::with(Version::HTTP_11, "").await
    }

    /// HTTP/2 comes with TLS.
    pub async fn with(version: Version, settings: &str) -> Self {
        let mut world = World::with(Engine::Sqlite, &format!("upstream.idle_seconds = 60\n{settings}")).await;
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let mut member = world.member_at(101, &format!("http://{}", listener.local_addr().unwrap())).await;
        let authority = Authority::new();
        let mut more = format!("upstream.ca_file = {:?}", authority.file());
        if version == Version::HTTP_2 {
            let ((certificate, key), file) = (authority.issue("127.0.0.1"), world.site.folder().join("tls.pem"));
            fs::write(&file, certificate + &key).unwrap();
            more += &format!("\ntls = {{ cert_file = {file:?}, key_file = {file:?}, listeners = ['public'] }}");
            member.api = authority.secure(&member.api);
        }
        world.site.configure(&more);
        world.restart().await;
        let (arrivals, connections) = mpsc::unbounded_channel();
        tokio::spawn(async move {
            loop {
                let (mut wire, arrivals) = (Wire::new(listener.accept().await.unwrap().0), arrivals.clone());
                // Health checks connect too, and say nothing.
                tokio::spawn(async move { wire.head().await.map(|(_, headers)| arrivals.send((wire, headers)).ok()) });
            }
        });
        Self { member, world, authority, connections }
    }

    pub fn get(&self) -> JoinHandle<reqwest::Result<(u16, String)>> {
        let request = self.member.api.get("/").0;
        tokio::spawn(async {
            let answer = request.send().await?;
            Ok((answer.status().as_u16(), answer.text().await?))
        })
    }

    /// Starts a POST in HTTP/1.1 that declares `length`, of which it sends `start`.
    pub async fn post(&self, length: &str, start: &str) -> Wire {
        let mut client = self.member.api.wire().await;
        client.send(self.member.api.head("POST /", &format!("Content-Length: {length}\r\n")) + start).await;
        client
    }

    /// curl, with the member's token, for this path.
    pub fn curl(&self, path: &str) -> std::process::Command {
        let mut curl = std::process::Command::new("curl");
        curl.args(["--silent", "--show-error", "--noproxy", "*", "--oauth2-bearer", self.member.api.token()]);
        curl.arg("--cacert").arg(self.authority.file()).arg(format!("{}{path}", self.member.api.url));
        curl
    }

    pub async fn new_connection(&mut self) -> (Wire, HeaderMap) {
        soon("the gateway connects", self.connections.recv()).await.unwrap()
    }
}
