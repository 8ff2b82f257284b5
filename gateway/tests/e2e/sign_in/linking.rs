//! Which account an identity comes to.

use super::{
    Cluster,
    mock::{Mock, changed, person},
};
use crate::harness::*;

both_engines!(only_a_user_of_that_group_alone_is_linked_by_address, a_newcomer_becomes_a_user_without_grants);

async fn only_a_user_of_that_group_alone_is_linked_by_address(engine: Engine) {
    let Cluster { world, ours, theirs } = Cluster::start(engine).await;
    let mock = Mock::of_group(&world, ours.group, json!({})).await;
    let dormant = world.group("dormant", &[]).await;
    let worker = world.user("worker", &[ours.group]).await;
    let shared = world.user("shared", &[ours.group, theirs.group]).await;
    world.user("sleeper", &[ours.group, dormant]).await;
    world.admin.patch(&format!("/v1/groups/{dormant}"), json!({ "active": false })).await.expect(200);
    for (name, role_type) in [("cga", "CGA"), ("csa", "CSA")] {
        world.user_with(name, json!({ "groupIds": [ours.group], "roleType": role_type })).await;
    }
    let arrive = async |claims: Value| mock.sign_in(&world.public, &claims).await.1;
    for name in ["shared", "sleeper", "cga", "csa", "unknown"] {
        arrive(person(name)).await.expect(403).shows("not linked to an account");
    }

    // The address comes from userinfo, and once linked it no longer matters.
    mock.state().user_info = person("worker");
    assert_eq!(arrive(json!({ "sub": "id-of-worker" })).await.context()["username"], "worker");
    assert_eq!(
        arrive(changed(person("worker"), &json!({ "email": "shared@example.com" }))).await.context()["username"],
        "worker"
    );
    let successor = changed(person("worker"), &json!({ "sub": "successor", "email_verified": null, "xms_edov": true }));
    arrive(successor.clone()).await.expect(403).shows("not linked to an account");
    world.admin.delete(&format!("/v1/users/{}/identities", worker.id)).await.expect(204);
    assert_eq!(world.count("cba_sessions", "methods", "provider_id IS NOT NULL AND ended_at IS NULL").await, 0);
    arrive(successor.clone()).await.expect(200);

    mock.link(&world.public, "shared", &successor).await.expect(403).shows("already linked to another");
    mock.link(&world.public, "shared", &person("shared")).await.shows("Your account is linked");
    assert_eq!(arrive(person("shared")).await.context()["username"], "shared");
    for (change, cause) in [
        (json!({ "status": "suspended" }), "suspended"),
        (json!({ "status": "inactive" }), "inactive"),
        (json!({ "status": "active", "groupIds": [theirs.group] }), "cannot sign in through this company"),
        (json!({ "roleType": "CSA", "groupIds": [ours.group] }), "cannot sign in through this company"),
    ] {
        world.admin.patch(&format!("/v1/users/{}", shared.id), change).await.expect(200);
        arrive(person("shared")).await.expect(403).shows(cause);
    }
}

async fn a_newcomer_becomes_a_user_without_grants(engine: Engine) {
    let Cluster { world, ours, .. } = Cluster::start(engine).await;
    world.admin.patch(&format!("/v1/groups/{}", ours.group), json!({ "usernamePrefix": "mor" })).await.expect(200);
    let mock = Mock::of_group(&world, ours.group, json!({ "createAccounts": true })).await;
    world.user_with("new-clerk", json!({ "groupIds": [ours.group] })).await;
    let claims = changed(person("new.clerk"), &json!({ "given_name": "New", "family_name": "Clerk" }));
    let (first, second) = tokio::join!(mock.sign_in(&world.public, &claims), mock.sign_in(&world.public, &claims));
    let id = first.1.context()["sub"].clone();
    assert_eq!(second.1.context()["sub"], id);
    let account = world.admin.get(&format!("/v1/users/{}", id.as_str().unwrap())).await;
    let made = ["username", "roleType", "groupIds", "lastName"].map(|field| account[field].clone());
    assert_eq!(made, [json!("mor.new-clerk2"), json!("USER"), json!([ours.group]), json!("Clerk")]);
    assert_eq!(world.admin.get("/v1/grant-assignments").await["total"], 0);
}
