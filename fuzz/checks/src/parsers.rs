#![allow(dead_code, unused_imports)]

#[path = "../../../gateway/src/cookies/mod.rs"]
pub mod cookies;
#[path = "../../../directory/src/base/path/mod.rs"]
pub mod path;
#[path = "../../../directory/src/import/reader/mod.rs"]
pub mod reader;
#[path = "../../../directory/src/model/route/template.rs"]
pub mod template;
