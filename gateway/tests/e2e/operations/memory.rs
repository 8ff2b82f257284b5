//! Bodies pass in constant memory.
#![cfg(target_os = "linux")]

use std::{fs, io, time::Duration};

use axum::{Router, body::Body, extract::Path, routing::get};
use bytes::Bytes;
use futures_util::{Stream, StreamExt, stream};

use crate::harness::*;

const MIB: usize = 1 << 20;

fn mebibytes(count: usize) -> impl Stream<Item = io::Result<Bytes>> {
    stream::repeat(Bytes::from(vec![7; MIB])).take(count).map(Ok)
}

/// Counts bytes, after a pause in which a gateway without back-pressure would pile them up.
async fn count<E: std::fmt::Debug>(body: impl Stream<Item = Result<Bytes, E>>) -> usize {
    tokio::time::sleep(Duration::from_secs(1)).await;
    body.fold(0, async |sum, chunk| sum + chunk.unwrap().len()).await
}

fn kibibytes(process: u32, field: &str) -> usize {
    let status = fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    status.lines().find_map(|line| line.strip_prefix(field)).unwrap().trim().trim_end_matches(" kB").parse().unwrap()
}

#[tokio::test(flavor = "multi_thread")]
async fn half_a_gibibyte_each_way_takes_less_than_32_mib() {
    let mut world = World::real_process(Engine::Sqlite, "").await;
    let download = async |Path(size): Path<usize>| Body::from_stream(mebibytes(size));
    let upload = async |body: Body| count(body.into_data_stream()).await.to_string();
    let service = Upstream::start(Router::new().route("/{size}", get(download).put(upload))).await;
    let api = world.member_at(101, &service.url).await.api;
    let process = world.node.process().id();

    api.get("/0").await.expect(200);
    // Resets the peak, which starting up has set.
    fs::write(format!("/proc/{process}/clear_refs"), "5").unwrap();
    let before = kibibytes(process, "VmRSS:");
    let uploaded = api.request("PUT", "/512").body(reqwest::Body::wrap_stream(mebibytes(512))).await.expect(200);
    assert_eq!(uploaded.json, 512 * MIB);
    assert_eq!(count(api.get("/512").0.send().await.unwrap().bytes_stream()).await, 512 * MIB);

    let growth = kibibytes(process, "VmHWM:").saturating_sub(before);
    println!("resident before: {before} KiB, peak above that: {growth} KiB");
    assert!(growth < 32 * 1024, "the gateway grew by {growth} KiB");
}
