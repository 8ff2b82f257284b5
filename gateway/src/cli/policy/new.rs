//! `cba policy new`: a project that carries the SDK, so that it builds anywhere.

use std::{
    fs, io,
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use serde_json::json;

use crate::cli::report::Report;

macro_rules! files {
    ($($path:literal from $source:literal),+ $(,)?) => {
        &[$(($path, include_str!(concat!("../../../../", $source)))),+]
    };
}

/// `{name}` and `{version}` in these are filled in.
const TEMPLATES: &[(&str, &str)] = files![
    "Cargo.toml" from "policies/template/Cargo.toml.in",
    "README.md" from "policies/template/README.md.in",
    "sdk/Cargo.toml" from "policies/template/sdk-Cargo.toml.in",
];

const COPIES: &[(&str, &str)] = files![
    "build-wasm" from "scripts/build-wasm",
    "cases.json" from "policies/template/cases.json",
    "src/lib.rs" from "policies/template/src/lib.rs",
    "sdk/schema/decision.schema.json" from "policies/sdk/schema/decision.schema.json",
    "sdk/schema/input.schema.json" from "policies/sdk/schema/input.schema.json",
    "sdk/src/capability.rs" from "policies/sdk/src/capability.rs",
    "sdk/src/cases.rs" from "policies/sdk/src/cases.rs",
    "sdk/src/cause.rs" from "policies/sdk/src/cause.rs",
    "sdk/src/custom.rs" from "policies/sdk/src/custom.rs",
    "sdk/src/decision.rs" from "policies/sdk/src/decision.rs",
    "sdk/src/guest.rs" from "policies/sdk/src/guest.rs",
    "sdk/src/input.rs" from "policies/sdk/src/input.rs",
    "sdk/src/lib.rs" from "policies/sdk/src/lib.rs",
    "sdk/src/message.rs" from "policies/sdk/src/message.rs",
    "sdk/src/settings.rs" from "policies/sdk/src/settings.rs",
];

pub fn run(folder: PathBuf) -> Result<Report> {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let is_plain = name.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit() || b"-_".contains(&byte));
    ensure!(
        is_plain && name.starts_with(|first: char| first.is_ascii_lowercase()),
        "`{name}` cannot name a policy: start with a letter, and use only a-z, 0-9, - and _"
    );
    let place = folder.display();
    fs::create_dir(&folder).with_context(|| format!("cannot create the folder {place}"))?;
    if let Err(error) = fill(&folder, &name) {
        // The folder is ours, since creating it succeeded.
        let _ = fs::remove_dir_all(&folder);
        return Err(error).with_context(|| format!("cannot write to {place}"));
    }
    let next = format!("  cd {place}\n  cargo test\n  ./build-wasm\n  cba policy test {name}.wasm cases.json");
    let text =
        format!("Created the policy {name}. Its rule is in src/lib.rs and its tests in cases.json. Next:\n\n{next}");
    Ok(Report::new(json!({ "name": name, "folder": place.to_string() }), text))
}

fn fill(folder: &Path, name: &str) -> io::Result<()> {
    for subfolder in ["src", "sdk/src", "sdk/schema"] {
        fs::create_dir_all(folder.join(subfolder))?;
    }
    for (path, text) in TEMPLATES {
        fs::write(folder.join(path), text.replace("{name}", name).replace("{version}", env!("CARGO_PKG_VERSION")))?;
    }
    for (path, text) in COPIES {
        fs::write(folder.join(path), text)?;
    }
    fs::write(folder.join(".gitignore"), "/target\n/*.wasm\n")?;
    fs::set_permissions(folder.join("build-wasm"), fs::Permissions::from_mode(0o755))
}
