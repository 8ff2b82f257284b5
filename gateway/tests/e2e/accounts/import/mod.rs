//! Creating many accounts at once.

mod batches;
mod files;
mod korids;
mod office_sheets;

use crate::harness::{Api, Call, Engine, World, json};

/// Group 7 with the prefix `bjn` and firms 101 and 102, as the sample files assume.
async fn world_of_the_samples(engine: Engine, settings: &str) -> World {
    let world = World::with(engine, settings).await;
    for id in [101, 102, 103] {
        world.firm(id).await;
    }
    world.admin.post("/v1/groups", json!({ "id": 7, "name": "BJN", "usernamePrefix": "bjn" })).await.expect(201);
    world.admin.post("/v1/groups/7/firms", json!({ "firmIds": [101, 102] })).await.expect(200);
    world
}

fn import(api: &Api, query: &str, file: impl AsRef<[u8]>) -> Call {
    api.request("POST", &format!("/v1/users/import?{query}")).body(file.as_ref().to_vec())
}
