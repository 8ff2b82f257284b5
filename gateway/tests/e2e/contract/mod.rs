//! What the project promises to those outside it: its API, its stored data, its README and its package.

mod layout;
mod openapi;
mod readme;
mod releases;

use std::path::{Path, PathBuf};

fn project_path(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}
