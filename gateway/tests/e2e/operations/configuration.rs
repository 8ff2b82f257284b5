//! The layers of settings, their errors, and their reference page.

use std::collections::BTreeMap;

use cba_gateway::config::{Config, Sources, defaults_by_key};

use super::project_file;
use crate::harness::*;

fn load(file: &str, variables: &[(&str, &str)], flags: &[(&'static str, &str)]) -> Result<Config, String> {
    let path = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&path, file).unwrap();
    let variables = variables.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
    let flags = flags.iter().map(|(key, value)| (*key, value.to_string())).collect();
    Sources { file: Some(path.path().into()), variables, flags }.load().map_err(|error| format!("{error:#}"))
}

#[test]
fn flags_beat_variables_which_beat_the_file() {
    let file =
        "listen = '127.0.0.1:1'\nadmin_listen = '127.0.0.1:1'\nops_listen = '127.0.0.1:1'\n[login]\nmax_attempts = 3";
    let variables = [
        ("CBA_LISTEN", "127.0.0.1:2"),
        ("CBA_ADMIN_LISTEN", "127.0.0.1:2"),
        ("CBA_OPS_LISTEN", ""),
        ("CBA_LOGIN__FAILURES_PER_MINUTE", "7"),
        ("CBA_LOG__ACCESS", "true"),
        ("CBA_TOKENS__ISSUER", "007"),
        ("CBA_ARCHIVE__PATHS", "/old, /older"),
        ("CBA_CORS__ORIGINS", r#"["https://app.example.com"]"#),
        ("CBA_SECRET", "is no setting"),
    ];
    let config = load(file, &variables, &[("listen", "127.0.0.1:3"), ("threads", "4")]).unwrap();

    assert_eq!([config.listen, config.admin_listen, config.ops_listen].map(|address| address.port()), [3, 2, 1]);
    assert_eq!((config.settings.login.max_attempts, config.settings.login.failures_per_minute), (3, 7));
    assert_eq!((config.threads.unwrap().get(), config.log.access, &*config.settings.tokens.issuer), (4, true, "007"));
    assert_eq!(config.settings.archive.paths, ["/old", "/older"]);
    assert_eq!(config.cors.origins[0].as_str(), "https://app.example.com");
}

#[test]
fn a_bad_setting_is_named_with_its_place() {
    let fails = |outcome: Result<Config, String>, cause: &str| {
        let message = outcome.err().unwrap_or_default();
        assert!(message.contains(cause) && !message.contains("hush"), "wanted `{cause}` in `{message}`");
    };
    for (file, cause) in [
        ("lisen = '127.0.0.1:1'", "unknown key `lisen`"),
        ("[login]\nfailures = 1\n[tsl]\nx = 1", "unknown key `login.failures`, `tsl.x`"),
        ("[tsl]", "unknown key `tsl`"),
        ("tls = true", "unknown key `tls`"),
        ("\ndatabase_url = 'postgres://cba:hush@db", "line 2"),
        ("listen = 'nowhere'", "`listen`"),
        ("login.max_attempts = -1", "`login.max_attempts`"),
        ("login.max_attempts = 0", "login.max_attempts must be at least 1"),
        ("http.keepalive_seconds = 0", "`http.keepalive_seconds`: must be from 1"),
        ("http.header_bytes = 10", "http.header_bytes must be"),
        ("trusted_proxies = ['10.0.0.0/8', 'ten']", "`trusted_proxies`: `ten` is not"),
        ("cors.origins = ['*']", "`cors.origins`: `*` is not an origin"),
        ("cors.origins = ['https://app.example.com/path']", "is not an origin"),
        ("tls.cert_file = 'cert.pem'", "must be set together"),
        ("log.level = 'loud'", "`log.level`"),
    ] {
        fails(load(file, &[], &[]), cause);
    }
    fails(load("", &[("CBA_LOGIN__FAILURES", "1")], &[]), "CBA_LOGIN__FAILURES names no setting");
    fails(load("", &[("CBA_BULK__BATCH_SIZE", "many")], &[]), "CBA_BULK__BATCH_SIZE: `bulk.batch_size`");
    fails(load("", &[], &[("threads", "0")]), "--threads");
}

#[test]
fn the_reference_lists_every_setting_with_its_default() {
    let page = project_file("docs/configuration.md");
    let rows = page.split("## Settings").nth(1).unwrap().lines().filter_map(|line| {
        let mut cells = line.strip_prefix("| `")?.split('|').map(|cell| cell.trim().trim_matches('`'));
        let (key, default) = (cells.next()?, cells.next()?);
        Some((key.to_owned(), if default == "none" { Value::Null } else { serde_json::from_str(default).expect(line) }))
    });
    let (documented, real) = (rows.collect::<BTreeMap<_, _>>(), defaults_by_key().unwrap());
    for key in documented.keys().chain(real.keys()) {
        assert_eq!(documented.get(key), real.get(key), "docs/configuration.md and the code differ on `{key}`");
    }

    let example = page.split("```toml\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(load(example, &[], &[]).unwrap().database_url.is_some());
}
