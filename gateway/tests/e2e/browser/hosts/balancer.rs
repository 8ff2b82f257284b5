//! A balancer that passes TLS through, and picks the gateway by the name that the browser asks for.

use std::{io, net::SocketAddr};

use rustls::server::Acceptor;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt, copy_bidirectional},
    net::{TcpListener, TcpStream},
};

pub fn start(listener: TcpListener, gateway_for: impl Fn(&str) -> SocketAddr + Copy + Send + 'static) {
    tokio::spawn(async move {
        while let Ok((mut browser, _)) = listener.accept().await {
            tokio::spawn(async move {
                let (name, hello) = read_hello(&mut browser).await?;
                let mut gateway = TcpStream::connect(gateway_for(&name)).await?;
                gateway.write_all(&hello).await?;
                copy_bidirectional(&mut browser, &mut gateway).await
            });
        }
    });
}

/// The server name of a handshake, and the bytes that were read to learn it.
async fn read_hello(browser: &mut TcpStream) -> io::Result<(String, Vec<u8>)> {
    let (mut acceptor, mut hello, mut chunk) = (Acceptor::default(), Vec::new(), [0; 512]);
    loop {
        let length = browser.read(&mut chunk).await?;
        if acceptor.read_tls(&mut &chunk[..length])? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        hello.extend(&chunk[..length]);
        if let Some(accepted) = acceptor.accept().map_err(|(error, _)| io::Error::other(error))? {
            return Ok((accepted.client_hello().server_name().unwrap_or_default().to_owned(), hello));
        }
    }
}
