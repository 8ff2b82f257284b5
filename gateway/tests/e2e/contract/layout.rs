//! Imports between the top folders and files of a crate's `src`, its parts, point one way.
//!
//! A name that `lib.rs` re-exports counts as an import of the part that it comes from. One that `lib.rs` defines counts
//! as an import of `lib.rs`, which in turn imports every part that its own code names.
//!
//! A crate may have a [`Handle`], such as `Directory`: one type that holds every part's state, and to which every part
//! adds methods. Naming it is no import, or no part could add one. Using it is: calling a method counts as an import of
//! the part that defines the method, and reading a field as an import of the part that the field's type comes from.

mod graph;
mod handle;
mod paths;
mod tokens;

use std::fs;

use graph::Graph;
use handle::Handle;

use super::project_path;

const DIRECTORY: Handle = Handle { name: "Directory", state: "Shared", variable: "directory" };

const CRATES: &[(&str, Option<Handle>)] = &[("directory/src", Some(DIRECTORY)), ("gateway/src", None)];

#[test]
fn imports_between_top_folders_point_one_way() {
    for (src, handle) in CRATES {
        let graph = Graph::read(&project_path(src), *handle);
        assert!(!graph.is_empty(), "no imports were found in {src}");
        if let Some(circle) = graph.circle() {
            panic!("the parts of {src} import each other in a circle:\n{}", circle.join("\n"));
        }
    }
}

const MADE_UP_LIB: &str = "
    mod high; mod low; mod middle;
    pub use high::{inner::Exported, Other as Renamed};
    pub struct Directory(Shared);
    struct Shared { cache: Option<high::Cache>, store: low::Store }
    impl Directory { fn forget(&self) { self.0.cache.clear(); } fn read(&self) { self.0.store.read(); } }
    pub struct Options;";

/// The circle in a crate where `high` imports `middle`, which imports `low`, and `file` holds `source`.
fn circle_with(file: &str, source: &str) -> Option<Vec<String>> {
    let src = tempfile::tempdir().unwrap();
    let files = [
        ("lib.rs", MADE_UP_LIB),
        ("high/mod.rs", "use crate::middle::Thing; impl Directory { pub fn report(&self) {} }"),
        ("middle.rs", "use super::low;"),
        ("low/mod.rs", ""),
        (file, source),
    ];
    for (name, text) in files {
        let path = src.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    Graph::read(src.path(), Some(DIRECTORY)).circle()
}

#[test]
fn a_circle_is_reported_with_the_file_of_each_step() {
    assert_eq!(
        circle_with("low/deep.rs", "use crate::high::Cache;").unwrap(),
        [
            "high -> middle: high/mod.rs uses crate::middle::Thing",
            "middle -> low: middle.rs uses super::low",
            "low -> high: low/deep.rs uses crate::high::Cache",
        ]
    );
}

#[test]
fn a_circle_is_found_however_the_import_is_written() {
    for (file, source) in [
        ("low/mod.rs", "use crate::{low::{a, b::{self, C}}, high::{self as upper}};"),
        ("low/mod.rs", "fn f() { crate::high::run(); }"),
        ("low/mod.rs", "fn f() { g('\"', crate::high::run::<'a, u8>()); }"),
        ("low/mod.rs", "use super::high;"),
        ("low/deep.rs", "use super::{sibling, super::high::*};"),
        ("low/mod.rs", "mod tests { use super::super::high; }"),
        ("low/mod.rs", "mod tests { fn f() {} } use super::high;"),
        ("low/mod.rs", "use crate::Exported;"),
        ("low/mod.rs", "use crate::Renamed;"),
        ("low/mod.rs", "use crate::Options;"),
        ("low/mod.rs", "use crate::*;"),
        ("low/mod.rs", "impl Directory { fn f(&self) { self.report(); } }"),
        ("low/mod.rs", "impl Directory { fn f(&self) { Self::report(self); } }"),
        ("low/mod.rs", "impl Directory { fn f(&self) { self.0.cache.clear(); } }"),
        ("low/mod.rs", "impl Directory { fn f(&self) { self.forget(); } }"),
        ("low/mod.rs", "impl Task { fn f(&self) { self.directory.report(); } }"),
    ] {
        assert!(circle_with(file, source).is_some(), "{file}: {source}");
    }
}

#[test]
fn what_only_looks_like_an_import_makes_no_circle() {
    for (file, source) in [
        ("low/mod.rs", "// crate::high\n/* crate::high */ const A: &str = \"\\\" crate::high\";"),
        ("low/mod.rs", "const A: &str = r#\"\" crate::high \"#; pub(crate) fn high() {}"),
        ("low/deep.rs", "use super::high;"),
        ("low/mod.rs", "mod tests { use super::high; }"),
        ("low/mod.rs", "use crate::{Directory, low::high};"),
        ("low/mod.rs", "impl Directory { fn f(&self) { self.read(); } }"),
        ("low/mod.rs", "impl Task { fn f(&self) { self.report(); } }"),
    ] {
        assert_eq!(circle_with(file, source), None, "{file}: {source}");
    }
}
