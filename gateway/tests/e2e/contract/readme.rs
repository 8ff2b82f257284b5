//! The README's commands work, the manual's links lead somewhere, and the packaged config file is valid.

use std::{fs, process::Command};

use cba_gateway::config::Sources;

use super::project_path;
use crate::harness::{Process, cba, free_port, run};

fn read(path: &str) -> String {
    fs::read_to_string(project_path(path)).unwrap()
}

#[tokio::test]
async fn the_readmes_commands_print_what_it_says() {
    let [public, admin, ops] = [(); 3].map(|()| format!("127.0.0.1:{}", free_port()));
    let folder = tempfile::TempDir::new().unwrap();
    let mut demo = cba(&["demo", "--listen", &public, "--admin-listen", &admin, "--ops-listen", &ops]);
    let mut demo = Process::spawn(demo.current_dir(&folder));
    demo.prints("Stop with Ctrl-C").await;

    let readme = read("README.md");
    let blocks = readme.split("```sh\n").filter_map(|rest| rest.split("```").next()).skip(1);
    let script: String = blocks.filter(|block| block.contains("curl ")).collect();
    let script = script.replace("127.0.0.1:8080", &public).replace("127.0.0.1:8081", &admin);
    let promised: Vec<_> = script.lines().filter_map(|line| line.strip_prefix("#> ")).collect();
    assert!(promised.len() >= 5);
    let mut shell = Command::new("sh");
    let printed = run(shell.args(["-ec", &script]).env("no_proxy", "127.0.0.1").current_dir(project_path(""))).await;
    assert_eq!(printed.succeeded().lines().collect::<Vec<_>>(), promised);
}

#[test]
fn the_committed_example_module_is_its_source() {
    let example = project_path("policies/examples/deny-all/deny-all");
    assert_eq!(
        fs::read(example.with_extension("wasm")).unwrap(),
        wat::parse_file(example.with_extension("wat")).unwrap()
    );
}

#[test]
fn the_readme_lists_every_page_and_every_link_resolves() {
    let pages = fs::read_dir(project_path("docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    let pages: Vec<_> = pages.filter(|page| page.ends_with(".md")).collect();
    for page in &pages {
        assert!(read("README.md").contains(&format!("({page})")), "{page}");
    }
    for page in pages.iter().map(String::as_str).chain(["README.md", "CONTRIBUTING.md"]) {
        let text = read(page);
        for link in
            text.split("](").skip(1).filter_map(|rest| rest.split(')').next()).filter(|link| !link.contains("://"))
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { project_path(page) } else { project_path(page).with_file_name(file) };
            assert!(target.exists(), "{page}: {link}");
            let anchor = |line: &str| {
                line.trim_start_matches(['#', ' ']).to_lowercase().replace(['\'', '`', ',', '.'], "").replace(' ', "-")
            };
            let has_heading = || {
                fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(heading.is_empty() || has_heading(), "{page}: {link}");
        }
    }
}

#[test]
fn the_packaged_config_is_valid_as_it_is_and_with_every_example_switched_on() {
    let packaged = read("packaging/cba.toml");
    let switched_on =
        packaged.lines().map(|line| line.strip_prefix('#').filter(|rest| !rest.starts_with(' ')).unwrap_or(line));
    for (text, has_database) in [(switched_on.collect::<Vec<_>>().join("\n"), true), (packaged.clone(), false)] {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, text).unwrap();
        let config = Sources { file: Some(file.path().into()), ..Sources::default() }.load().unwrap();
        assert_eq!(config.database_url.is_some(), has_database);
    }
}
