//! From a refusal to its cure, in Serbian: the worker on a phone, and the administrator at a desk.

use super::driver::Browser;
use crate::{
    harness::*,
    pages::scene::{MARKUP, password_of},
    requests::Depot,
};

pub const DESK: (u32, u32) = (1280, 900);
pub const PHONE: (u32, u32) = (360, 740);

impl Browser {
    /// By keyboard, and so in any language.
    pub async fn sign_in_at(&self, url: &str, username: &str) {
        self.visit(url).await;
        self.fill("username", username).await;
        self.submit("password", password_of(username)).await;
    }

    /// It says this, fits the screen, and has taken no name for markup.
    pub async fn soundly_shows(&self, text: &str) {
        self.shows(text).await;
        let is_sound = "const page = document.documentElement;
            return page.scrollWidth <= page.clientWidth && !document.querySelector('img, #planted')";
        assert_eq!(self.run(is_sound).await, true, "{}", self.url().await);
    }
}

async fn start(settings: &str) -> (Depot, Browser, Browser) {
    let (depot, phone, desk) =
        tokio::join!(Depot::with(Engine::Sqlite, settings), Browser::in_serbian(PHONE), Browser::in_serbian(DESK));
    depot.world.cga("uprava", &[depot.firm.group]).await;
    let names = json!({"firstName": "Radnik", "lastName": "Magacina"});
    depot.world.admin.patch(&format!("/v1/users/{}", depot.worker.id), names).await.expect(200);
    (depot, phone, desk)
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn on_a_firms_own_host_a_request_is_made_and_granted() {
    let port = free_port();
    let hosts = format!("public_url = 'http://cba.localhost:{port}'\nfirm_hosts = 'f{{id}}.cba.localhost'");
    let (depot, worker, admin) = start(&format!("listen = '127.0.0.1:{port}'\n{hosts}")).await;
    let orders = format!("http://f101.cba.localhost:{port}/orders?page=2");
    worker.sign_in_at(&orders, "radnik").await;
    worker.soundly_shows("Prijavljeni ste kao\nradnik\nFirma\nSever\nOznaka odbijanja").await;
    worker.press("Zatraži pristup").await;
    assert!(worker.url().await.starts_with(&format!("http://cba.localhost:{port}/auth/access/")));
    worker.soundly_shows("Napomena").await;
    worker.submit("note", MARKUP).await;
    worker.soundly_shows("čeka odgovor").await;

    admin.sign_in_at(&depot.world.node.admin.url, "uprava").await;
    admin.soundly_shows("Molbe koje čekaju odgovor").await;
    admin.press("Odgovori").await;
    admin.soundly_shows(MARKUP).await;
    admin.shows("Radnik Magacina (radnik) dobija ulogu „Čitalac“ u celoj firmi „Sever“, bez roka.").await;
    admin.press("Izaberi").await;
    admin.tick("scopeUnitId", "Niš").await;
    admin.shows("dobija ulogu „Odobravalac“ samo u jedinici „Niš“").await;
    admin.submit("reply", "Izvolite").await;
    admin.soundly_shows("Da, sada bi prošao").await;

    worker.reload().await;
    worker.soundly_shows("Odgovor: „Izvolite“").await;
    worker.press("Pokušaj ponovo").await;
    worker.shows("firm 101").await;
    assert_eq!(worker.url().await, orders);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn on_the_shared_origin_a_refused_script_is_asked_about_and_declined() {
    let (depot, worker, admin) = start("").await;
    let limit = json!({"max": "5000", "currency": "EUR"});
    depot.give(&depot.worker, json!({"roles": ["approver"], "scopeUnitId": depot.north, "limit": limit})).await;
    worker.sign_in_at(&format!("{}/pay", depot.world.public.url), "radnik").await;
    worker.soundly_shows("Oznaka odbijanja").await;
    worker.open(&depot.world.public, "/orders").await;
    let approve =
        "const call = {method: 'POST', headers: {'content-type': 'application/json'}, body: '{\"total\": 9000}'};
        return fetch('/places/ns/orders', call).then((answer) => answer.json())";
    let code = worker.run(approve).await["refusalCode"].as_str().unwrap().to_owned();
    depot.logged_as(&code).await;

    worker.open(&depot.world.public, "/auth/account").await;
    worker.press("Moje molbe za pristup").await;
    worker.soundly_shows(&code).await;
    for step in ["Zatraži pristup", "Pošalji molbu"] {
        worker.press(step).await;
    }

    admin.sign_in_at(&depot.world.node.admin.url, "uprava").await;
    admin.press("Odluke o pristupu").await;
    admin.soundly_shows(&code).await;
    admin.open(&depot.world.node.admin, &format!("/decisions?q={code}")).await;
    admin.press("Zašto?").await;
    admin.soundly_shows("važi za iznose do 5\u{a0}000\u{a0}EUR, a traženo je 9\u{a0}000\u{a0}EUR").await;
    admin.press("Molbe za pristup").await;
    admin.soundly_shows("Čeka odgovor").await;
    admin.submit("code", &code.to_lowercase()).await;
    admin.press("Odbij molbu").await;
    admin.soundly_shows("ali ne i ko je odgovorio").await;
    admin.submit("reply", "To odobrava direktor").await;
    admin.shows("Molbu je odbio/la uprava").await;

    worker.reload().await;
    worker.soundly_shows("Odgovor: „To odobrava direktor“").await;
    assert!(!worker.text().await.contains("uprava"));

    let for_pay = depot.world.admin.get("/v1/decisions?q=pay").await.string("/items/0/refusalCode");
    worker.sign_in_at(&format!("{}/requests/{for_pay}", depot.world.node.admin.url), "uprava").await;
    worker.soundly_shows("Najuže uloge koje bi to dozvolile").await;
}
