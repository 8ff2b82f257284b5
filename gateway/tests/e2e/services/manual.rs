//! The manual's own examples, so that the tests run what its readers copy.

use std::{fs, path::PathBuf};

use crate::harness::Value;

pub fn project_file(path: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "..", path].iter().collect()
}

/// A page, or the part of one from a heading on.
pub struct Manual(String);

impl Manual {
    pub fn page(name: &str) -> Self {
        Self(fs::read_to_string(project_file(&format!("docs/{name}.md"))).unwrap())
    }

    pub fn recipe(heading: &str) -> Self {
        let Self(page) = Self::page("recipes");
        let (_, rest) = page.split_once(&format!("## {heading}\n")).expect("no such recipe");
        Self(rest.split("\n##").next().unwrap().to_owned())
    }

    pub fn blocks(&self, language: &str) -> Vec<String> {
        let opening = format!("```{language}\n");
        self.0.split(&opening).skip(1).map(|rest| rest.split("```").next().unwrap().to_owned()).collect()
    }

    pub fn firm_fields(&self) -> Value {
        serde_json::from_str(&self.blocks("json")[0]).unwrap()
    }
}

/// Fails if an example no longer has the address, so that none of a reader's is ever called.
#[track_caller]
pub fn replaced(example: &str, address: &str, ours: &str) -> String {
    assert!(example.contains(address), "no `{address}` in:\n{example}");
    example.replace(address, ours)
}
