//! The sign-in pages, the console and the firms' hosts in headless Chromium.

mod consequences;
mod console;
pub mod driver;
mod every_page;
pub mod hosts;
mod import;
mod refusals;
mod rules;
mod sign_in;
