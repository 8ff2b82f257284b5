//! A download that is under way outlives the process that serves it.

use std::fs;

use axum::Router;
use http::Version;

use super::http_cases::both_versions;
use crate::harness::*;

both_versions!(a_slow_download_survives_an_upgrade);

/// More than the sockets hold, so that the old process has handed over its last byte well before curl has read it.
const BYTES: usize = 5 << 20;

async fn a_slow_download_survives_an_upgrade(version: Version) {
    let mut world = World::real_process(Engine::Sqlite, "").await;
    let service = Upstream::start(Router::new().fallback(async || vec![b'x'; BYTES])).await;
    let member = world.member_at(101, &service.url).await;
    let (authority, pem, file) =
        (Authority::new(), world.site.folder().join("tls.pem"), world.site.folder().join("download"));
    let (certificate, key) = authority.issue("127.0.0.1");
    fs::write(&pem, certificate + &key).unwrap();
    world.site.configure(&format!("tls = {{ cert_file = {pem:?}, key_file = {pem:?}, listeners = ['public'] }}"));
    world.restart().await;

    let mut curl = std::process::Command::new("curl");
    curl.args([
        "--silent",
        "--show-error",
        "--noproxy",
        "*",
        "--limit-rate",
        "400k",
        "--oauth2-bearer",
        member.api.token(),
    ]);
    curl.arg(if version == Version::HTTP_2 { "--http2" } else { "--http1.1" }).arg("--cacert").arg(authority.file());
    let mut curl = Process::spawn(curl.arg("--output").arg(&file).arg(authority.secure(&member.api).url));
    eventually("the download begins", async || file.exists()).await;

    let mut successor = Process::spawn(world.node.serve_command(&world.site).arg("--upgrade"));
    successor.prints("accepting connections").await;
    world.node.process().finished().await.succeeded();
    curl.finished().await.succeeded();
    assert_eq!(fs::read(&file).unwrap().len(), BYTES);
}
