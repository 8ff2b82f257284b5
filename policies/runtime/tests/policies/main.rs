#![cfg(test)]

mod catalogs;
mod hostile;
mod instances;
mod modules;
mod rbac;
mod released;
mod rules;
mod settings;
