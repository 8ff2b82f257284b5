//! The sign-in pages, the console and the firms' hosts in headless Chromium.

mod console;
mod driver;
mod every_page;
mod hosts;
mod sign_in;
