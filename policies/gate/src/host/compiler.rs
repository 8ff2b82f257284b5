//! Compiles modules off the async threads, and remembers the latest by digest. One serves the whole process.

use std::sync::{Arc, LazyLock};

use cba_directory::{Result, sha256_hex};
use cba_policy_runtime::{Policy, Rejected, Runtime};
use moka::{policy::EvictionPolicy, sync::Cache};
use tokio::sync::Mutex;

/// Enough for recent uploads, and for the versions that a rollback would return to.
const REMEMBERED: u64 = 8;

/// A stored module that no longer compiles stays in force, and fails each request: it is never skipped.
pub type Module = Result<Arc<Policy>, Rejected>;

static RUNTIME: LazyLock<Result<Runtime, Rejected>> = LazyLock::new(Runtime::new);
static RECENT: LazyLock<Cache<String, Arc<Policy>>> =
    LazyLock::new(|| Cache::builder().max_capacity(REMEMBERED).eviction_policy(EvictionPolicy::lru()).build());
/// One compilation at a time, so that uploads cannot take every core from the proxy.
static TURN: Mutex<()> = Mutex::const_new(());

pub fn recall(digest: &str) -> Option<Arc<Policy>> {
    RECENT.get(digest)
}

pub fn remember(digest: String, module: Arc<Policy>) {
    RECENT.insert(digest, module);
    // Frees the oldest now, rather than whenever the cache is next used.
    RECENT.run_pending_tasks();
}

pub async fn compile(wasm: Vec<u8>) -> Result<Module> {
    let turn = TURN.lock().await;
    let work = move || {
        let (_turn, digest) = (turn, sha256_hex(&wasm));
        let compile = || RUNTIME.as_ref().map_err(Rejected::clone)?.compile(&wasm).map(Arc::new);
        recall(&digest).map_or_else(compile, Ok).inspect(|module| remember(digest, module.clone()))
    };
    Ok(tokio::task::spawn_blocking(work).await?)
}
