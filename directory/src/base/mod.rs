//! What every other folder builds on. Nothing here reads the database.

#[macro_use]
pub mod text;

pub mod clock;
pub mod error;
pub mod fields;
pub mod hosts;
pub mod page;
pub mod path;
pub mod refusal_code;
pub mod search;
pub mod secrets;
pub mod settings;
pub mod spreadsheet;
