//! What the gateway's own routes are made of: [`api`] for JSON and problem documents, and [`kit`] for pages.

pub mod api;
pub mod kit;

use std::sync::Arc;

use cba_directory::Directory;
use cba_gate::Gate;

/// What every route works with. Cheap to clone.
#[derive(Clone)]
pub struct App {
    pub directory: Directory,
    pub gate: Arc<Gate>,
}
