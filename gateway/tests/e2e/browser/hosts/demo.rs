//! The first thing that a newcomer tries.

use tempfile::TempDir;

use crate::{browser::driver::Browser, harness::*};

const FIRMS: [(i64, &str, &str); 2] = [
    (101, "Morava Gradnja d.o.o.", "Utovariti blokove za gradilište"),
    (102, "Dunav Prehrana d.o.o.", "Utovariti šećer za maloprodaju"),
];

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn the_manager_signs_in_once_and_saves_in_both_firms() {
    let (folder, port, any) = (TempDir::new().unwrap(), free_port(), "127.0.0.1:0");
    let mut command =
        cba(&["demo", "--listen", &format!("127.0.0.1:{port}"), "--admin-listen", any, "--ops-listen", any]);
    let mut demo = Process::spawn(command.current_dir(&folder));
    let ((), browser) = tokio::join!(demo.prints("Stop with Ctrl-C"), Browser::start());
    let address = format!("http://cba.localhost:{port}/");
    assert!(demo.stdout().contains(&address), "{}", demo.stdout());

    browser.visit(&address).await;
    browser.sign_in("menadzer", "Demo-Lozinka1").await;
    let mut tabs = Vec::new();
    for (_, name, _) in FIRMS {
        tabs.push(browser.middle_click(name).await);
    }

    // The fifth task is the first unassigned one in both firms, so a step in the wrong firm would show.
    let fifth_task = "return document.querySelectorAll('.task')[4].innerText";
    for (step, outcome) in [("Take over", "menadzer"), ("Start", "In progress")] {
        for (tab, (id, name, title)) in tabs.iter().zip(FIRMS) {
            browser.switch_to(tab).await;
            browser.shows(name).await;
            assert!(!browser.run(fifth_task).await.as_str().unwrap().contains(outcome));
            browser.press(step).await;
            assert_eq!(browser.url().await, format!("http://f{id}.cba.localhost:{port}/"));
            let task = browser.run(fifth_task).await;
            assert!([title, outcome].iter().all(|part| task.as_str().unwrap().contains(part)), "{task}");
        }
    }
}
