//! A year that was not written in full is refused wherever a date or a time is given.

use super::{Office, give, grant_path, reads};
use crate::harness::{Engine, both_engines, json};

both_engines!(a_short_year_is_refused_everywhere, a_short_year_that_is_already_stored_still_opens);

async fn a_short_year_is_refused_everywhere(engine: Engine) {
    let office = Office::open(engine).await;
    let (admin, worker) = (&office.world.admin, office.person("worker", &[]).await);
    let grant = grant_path(&office.world.grant(101, &worker.id, json!({ "roles": ["clerk"] })).await);
    for field in ["effectiveDate", "expiryDate"] {
        for day in ["99-02-01", "0099-02-01", "203-02-01", "-2030-02-01"] {
            give(admin, &worker.id, json!({ "roles": ["approver"], field: day })).await.invalid(&[field]);
            admin.patch(&grant, json!({ field: day })).await.invalid(&[field]);
            admin.post("/v1/capabilities", json!({ "key": "stock:read", field: day })).await.invalid(&[field]);
            admin.patch("/v1/capabilities/orders:read", json!({ field: day })).await.invalid(&[field]);
            let catalog = format!("name = 'shop'\ncapabilities = [{{ key = 'cart:read', {field} = '{day}' }}]");
            let applied = admin.request("POST", "/v1/catalogs/shop/apply").body(catalog);
            applied.await.invalid(&[&format!("capabilities[0].{field}")]);
        }
    }
    for (time, status) in [("99-02-01T00:00:00Z", 422), ("0099-02-01T00:00:00Z", 422), ("2099-02-01T00:00:00Z", 200)] {
        for list in ["audit", "audit/export", "logins", "decisions"] {
            admin.get(&format!("/v1/{list}?from={time}")).await.expect(status);
        }
        let question = json!({ "userId": worker.id, "firmId": 101, "method": "GET", "path": "/totals", "time": time });
        admin.post("/v1/explain", question).await.expect(status);
    }
    for day in ["2030-1-1", "1900-01-01", "0001-01-01"] {
        admin.patch(&grant, json!({ "effectiveDate": day })).await.expect(200);
    }
}

async fn a_short_year_that_is_already_stored_still_opens(engine: Engine) {
    let mut office = Office::open(engine).await;
    let worker = office.person("worker", &[]).await;
    let grant = grant_path(&office.world.grant(101, &worker.id, json!({ "roles": ["approver"] })).await);
    let capability = "/v1/capabilities/orders:read";
    office.world.admin.patch(capability, json!({ "effectiveDate": "1999-02-01" })).await.expect(200);
    office.world.execute("UPDATE cba_grants SET effective_date = '0099-02-01'").await;
    office.world.execute("UPDATE cba_capabilities SET definition = REPLACE(definition, '1999-', '0099-')").await;
    office.world.restart().await;

    assert!(reads(&worker, "hq").await);
    for (path, edit) in [(grant.as_str(), json!({ "basedOn": "7/30" })), (capability, json!({ "title": "Orders" }))] {
        assert_eq!(office.world.admin.patch(path, edit).await.expect(200)["effectiveDate"], "0099-02-01");
    }
}
