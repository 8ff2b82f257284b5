//! Reading people at one unit shows that unit's grants and members, not the firm's.

use super::{Office, grant_path, up_to};
use crate::harness::{Engine, both_engines, json};

both_engines!(a_scoped_reader_sees_the_grants_and_members_in_that_scope);

async fn a_scoped_reader_sees_the_grants_and_members_in_that_scope(engine: Engine) {
    let office = Office::open(engine).await;
    let (world, worker) = (&office.world, office.person("worker", &[]).await);
    let mut grants = Vec::new();
    for scope in [Some(&office.accounting), Some(&office.sales), Some(&office.hq), None] {
        let grant = json!({ "roles": ["approver"], "scopeUnitId": scope, "limit": up_to("7000") });
        grants.push(world.grant(101, &worker.id, grant).await);
    }
    for unit in [&office.accounting, &office.sales] {
        world.join(unit, &worker.id).await;
    }
    for (name, capability) in [("reader", "admin:users_read"), ("manager", "admin:users_manage")] {
        let held = json!({ "capabilities": [capability], "scopeUnitId": office.finance });
        let api = office.person(name, &[held]).await.admin;
        for firm in ["", "&firmId=101"] {
            let listed = api.get(&format!("/v1/grant-assignments?assignedTo={}{firm}", worker.id)).await.expect(200);
            assert_eq!(listed.column("id"), [grants[0].as_str()]);
        }
        for (grant, status) in grants.iter().zip([200, 404, 404, 404]) {
            api.get(&grant_path(grant)).await.expect(status);
        }
        for (unit, members) in [(&office.accounting, 1), (&office.sales, 0)] {
            assert_eq!(api.get(&format!("/v1/units/{unit}/members")).await.expect(200)["total"], members);
        }
        let units = api.get(&format!("/v1/units?firmId=101&memberId={}", worker.id)).await.expect(200);
        assert_eq!(units.column("key"), ["accounting"]);
    }
}
