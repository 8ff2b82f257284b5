#![allow(dead_code, unused_imports)]

#[path = "../../../gateway/src/cookies/mod.rs"]
pub mod cookies;
#[path = "../../../directory/src/routes/path.rs"]
pub mod path;
#[path = "../../../directory/src/import/reader/mod.rs"]
pub mod reader;
#[path = "../../../directory/src/routes/template.rs"]
pub mod template;
