//! axe-core judges each of the gateway's own pages that a test settles on, without the test asking.

use std::{
    collections::BTreeSet,
    sync::{LazyLock, Mutex},
};

use super::Browser;
use crate::services::programs::cached;

const SHAPE: &str = include_str!("shape.js");
const JUDGE: &str = include_str!("judge.js");
/// A page that leaves by itself may be gone before it is judged.
const ATTEMPTS: usize = 5;

static AXE: LazyLock<String> =
    LazyLock::new(|| std::fs::read_to_string(cached("axe-core/node_modules/axe-core/axe.min.js")).unwrap());

/// Most pages are seen by many tests, and judging one takes longer than loading it.
static PASSED: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

impl Browser {
    pub(super) async fn require_accessible(&self) {
        let faults = self.accessibility_faults().await;
        assert!(faults.is_empty(), "axe-core finds in {}:\n{}", self.url().await, faults.join("\n"));
    }

    /// None for a page that is not the gateway's.
    pub async fn accessibility_faults(&self) -> Vec<String> {
        let mut failure = None;
        for _ in 0..ATTEMPTS {
            match self.judge().await {
                Ok(faults) => return faults,
                Err(error) => failure = Some(error),
            }
        }
        panic!("axe-core could not run: {failure:?}");
    }

    async fn judge(&self) -> Result<Vec<String>, fantoccini::error::CmdError> {
        let shape = self.client.execute(&format!("{SHAPE}; return shape()"), Vec::new()).await?;
        if shape.as_str().is_none_or(|shape| PASSED.lock().unwrap().contains(shape)) {
            return Ok(Vec::new());
        }
        let script = format!("{SHAPE}; {JUDGE}; return judge((setTimeout) => {{ {}\n }})", *AXE);
        let verdict = self.client.execute(&script, Vec::new()).await?;
        let (shape, faults): (Option<String>, Vec<String>) = serde_json::from_value(verdict).unwrap();
        PASSED.lock().unwrap().extend(shape.filter(|_| faults.is_empty()));
        Ok(faults)
    }
}
