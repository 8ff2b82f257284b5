//! A module and its settings, as a command names them.

use std::{
    fs,
    io::Read,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use cba_policy_runtime::{MAX_MODULE_BYTES, Shipped};
use clap::Args;
use serde_json::Value;

#[derive(Args)]
pub struct Draft {
    /// A wasm file, a shipped module's name such as `rules`, or for `push` a stored module's SHA-256
    pub module: PathBuf,
    /// A JSON file with the module's settings
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
}

impl Draft {
    /// The name by which a gateway knows the module. A file of that name comes first.
    pub fn known_name(&self) -> Option<&str> {
        let is_digest = |name: &str| name.len() == 64 && name.bytes().all(|byte| byte.is_ascii_hexdigit());
        self.module
            .to_str()
            .filter(|name| !self.module.is_file() && (Shipped::named(name).is_some() || is_digest(name)))
    }

    pub fn wasm(&self) -> Result<Vec<u8>> {
        match self.known_name().and_then(Shipped::named) {
            Some(shipped) => Ok(shipped.wasm.to_vec()),
            None => read_module(&self.module),
        }
    }

    pub fn settings(&self) -> Result<Option<Value>> {
        let Some(path) = &self.settings else { return Ok(None) };
        let text = fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
        let settings = serde_json::from_str(text.trim_start_matches('\u{feff}'));
        settings.map(Some).with_context(|| format!("{} is not JSON", path.display()))
    }
}

fn read_module(path: &Path) -> Result<Vec<u8>> {
    let mut wasm = Vec::new();
    let read = fs::File::open(path).and_then(|file| file.take(MAX_MODULE_BYTES as u64 + 1).read_to_end(&mut wasm));
    read.with_context(|| format!("cannot read {}", path.display()))?;
    let limit = MAX_MODULE_BYTES >> 20;
    ensure!(wasm.len() <= MAX_MODULE_BYTES, "{} is over the limit of {limit} MiB for a module", path.display());
    Ok(wasm)
}
