//! Which part of a crate imports which.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

use super::{
    handle::{Handle, Member, members_used_on_self},
    paths::{NamedPath, paths},
    tokens::tokens,
};

const ROOT: &str = "lib.rs";

/// For each part, the parts that it imports, each with the first place that does.
#[derive(Default)]
pub struct Graph(BTreeMap<String, BTreeMap<String, String>>);

struct File<'a> {
    name: &'a str,
    /// The path of its module from the crate's root.
    module: Vec<&'a str>,
    tokens: Vec<&'a str>,
}

/// The part that each name in the crate's root stands for.
type RootNames<'a> = BTreeMap<&'a str, &'a str>;

impl Graph {
    pub fn read(src: &Path, handle: Option<Handle>) -> Self {
        let sources = sources(src);
        let files: Vec<_> = sources.iter().map(|(name, text)| File::new(name, text)).collect();
        let lib = files.iter().find(|file| file.name == ROOT).unwrap();
        let names = root_names(&files, lib);
        let mut graph = Self::default();
        for file in &files {
            graph.add_paths(file, &names, handle);
        }
        if let Some(handle) = handle {
            graph.add_uses_of(handle, &files, lib, &names);
        }
        graph
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The steps of a circle, if there is one.
    pub fn circle(&self) -> Option<Vec<String>> {
        let parts = self.0.keys().find_map(|start| self.circle_from(vec![start.as_str()]))?;
        Some(parts.windows(2).map(|step| format!("{} -> {}: {}", step[0], step[1], self.0[step[0]][step[1]])).collect())
    }

    fn circle_from<'a>(&'a self, trail: Vec<&'a str>) -> Option<Vec<&'a str>> {
        let (last, earlier) = trail.split_last()?;
        if let Some(first_visit) = earlier.iter().position(|part| part == last) {
            return Some(trail[first_visit..].to_vec());
        }
        self.0.get(*last)?.keys().find_map(|next| self.circle_from([&trail[..], &[next.as_str()]].concat()))
    }

    fn add_paths(&mut self, file: &File<'_>, names: &RootNames<'_>, handle: Option<Handle>) {
        let is_handle = |name: &str| handle.is_some_and(|handle| name == handle.name || name == handle.state);
        for path in paths(&file.tokens) {
            let Some(name) = file.root_name_in(&path).filter(|name| !is_handle(name)) else { continue };
            self.add(file, names.get(name).unwrap_or(&ROOT), &path.segments.join("::"));
        }
    }

    fn add_uses_of(&mut self, handle: Handle, files: &[File<'_>], lib: &File<'_>, names: &RootNames<'_>) {
        let mut homes = BTreeMap::<Member<'_>, BTreeSet<&str>>::new();
        for (field, word) in handle.field_types(&lib.tokens) {
            homes.entry(field).or_default().extend(names.get(word).copied());
        }
        for file in files.iter().filter(|file| file.name != ROOT) {
            for (method, _) in handle.methods(&file.tokens) {
                homes.entry(method).or_default().insert(file.part());
            }
        }
        // A method in `lib.rs` is as high as the highest thing that it reaches, so it is no way round the order.
        for (method, body) in handle.methods(&lib.tokens) {
            let through_members = members_used_on_self(body).filter_map(|used| homes.get(&used)).flatten();
            let named = paths(body).into_iter().filter_map(|path| names.get(lib.root_name_in(&path)?).copied());
            let reached = through_members.copied().chain(named).collect();
            homes.insert(method, reached);
        }
        for file in files {
            for member in handle.members_used(&file.tokens) {
                let (Member::Method(name) | Member::Field(name)) = member;
                for home in homes.get(&member).into_iter().flatten() {
                    self.add(file, home, &format!("{}'s {name}", handle.name));
                }
            }
        }
    }

    fn add(&mut self, file: &File<'_>, imported: &str, what: &str) {
        if imported != file.part() {
            let imports = self.0.entry(file.part().to_owned()).or_default();
            imports.entry(imported.to_owned()).or_insert_with(|| format!("{} uses {what}", file.name));
        }
    }
}

impl<'a> File<'a> {
    fn new(name: &'a str, text: &'a str) -> Self {
        let steps = name.trim_end_matches(".rs").split('/').filter(|step| *step != "mod");
        Self { name, module: if name == ROOT { Vec::new() } else { steps.collect() }, tokens: tokens(text) }
    }

    fn part(&self) -> &'a str {
        self.module.first().copied().unwrap_or(ROOT)
    }

    /// The name that the path looks up in the crate's root, if it gets there.
    fn root_name_in<'p>(&self, path: &NamedPath<'p>) -> Option<&'p str> {
        let segments = path.segments.strip_prefix(&["self"]).unwrap_or(&path.segments);
        if let ["crate", name, ..] = segments {
            return Some(*name);
        }
        let steps_up = segments.iter().take_while(|segment| **segment == "super").count();
        segments.get(steps_up).copied().filter(|_| steps_up == self.module.len() + path.inline_depth)
    }
}

fn root_names<'a>(files: &'a [File<'a>], lib: &'a File<'a>) -> RootNames<'a> {
    let parts: RootNames<'a> = files.iter().map(|file| (file.part(), file.part())).collect();
    let mut names = parts.clone();
    for path in paths(&lib.tokens).into_iter().filter(|path| path.in_use) {
        names.extend(lib.root_name_in(&path).and_then(|first| parts.get(first)).map(|part| (path.name, *part)));
    }
    // A glob brings in whatever the root has.
    names.remove("*");
    names
}

/// Each Rust file's text, by its path from `src`. `main.rs` is a crate of its own.
fn sources(src: &Path) -> BTreeMap<String, String> {
    let (mut found, mut waiting) = (BTreeMap::new(), vec![src.to_owned()]);
    while let Some(path) = waiting.pop() {
        let name = path.strip_prefix(src).unwrap().to_str().unwrap().to_owned();
        if path.is_dir() {
            waiting.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if name.ends_with(".rs") && name != "main.rs" {
            found.insert(name, fs::read_to_string(path).unwrap());
        }
    }
    found
}
