//! No request waits for a compiler.

use cba_directory::{
    Actor,
    policies::{NewVersion, PolicyPatch},
};

use super::{Shop, modules::reacting};
use crate::harness::{Engine, both_engines, eventually, json};

both_engines!(the_old_policies_decide_until_the_new_are_compiled);

/// Refuses deletions. Its filler takes far longer to compile than a request takes, and makes it unlike any other.
fn slow_to_compile(engine: Engine, variant: u8) -> Vec<u8> {
    let answer = format!(r#"{{\"allow\":false,\"reason\":\"{variant}{}\"}}"#, engine as u8);
    let filler = "(func (param i32) (result i32) (i32.mul (local.get 0) (local.get 0)))".repeat(3000);
    let give = format!("(return (i64.const {}))", 2048 << 32 | answer.replace('\\', "").len());
    reacting("orders:delete", &give, &format!(r#"(data (i32.const 2048) "{answer}") {filler}"#))
}

async fn the_old_policies_decide_until_the_new_are_compiled(engine: Engine) {
    let shop = Shop::open(engine).await;
    let delete = async || shop.clerk.api.delete("/api/orders/7").await.status;
    assert_eq!(delete().await, 200);
    // As another gateway would: this one hears of the changes, and has compiled nothing.
    let (directory, system) = (shop.world.node.gateway().directory(), Actor::system());
    let add = async |module: Vec<u8>| {
        directory
            .add_policy_version(&system, "guard", NewVersion { module: &module, ..Default::default() })
            .await
            .unwrap()
    };
    add(slow_to_compile(engine, 1)).await;
    let activation = PolicyPatch { active_version: Some(Some(1)), ..Default::default() };
    directory.update_policy(&system, "guard", activation).await.unwrap();
    assert_eq!(delete().await, 200);
    eventually("the new version decides", async || delete().await == 403).await;

    // The gateway that takes a change answers only once it is in force.
    shop.roll_back("guard").await.expect(200);
    add(slow_to_compile(engine, 2)).await;
    shop.change("guard", json!({ "activeVersion": 2 })).await.expect(200);
    assert_eq!(delete().await, 403);
}
