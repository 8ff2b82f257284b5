//! A real nginx that ends TLS in front of the gateway, in the ways that people set it up.

use std::{fs, process::Command};

use tempfile::TempDir;

use super::{
    manual::{Manual, replaced},
    programs::{installed, listening},
    stage::{Front, HOST_NAMES, Stage},
};
use crate::{
    browser::hosts::erp::{Erp, PAGE},
    harness::*,
};

/// Not the browser's address, so that the two can be told apart.
const NGINX_ADDRESS: &str = "127.0.0.2";

const FOR_AND_PROTO: [&str; 2] = ["X-Forwarded-For $proxy_add_x_forwarded_for", "X-Forwarded-Proto $scheme"];

/// The headers that each sets. All else is nginx's default, which is HTTP/1.0 and the gateway's address as `Host`.
const USUAL_HEADERS: [(&[&str], &[&str]); 6] = [
    (&["Host $host", "X-Real-IP $remote_addr"], &FOR_AND_PROTO),
    (&["Host $http_host"], &FOR_AND_PROTO),
    (&["X-Forwarded-Host $host:$server_port"], &FOR_AND_PROTO),
    (&["X-Forwarded-Host $host", "X-Forwarded-Port $server_port"], &FOR_AND_PROTO),
    (&["Host $host", "X-Real-IP $remote_addr", "X-Forwarded-Proto $scheme"], &[]),
    (&[r#"Forwarded 'for=$remote_addr;proto=$scheme;host="$http_host"'"#], &[]),
];

struct Scene {
    stage: Stage,
    books: Erp,
    /// Its service says what it was sent.
    mirror: Firm,
    accountant: User,
    folder: TempDir,
}

impl Scene {
    async fn start() -> Self {
        let (stage, books) = (Stage::start(Front::Proxy(NGINX_ADDRESS)).await, Erp::start(101).await);
        stage.world.firm_with(101, json!({ "upstreams": [books.url] })).await;
        let mirror = stage.world.firm(102).await;
        let (accountant, folder) = (stage.hire("accountant").await, TempDir::new().unwrap());
        let (certificate, key) = stage.authority.issue_for_all(&HOST_NAMES);
        fs::write(folder.path().join("site.pem"), certificate + &key).unwrap();
        Self { stage, books, mirror, accountant, folder }
    }

    async fn nginx(&self, location: &str) -> Process {
        let port = self.stage.port;
        let scratch = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(|kind| format!("{kind}_temp_path tmp;"));
        let config = format!(
            "daemon off; master_process off; pid nginx.pid; events {{}}
             http {{
                 access_log off; {}
                 server {{
                     listen 127.0.0.1:{port} ssl http2; ssl_certificate site.pem; ssl_certificate_key site.pem;
                     proxy_bind {NGINX_ADDRESS};
                     {location}
                 }}
             }}",
            scratch.concat()
        );
        fs::write(self.folder.path().join("nginx.conf"), config).unwrap();
        let mut command = Command::new(installed("/usr/sbin/nginx"));
        listening(command.args(["-e", "stderr", "-c", "nginx.conf", "-p"]).arg(self.folder.path()), port).await
    }

    async fn signs_in_and_writes(&self) {
        let (browser, before) = (&self.stage.browser, self.books.records().len());
        self.stage.sign_in_to(101, PAGE, &self.accountant).await;
        browser.shows("Books of firm 101, for accountant").await;
        browser.run("return keepDraft()").await;
        browser.fill("text", "rent").await;
        browser.click("Save").await;
        browser.shows("Saved: rent").await;
        browser.press("Post").await;
        browser.shows("Posted").await;
        assert_eq!(self.books.records()[before..], ["accountant: rent"; 2]);
    }

    /// `claimed` are headers that the page adds of its own accord.
    async fn the_service_learns_where_the_request_came_from(&self, claimed: Value) {
        self.stage.open(102, "/").await;
        let post = format!("return fetch('/write', {{method: 'POST', headers: {claimed}}}).then((it) => it.status)");
        assert_eq!(self.stage.browser.run(&post).await, 200);
        let write = self.mirror.echo.seen().into_iter().rfind(|request| request["path"] == "/write").unwrap();
        let told = |name: &str| write["headers"][format!("x-forwarded-{name}")].as_str().unwrap().to_owned();
        assert_eq!(told("for"), format!("127.0.0.1, {NGINX_ADDRESS}"));
        assert_eq!([told("proto"), told("port")], ["https".to_owned(), self.stage.port.to_string()]);
        assert_eq!(told("host").split(':').next(), Some("f102.cba.localhost"));
    }

    async fn signs_out(&self) {
        self.stage.open(101, "/.cba/logout").await;
        self.stage.browser.press("Sign out").await;
        self.stage.browser.shows("You have signed out.").await;
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_recipe_carries_pages_and_streams_and_no_claim_of_the_clients() {
    let scene = Scene::start().await;
    let recipe = &Manual::recipe("nginx in front of the gateway").blocks("nginx")[0];
    let _nginx = scene.nginx(&replaced(recipe, "http://127.0.0.1:8080", &scene.stage.world.public.url)).await;
    scene.signs_in_and_writes().await;

    let streams = "const [socket, events] = [new WebSocket(`wss://${location.host}/live`), new EventSource('/events')];
        socket.onopen = () => socket.send('ping');
        return Promise.all([socket, events].map((stream) => new Promise((resolve) => {
            stream.onmessage = stream.onerror = (event) => resolve(event.data ?? 'failed');
        })))";
    assert_eq!(scene.stage.browser.run(streams).await, json!(["ping", "hello"]));

    let claimed = json!({
        "X-Forwarded-For": "192.0.2.1", "X-Real-IP": "192.0.2.1", "Forwarded": "for=192.0.2.1;proto=http",
        "X-Forwarded-Proto": "http", "X-Forwarded-Host": "f101.cba.localhost", "X-Forwarded-Port": "1",
    });
    scene.the_service_learns_where_the_request_came_from(claimed).await;
    scene.signs_out().await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn every_usual_set_of_headers_is_understood() {
    let scene = Scene::start().await;
    for (own, common) in USUAL_HEADERS {
        let headers = own.iter().chain(common).map(|header| format!("proxy_set_header {header};"));
        let (gateway, headers) = (&scene.stage.world.public.url, headers.collect::<Vec<_>>().concat());
        println!("{headers}");
        let _nginx = scene.nginx(&format!("location / {{ proxy_pass {gateway}; {headers} }}")).await;
        scene.signs_in_and_writes().await;
        scene.the_service_learns_where_the_request_came_from(json!({})).await;
        scene.signs_out().await;
    }
}
