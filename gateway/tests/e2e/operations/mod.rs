//! Running the gateway: its command line, its life as a process, faults, and what it reports.

mod cluster;
mod commands;
mod configuration;
mod demo;
mod faults;
mod lifecycle;
mod memory;
mod telemetry;
mod traffic;

/// A file of the repository.
fn project_file(path: &str) -> String {
    std::fs::read_to_string(format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
