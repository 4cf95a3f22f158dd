//! `cargo xtask licences`: no dependency may have a copyleft licence.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde::Deserialize;
use spdx::{Expression, ParseMode};

use crate::workspace;

/// A licence that is not listed fails the check, until somebody has read it and added it.
const PERMISSIVE: [&str; 10] = [
    "0BSD",
    "Apache-2.0",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "BSL-1.0",
    "ISC",
    "MIT",
    "Unicode-3.0",
    "Unlicense",
    "Zlib",
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Also gather the dependencies' licence texts in this file, to ship with a binary
    #[arg(long, value_name = "FILE")]
    notices: Option<PathBuf>,
}

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    version: String,
    license: Option<String>,
    /// None for the workspace's own crates.
    source: Option<String>,
    manifest_path: PathBuf,
}

impl Package {
    fn heading(&self) -> String {
        let licence = self.license.as_deref().unwrap_or("no licence stated");
        format!("{} {} ({licence})", self.name, self.version)
    }
}

pub(crate) fn run(args: Args) -> Result<()> {
    let listing =
        workspace::output(workspace::cargo().args(["metadata", "--format-version=1", "--locked"]))?;
    let Metadata { mut packages } = serde_json::from_str(&listing)?;
    packages.retain(|package| package.source.is_some());

    let refused = packages
        .iter()
        .filter(|package| !package.license.as_deref().is_some_and(is_permissive));
    let refused: Vec<_> = refused.map(Package::heading).collect();
    ensure!(
        refused.is_empty(),
        "these are not known to be permissive:\n{}",
        refused.join("\n")
    );
    println!(
        "All {} dependencies, on every platform, have a permissive licence.",
        packages.len()
    );

    if let Some(path) = args.notices {
        let mut notices = String::from("hgamma is built with these crates, or some of them.\n");
        for package in &packages {
            notices += &format!("\n======== {} ========\n", package.heading());
            // Two folders down is where the embedded font keeps its own licence.
            notices += &licence_texts(&package.manifest_path.with_file_name(""), 2)?;
        }
        fs::write(path, notices)?;
    }
    Ok(())
}

/// Whether we may choose terms that are all permissive.
fn is_permissive(licence: &str) -> bool {
    Expression::parse_mode(licence, ParseMode::LAX).is_ok_and(|expression| {
        expression.evaluate(|term| {
            term.license
                .id()
                .is_some_and(|id| PERMISSIVE.contains(&id.name))
        })
    })
}

fn licence_texts(folder: &Path, depth: u8) -> Result<String> {
    let mut entries = fs::read_dir(folder)?.collect::<Result<Vec<_>, _>>()?;
    entries.sort_by_key(|entry| entry.file_name());
    let mut texts = String::new();
    for entry in entries {
        let name = entry.file_name().to_string_lossy().into_owned();
        if entry.file_type()?.is_dir() {
            if depth > 0 {
                texts += &licence_texts(&entry.path(), depth - 1)?;
            }
        } else if ["LICEN", "COPYING", "COPYRIGHT", "NOTICE"]
            .iter()
            .any(|start| name.to_uppercase().starts_with(start))
        {
            texts += &format!(
                "\n---- {name}\n{}\n",
                String::from_utf8_lossy(&fs::read(entry.path())?)
            );
        }
    }
    Ok(texts)
}

#[cfg(test)]
mod tests {
    use super::is_permissive;

    #[test]
    fn copyleft_passes_only_as_a_choice() {
        for (licence, expected) in [
            ("MIT/Apache-2.0", true),
            ("MIT OR LGPL-2.1-or-later", true),
            ("(MIT OR Apache-2.0) AND BSD-3-Clause", true),
            ("LGPL-2.1", false),
            ("MIT AND MPL-2.0", false),
            ("(MIT OR Apache-2.0) AND GPL-3.0-only", false),
            ("see the website", false),
        ] {
            assert_eq!(is_permissive(licence), expected, "{licence}");
        }
    }
}
