//! What `cba check` says of `smtp.url`.

use super::settings;
use crate::harness::{Engine, Finished, Site, run};

async fn check(settings: &str) -> Finished {
    let site = Site::new(Engine::Sqlite, &format!("public_url = 'https://erp.example.com'\n{settings}")).await;
    let finished = run(&mut site.cba(&["check"])).await;
    assert!(!format!("{finished:?}").contains("Tajna"), "{finished:?}");
    finished
}

#[tokio::test]
async fn an_option_without_effect_is_named() {
    for (options, named) in [
        ("?tsl=required", "`tsl` in smtp.url is unknown"),
        ("?tls=requierd", "`tls` in smtp.url must be"),
        ("?tls=off&tls=required", "`tls` in smtp.url is given twice"),
        ("?timeout=0", "`timeout` in smtp.url must be"),
    ] {
        check(&settings(25, options)).await.failed(named);
    }
    check("smtp = { url = 'smtp://localhost:12?Tajna@127.0.0.1', from = 'cba@example.com' }").await.failed("%3F");
    assert!(check(&settings(25, "")).await.succeeded().contains("WARNING smtp.url holds a password"));
    assert!(!check(&settings(25, "?tls=required&timeout=5")).await.succeeded().contains("WARNING"));
}
