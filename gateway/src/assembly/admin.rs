//! The admin listener's routes.

use std::sync::Arc;

use axum::{Extension, Router};
use cba_admin_api::console::{SharedHealth, UpstreamHealth};

use crate::{proxy::Core, signin, upstreams::Upstreams};

pub(super) fn router(core: &Core) -> Router {
    let health: SharedHealth = Arc::new(Health(core.upstreams.clone()));
    let routes = cba_admin_api::router(core.app.clone(), signin::api::routes(), signin::pages::account::screens());
    routes.layer(Extension(health))
}

struct Health(Arc<Upstreams>);

impl UpstreamHealth for Health {
    fn of_firm(&self, firm_id: i64) -> Vec<(String, bool)> {
        self.0.health_of(firm_id)
    }
}
