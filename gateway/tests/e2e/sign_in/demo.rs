//! The demo's one action that asks for a second factor.

use cba_directory::Clock;
use tempfile::TempDir;

use super::app::App;
use crate::{browser::driver::Browser, harness::*};

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_manager_enrols_an_app_in_order_to_reopen_a_task() {
    let (folder, port, any) = (TempDir::new().unwrap(), free_port(), "127.0.0.1:0");
    let mut command =
        cba(&["demo", "--listen", &format!("127.0.0.1:{port}"), "--admin-listen", any, "--ops-listen", any]);
    let mut demo = Process::spawn(command.current_dir(&folder));
    let ((), browser) = tokio::join!(demo.prints("Stop with Ctrl-C"), Browser::phone());
    let firm = format!("http://f101.cba.localhost:{port}/");
    browser.visit(&firm).await;
    browser.sign_in("menadzer", "Demo-Lozinka1").await;
    browser.click("Reopen").await;
    browser.shows("This step needs more than a password").await;
    browser.press("Add an authenticator app").await;
    browser.submit("password", "Demo-Lozinka1").await;
    assert_eq!(browser.run("return document.documentElement.scrollWidth").await, 360);
    let app =
        App::with(browser.run("return document.querySelector('.secret code').textContent").await.as_str().unwrap());
    browser.submit("code", &app.code_at(Clock::system().now().seconds())).await;
    browser.press("I have saved them").await;
    assert_eq!(browser.url().await, firm);
    browser.press("Reopen").await;
    browser.shows("Morava Gradnja").await;
    assert_eq!(browser.count(".status.done").await, 0);
}
