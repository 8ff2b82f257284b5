//! The Fluent files agree with each other and with the code.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

use cba_directory::{Language, Text, Translations};

use super::visitor::between;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// A crate's messages in one language, from its one file or from its folder with a file for each subject.
fn file(folder: &str, language: &str) -> String {
    let subjects = format!("{folder}/locales/{language}");
    if root().join(&subjects).is_dir() { sources(&[&subjects]) } else { sources(&[&format!("{subjects}.ftl")]) }
}

/// Each message's variables, by its id.
fn messages(source: &str) -> BTreeMap<String, BTreeSet<String>> {
    let mut messages = BTreeMap::new();
    let joined = source.replace("\n\n    ", " ").replace("\n    ", " ");
    for line in joined.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (id, text) = line.split_once(" = ").unwrap_or_else(|| panic!("no message in `{line}`"));
        let variables = between(text, "{ $", " ").into_iter().collect();
        assert!(messages.insert(id.to_owned(), variables).is_none(), "{id} is there twice");
    }
    messages
}

/// The page kit's and the console's.
fn page_messages(language: &str) -> BTreeMap<String, BTreeSet<String>> {
    messages(&(file("web", language) + &file("admin-api", language)))
}

/// All the text of the files beneath the folders.
fn sources(folders: &[&str]) -> String {
    let (mut text, mut waiting) = (String::new(), folders.iter().map(|folder| root().join(folder)).collect::<Vec<_>>());
    while let Some(path) = waiting.pop() {
        match path.is_dir() {
            true => waiting.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path())),
            false => text += &fs::read_to_string(path).unwrap(),
        }
    }
    text
}

/// The quoted words that are made only of `allowed` characters.
fn literals(source: &str, allowed: fn(char) -> bool) -> BTreeSet<&str> {
    source.split('"').filter(|word| !word.is_empty() && word.chars().all(allowed)).collect()
}

#[test]
fn both_languages_have_the_same_messages_and_variables() {
    for folder in ["directory", "web", "admin-api"] {
        let (serbian, english) = (file(folder, "sr"), file(folder, "en"));
        let (in_serbian, in_english) = (messages(&serbian), messages(&english));
        for id in in_serbian.keys().chain(in_english.keys()) {
            assert_eq!(in_serbian.get(id), in_english.get(id), "{id} in {folder}");
        }
        let translations = Translations::new(&serbian, &english);
        for (id, language) in in_serbian.keys().flat_map(|id| [(id, Language::Serbian), (id, Language::English)]) {
            assert_ne!(translations.render(language, id, &[]), *id, "Fluent cannot read it in {language:?}");
        }
    }
}

#[test]
fn a_refusal_is_under_the_same_subject_in_both_languages_and_is_built_in() {
    for entry in fs::read_dir(root().join("directory/locales/en")).unwrap() {
        let subject = entry.unwrap().file_name().into_string().unwrap();
        let ids = |language| messages(&sources(&[&format!("directory/locales/{language}/{subject}")])).into_keys();
        assert_eq!(ids("sr").collect::<Vec<_>>(), ids("en").collect::<Vec<_>>(), "{subject}");
        for id in ids("en") {
            let id: &'static str = id.leak();
            for language in [Language::Serbian, Language::English] {
                assert_ne!(Text::new(id, Vec::new()).render(language), id, "`text.rs` does not list {subject}");
            }
        }
    }
}

#[test]
fn the_pages_use_every_message_and_no_other() {
    let known = page_messages("en");
    let source = sources(&[
        "web/src/kit",
        "web/templates",
        "admin-api/src/console",
        "admin-api/templates",
        "gateway/src/signin/pages",
    ]);
    let is_term = |id: &&str| id.contains("--");
    let defined: BTreeSet<_> = known.keys().map(String::as_str).filter(|id| !is_term(id)).collect();
    let areas: BTreeSet<_> = defined.iter().map(|id| id.split('-').next().unwrap()).collect();
    let mut used = literals(&source, |c| c.is_ascii_lowercase() || c == '-');
    used.retain(|word| word.split_once('-').is_some_and(|(area, _)| areas.contains(area)));
    // What `Reply::done` and `text!` name may look like one of these messages too.
    let refusals = messages(&file("directory", "en"));
    used.retain(|word| {
        defined.contains(word) || !(known.contains_key(&format!("done--{word}")) || refusals.contains_key(*word))
    });
    assert_eq!(used.symmetric_difference(&defined).collect::<Vec<_>>(), [&""; 0]);
}

#[test]
fn every_refusal_exists_and_is_given_its_variables() {
    let known = messages(&file("directory", "en"));
    let source = sources(&["directory/src", "policies/gate/src", "web/src", "admin-api/src", "gateway/src"]);
    let calls: Vec<_> = source
        .split("text!(")
        .skip(1)
        .filter_map(|call| call.trim_start().strip_prefix('"')?.split_once('"'))
        .collect();
    assert!(calls.len() > known.len() / 2, "the calls were not found");
    for (id, rest) in calls {
        let arguments = rest.split([';', '{']).next().unwrap();
        for variable in known.get(id).unwrap_or_else(|| panic!("{id} is in no file")) {
            assert!(arguments.contains(&format!("{variable} =")), "{id} is not given `{variable}`");
        }
    }
}

#[test]
fn every_shipped_capability_has_a_title_in_both_languages() {
    let known = page_messages("sr");
    for name in ["warehouse", "construction", "core-erp", "vendors"] {
        assert!(known.contains_key(&format!("catalog--{name}")));
        for capability in cba_directory::access::catalogs::Catalog::shipped(name).unwrap().capabilities {
            for text in [capability.title, capability.group.unwrap()] {
                assert!(known.contains_key(&cba_web::kit::wording_id(&text)), "{text}");
            }
        }
    }
}

#[test]
fn every_audit_action_and_kind_of_unit_has_a_name() {
    let (known, source) = (page_messages("en"), sources(&["directory/src"]));
    let mut actions = literals(&source, |c| c.is_ascii_uppercase() || c == '_');
    actions.retain(|word| word.trim_matches('_').contains('_') && !word.starts_with("CBA_"));
    assert!(actions.contains("USER_CREATED"));
    let kinds = cba_directory::access::units::KINDS.map(|kind| format!("kind--{kind}"));
    for id in actions.iter().map(|action| format!("action--{action}")).chain(kinds) {
        assert!(known.contains_key(&id), "{id}");
    }
}
