//! Compiles modules off the async threads, and remembers the latest by digest. One serves the whole process.

use std::sync::{Arc, LazyLock};

use cba_directory::{Result, sha256_hex};
use cba_policy_runtime::{Module, Policy, Rejected, Runtime};
use moka::{policy::EvictionPolicy, sync::Cache};
use serde_json::Value;
use tokio::sync::Mutex;

/// Enough for recent uploads, and for the versions that a rollback would return to. In KiB of wasm, but no module
/// counts for more than an eighth of it.
const REMEMBERED: u32 = 4096;

pub type Compiled = Result<Arc<Module>, Rejected>;
/// A stored version that no longer loads stays in force, and fails each request: it is never skipped.
pub type Loaded = Result<Arc<Policy>, Rejected>;

static RUNTIME: LazyLock<Result<Runtime, Rejected>> = LazyLock::new(Runtime::new);
static RECENT: LazyLock<Cache<String, Arc<Module>>> = LazyLock::new(|| {
    let weight = |_: &_, module: &Arc<Module>| {
        u32::try_from(module.wasm_bytes >> 10).unwrap_or(u32::MAX).clamp(16, REMEMBERED / 8)
    };
    Cache::builder().max_capacity(REMEMBERED.into()).weigher(weight).eviction_policy(EvictionPolicy::lru()).build()
});
/// One compilation at a time, so that uploads cannot take every core from the proxy.
static TURN: Mutex<()> = Mutex::const_new(());

pub fn recall(digest: &str) -> Option<Arc<Module>> {
    RECENT.get(digest)
}

pub fn remember(digest: String, module: Arc<Module>) {
    RECENT.insert(digest, module);
    // Frees the oldest now, rather than whenever the cache is next used.
    RECENT.run_pending_tasks();
}

pub async fn compile(wasm: Vec<u8>) -> Result<Compiled> {
    let turn = TURN.lock().await;
    let work = move || {
        let (_turn, digest) = (turn, sha256_hex(&wasm));
        let compile = || RUNTIME.as_ref().map_err(Rejected::clone)?.load(&wasm).map(Arc::new);
        recall(&digest).map_or_else(compile, Ok).inspect(|module| remember(digest, module.clone()))
    };
    Ok(tokio::task::spawn_blocking(work).await?)
}

/// It takes no turn, so a change of settings never waits for another module's compilation.
pub async fn configure(module: Compiled, settings: Option<Value>) -> Result<Loaded> {
    Ok(tokio::task::spawn_blocking(move || module?.with_settings(settings.as_ref()).map(Arc::new)).await?)
}
