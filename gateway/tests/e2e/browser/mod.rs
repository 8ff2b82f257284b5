//! The sign-in pages and the console in headless Chromium.

mod console;
mod driver;
mod every_page;
mod sign_in;
