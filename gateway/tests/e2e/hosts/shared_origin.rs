//! The repairs and warnings for firms that stay on one origin.

use super::*;
use crate::pages::visitor::between;

both_engines!(a_renewal_never_undoes_a_switch_of_firm, several_firms_on_one_origin_are_warned_of);

async fn in_firm_101(office: &Office) -> Visitor {
    let mut person = Visitor::new(&office.world.public);
    person.submit("/auth/login", &[("username", "both"), ("password", PASSWORD)]).await.leads_to("/auth/firms");
    person.submit("/auth/firms", &[("firmId", "101")]).await.leads_to("/");
    person
}

async fn a_renewal_never_undoes_a_switch_of_firm(engine: Engine) {
    let office = Office::with(engine, "").await;
    let service = Held::start().await;
    office.world.change_firm(101, json!({ "upstreams": [service.url] })).await;
    let mut person = in_firm_101(&office).await;
    office.world.advance(FIRM_TOKEN_SECONDS);

    let mut old_tab = person.clone();
    let under_way = tokio::spawn(async move { old_tab.open("/report").await });
    service.holds(1).await;
    person.submit("/auth/firms", &[("firmId", "102")]).await.leads_to("/");
    service.release();
    let cookies = under_way.await.unwrap().expect(200).header("set-cookie");
    assert!(cookies.contains("cba_refresh=") && !cookies.contains("cba_firm="), "{cookies}");

    office.world.advance(FIRM_TOKEN_SECONDS);
    person.cookies.insert("cba_refresh".to_owned(), between(&cookies, "cba_refresh=", ";").remove(0));
    assert!(person.open("/").await.shows("firm 102").header("set-cookie").contains("cba_firm="));
}

#[tokio::test]
async fn a_switch_of_firm_clears_the_storage_and_me_notices_it() {
    let office = Office::with(Engine::Sqlite, "").await;
    let mut person = in_firm_101(&office).await;
    let mut clears =
        async |firm| !person.submit("/auth/firms", &[("firmId", firm)]).await.header("clear-site-data").is_empty();
    assert!(!clears("101").await && clears("102").await);
    office.world.change_firm(101, json!({ "keepBrowserStorage": true })).await;
    assert!(clears("101").await);
    office.world.change_firm(102, json!({ "keepBrowserStorage": true })).await;
    assert!(!clears("102").await);

    let me = async |expected| person.with(&[("x-cba-expect-firm", expected)]).open("/api/auth/me").await;
    me("102").await.expect(200);
    assert_eq!(me("101").await.refused(409, "firm_mismatch")["firmId"], 102);
    assert_eq!(person.open("/.cba/me").await["service"], "firm 102");
}

async fn several_firms_on_one_origin_are_warned_of(engine: Engine) {
    let office = Office::with(engine, "public_url = 'http://erp.test'").await;
    in_firm_101(&office).await.open("/auth/firms").await.shows("close the tabs");
    let mut console = Visitor::new(&office.world.node.admin);
    console.submit("/login", &[("username", "admin"), ("password", ADMIN_PASSWORD)]).await.expect(303);
    let mut warnings = async || {
        let check = run(&mut office.world.site.cba(&["check"])).await.succeeded();
        [check, console.open("/").await.text()].map(|text| text.contains("firm_hosts"))
    };
    assert_eq!(warnings().await, [true; 2]);
    office.world.change_firm(102, json!({ "hostName": "dunav.test" })).await;
    assert_eq!(warnings().await, [false; 2]);
}
