//! Saving a provider.

use super::{
    Cluster,
    mock::{Mock, SECRET, changed, person},
};
use crate::harness::*;

both_engines!(saving_names_what_is_wrong, the_client_secret_is_sealed_and_sent_one_way);

const PROVIDERS: &str = "/v1/identity-providers";

async fn saving_names_what_is_wrong(engine: Engine) {
    let Cluster { world, ours, theirs } = Cluster::start(engine).await;
    let (mock, dead, admin) =
        (Mock::start(&world).await, DeadPort::reserve(), world.admin.header("accept-language", "en"));
    let save = |fields: Value| admin.post(PROVIDERS, mock.new_record(ours.group, &fields));
    save(json!({ "issuer": dead.url() })).await.invalid(&["issuer"]).shows("cannot be reached");
    save(json!({ "issuer": format!("{}/realm", mock.issuer) }))
        .await
        .invalid(&["issuer"])
        .shows("no OpenID Connect document");
    save(json!({ "issuer": "not an address" })).await.invalid(&["issuer"]).shows("https://");
    save(json!({ "groupId": 1, "name": " ", "clientSecret": "", "emailDomains": ["a b"] })).await.invalid(&[
        "groupId",
        "name",
        "clientSecret",
        "emailDomains",
    ]);
    let sound = mock.state().discovery.clone();
    for (fault, cause) in [
        (json!({ "issuer": format!("{}/{{tenantid}}/v2.0", mock.issuer) }), "every tenant"),
        (json!({ "issuer": format!("{}/other", mock.issuer) }), "calls itself"),
        (json!({ "token_endpoint": null }), "token_endpoint"),
        (json!({ "authorization_endpoint": "javascript:alert(1)" }), "authorization_endpoint"),
        (json!({ "id_token_signing_alg_values_supported": ["HS256"] }), "RS256"),
        (json!({ "jwks_uri": format!("{}/.well-known/openid-configuration", mock.issuer) }), "signing key"),
    ] {
        mock.state().discovery = changed(sound.clone(), &fault);
        save(json!({})).await.invalid(&["issuer"]).shows(cause);
    }
    mock.state().discovery = sound;

    let saved =
        save(json!({ "issuer": format!("{}/", mock.issuer), "emailDomains": ["@Example.com"] })).await.expect(201);
    let path = format!("{PROVIDERS}/{}", saved.string("/id"));
    assert_eq!((&saved["issuer"], &saved["emailDomains"]), (&json!(mock.issuer), &json!(["example.com"])));
    assert_eq!(saved["redirectUri"], format!("http://erp.test/auth/sso/{}/callback", saved.string("/id")));
    save(json!({ "groupId": theirs.group })).await.refused(409, "duplicate");
    admin.patch(&path, json!({ "clientId": "another" })).await.invalid(&["clientSecret"]);
    admin.delete(&format!("/v1/groups/{}", ours.group)).await.refused(409, "in_use");
    mock.state().is_silent = true;
    admin.patch(&path, json!({ "issuer": mock.issuer, "required": true })).await.expect(200);
}

async fn the_client_secret_is_sealed_and_sent_one_way(engine: Engine) {
    let Cluster { mut world, ours, .. } = Cluster::start(engine).await;
    let mock = Mock::of_group(&world, ours.group, json!({ "clientSecret": "mistyped" })).await;
    mock.state().discovery["token_endpoint_auth_methods_supported"] = json!(["client_secret_post"]);
    world.user("worker", &[ours.group]).await;
    mock.sign_in(&world.public, &person("worker")).await.1.expect(403).shows("invalid_client");
    world.admin.patch(&mock.path(), json!({ "clientSecret": SECRET })).await.expect(200).lacks(SECRET);
    for path in [PROVIDERS, "/v1/audit"] {
        world.admin.get(path).await.shows("Head office").lacks(SECRET).lacks("mistyped");
    }

    run(&mut world.site.cba(&["keys", "change-secret"])).await.succeeded();
    world.restart().await;
    mock.sign_in(&world.public, &person("worker")).await.1.expect(200);
    std::fs::remove_file(world.site.data_dir().join("secret")).unwrap();
    run(&mut world.site.cba(&["keys", "change-secret", "--lost"])).await.succeeded();
    world.restart().await;
    world.renew_admin().await;
    assert_eq!(world.admin.get(&mock.path()).await["hasClientSecret"], false);
    mock.sign_in(&world.public, &person("worker")).await.1.expect(503).shows("client secret is missing");
}
