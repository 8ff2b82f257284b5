//! Running the gateway: its command line, its life as a process, faults, and what it reports.

mod clock;
mod cluster;
mod commands;
mod configuration;
mod demo;
mod faults;
#[cfg(target_os = "linux")]
mod full_disk;
mod going_back;
mod lifecycle;
mod memory;
mod pooler;
mod pooling;
mod rig;
mod secret;
mod telemetry;
mod traffic;

/// A file of the repository.
fn project_file(path: &str) -> String {
    std::fs::read_to_string(format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
