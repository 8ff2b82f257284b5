//! The admin listener's routes.

use std::sync::Arc;

use axum::{Extension, Router};
use cba_admin_api::console::{Finding, SharedHealth, UpstreamHealth};
use futures_util::future::BoxFuture;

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

    fn check_now(&self, firm_id: i64) -> BoxFuture<'_, Vec<Finding>> {
        Box::pin(self.0.check_now(firm_id))
    }
}
