//! Who hears of a request, and of its outcome.

use base64::{Engine as _, engine::general_purpose::STANDARD};

use super::{Depot, approve};
use crate::harness::*;

both_engines!(those_who_may_answer_and_then_the_asker_are_mailed);

/// The recipient and the body of the next message.
async fn next(server: &mut MailServer) -> (String, String) {
    let mail = server.next().await;
    let (head, body) = mail.text.split_once("\n\n").unwrap();
    let decoded = || String::from_utf8(STANDARD.decode(body.replace('\n', "")).unwrap()).unwrap();
    (mail.recipients.concat(), if head.contains("base64") { decoded() } else { body.to_owned() })
}

async fn those_who_may_answer_and_then_the_asker_are_mailed(engine: Engine) {
    let mut server = MailServer::start().await;
    let smtp = format!("smtp = {{ url = 'smtp://127.0.0.1:{}', from = 'cba@example.com' }}", server.port);
    let depot = Depot::with(engine, &format!("console_url = 'https://console.test/'\n{smtp}")).await;
    let (world, worker) = (&depot.world, &depot.worker);
    let admin = world.admin.get("/v1/users?q=admin").await.string("/items/0/id");
    world.admin.patch(&format!("/v1/users/{admin}"), json!({"email": "operator@example.com"})).await.expect(200);
    depot.asks(worker.api.get("/pay")).await;
    assert_eq!(next(&mut server).await.0, "<operator@example.com>", "with nobody nearer, the CSAs hear of it");

    world.cga("svoj", &[depot.firm.group]).await;
    world.cga("tudji", &[world.group("another customer", &[101]).await]).await;
    for (name, place) in [("drugde", &depot.south), ("ovde", &depot.north)] {
        depot.person(name, json!({"roles": ["lead"], "scopeUnitId": place})).await;
    }
    let record = format!("/v1/access-requests/{}", depot.asks(approve(worker, "ns", 5)).await);
    let code = world.admin.get(&record).await.string("/refusalCode");
    for recipient in ["<svoj@example.com>", "<ovde@example.com>"] {
        let (to, body) = next(&mut server).await;
        assert_eq!(to, recipient);
        assert!(body.contains(&format!("https://console.test/requests/{code}")) && body.contains("Treba mi"), "{body}");
    }

    world.admin.post(&format!("{record}/decline"), json!({"reply": "Nije potrebno"})).await.expect(200);
    let (to, body) = next(&mut server).await;
    assert_eq!(to, "<radnik@example.com>");
    assert!(body.contains("je odbijena") && body.contains("Nije potrebno") && body.contains(&code), "{body}");
    assert!(!body.contains("admin"), "{body}");
}
