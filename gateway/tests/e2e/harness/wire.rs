//! HTTP/1 byte by byte, for what a well-behaved client would never send or would tidy up.

use std::net::SocketAddr;

use http::{HeaderMap, HeaderName};
use tokio::{
    io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader},
    net::TcpStream,
};

use super::{Answer, Api, soon};

pub struct Wire(BufReader<TcpStream>);

impl Wire {
    pub fn new(stream: TcpStream) -> Self {
        Self(BufReader::new(stream))
    }

    pub async fn connect(address: SocketAddr) -> Self {
        Self::new(TcpStream::connect(address).await.unwrap())
    }

    /// Returns whether the other side took it.
    pub async fn send(&mut self, bytes: impl AsRef<[u8]>) -> bool {
        self.0.write_all(bytes.as_ref()).await.is_ok()
    }

    /// The first line and the headers of a request or an answer, or `None` if the other side closes first.
    pub async fn head(&mut self) -> Option<(String, HeaderMap)> {
        let (first, mut headers) = (self.line().await?, HeaderMap::new());
        while let Some((name, value)) = self.line().await?.split_once(':') {
            headers.append(HeaderName::try_from(name).unwrap(), value.trim().parse().unwrap());
        }
        Some((first, headers))
    }

    /// An answer whose body, if it has one, is of a declared length.
    pub async fn answer(&mut self) -> Answer {
        let (first, headers) = self.head().await.expect("the connection closed without an answer");
        let length = headers.get("content-length").map_or(0, |length| length.to_str().unwrap().parse().unwrap());
        let bytes = self.bytes(length).await;
        let (status, json) = (first[9..12].parse().unwrap(), serde_json::from_slice(&bytes).unwrap_or_default());
        Answer { url: "a raw request".into(), status, headers, json, bytes }
    }

    pub async fn bytes(&mut self, count: usize) -> Vec<u8> {
        let mut bytes = vec![0; count];
        soon("the body arrives", self.0.read_exact(&mut bytes)).await.unwrap();
        bytes
    }

    /// Waits for the other side to close, and gives what it sent until then.
    pub async fn closed(&mut self) -> String {
        let mut rest = Vec::new();
        let _ = soon("the connection closes", self.0.read_to_end(&mut rest)).await;
        String::from_utf8_lossy(&rest).into_owned()
    }

    async fn line(&mut self) -> Option<String> {
        let mut line = String::new();
        soon("a line arrives", self.0.read_line(&mut line)).await.ok().filter(|read| *read > 0).map(|_| line)
    }
}

impl Api {
    pub async fn wire(&self) -> Wire {
        Wire::connect(self.url.trim_start_matches("http://").parse().unwrap()).await
    }

    /// The head of a request with this one's token. `start` is such as `GET /x`; each of `headers` ends in CRLF.
    pub fn head(&self, start: &str, headers: &str) -> String {
        format!("{start} HTTP/1.1\r\nHost: gateway\r\nAuthorization: Bearer {}\r\n{headers}\r\n", self.token())
    }

    /// Sends exactly this, on a new connection.
    pub async fn raw(&self, request: impl AsRef<[u8]>) -> Answer {
        let mut wire = self.wire().await;
        wire.send(request).await;
        wire.answer().await
    }
}
