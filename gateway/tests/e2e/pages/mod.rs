//! The sign-in pages and the console through sockets, as a browser without JavaScript would use them.

mod access_forms;
mod account_forms;
pub mod attention;
mod checklist;
pub mod draft;
mod guards;
mod long_lists;
mod many_people;
mod review;
pub mod scene;
mod search;
mod sign_in;
mod stale_forms;
mod translations;
mod visibility;
pub mod visitor;
mod words;
