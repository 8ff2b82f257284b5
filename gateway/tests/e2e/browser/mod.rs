//! The sign-in pages, the console and the firms' hosts in headless Chromium.

mod accessibility;
mod attention;
mod consequences;
mod console;
pub mod driver;
mod every_page;
mod handover;
pub mod hosts;
mod import;
mod oversight;
mod refusals;
mod rules;
mod sign_in;
