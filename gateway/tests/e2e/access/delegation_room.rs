//! How many delegations one person can give another, and how many are kept.

use super::{Office, give, grant_path, reads};
use crate::harness::{Engine, both_engines, json};

both_engines!(only_live_delegations_count_and_no_clock_prunes_one);

async fn only_live_delegations_count_and_no_clock_prunes_one(engine: Engine) {
    let office = Office::with(engine, "limits.grants_per_account = 101").await;
    let (manager, deputy) = (office.person("manager", &[]).await, office.person("deputy", &[]).await);
    let source = office.world.grant(101, &manager.id, json!({ "roles": ["approver"] })).await;
    let lend = |until: &str| {
        give(&manager.admin, &deputy.id, json!({ "delegatedFrom": source, "roles": ["approver"], "expiryDate": until }))
    };
    let mut ended = String::new();
    for _ in 0..100 {
        ended = grant_path(&lend("2030-01-01").await.expect(201).string("/id"));
    }
    lend("2030-01-31").await.invalid(&["assignedTo"]);
    office.travel_to("2030-01-02T00:00:00+01:00");
    for _ in 0..100 {
        lend("2030-01-31").await.expect(201);
    }
    manager.admin.patch(&ended, json!({ "expiryDate": "2030-01-31" })).await.invalid(&["assignedTo"]);
    office.world.grant(101, &deputy.id, json!({ "roles": ["people"] })).await;

    // With the clock six years ahead, every one of them looks ended.
    office.travel_to("2036-01-02T12:00:00Z");
    for _ in 0..3 {
        lend("2036-01-31").await.expect(201);
    }
    assert_eq!(office.world.admin.get("/v1/audit?action=GRANT_PRUNED").await["total"], 3);
    office.travel_to("2030-01-02T12:00:00Z");
    for (condition, kept) in [("delegated_from IS NOT NULL", 200), ("expiry_date = '2030-01-31'", 100)] {
        assert_eq!(office.world.count("cba_grants", "basis", condition).await, kept, "{condition}");
    }
    assert!(reads(&deputy, "hq").await);
}
