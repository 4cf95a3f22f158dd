//! A fault, as patches to the source.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct List {
    mutant: Vec<Mutant>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Mutant {
    pub(super) name: String,
    patch: Vec<Patch>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Patch {
    file: PathBuf,
    /// It must stand in the file exactly once.
    old: String,
    new: String,
}

impl Mutant {
    pub(super) fn all() -> Result<Vec<Self>> {
        let list: List = toml::from_str(include_str!("mutants.toml")).context("mutants.toml")?;
        Ok(list.mutant)
    }

    /// Each file that the fault changes, relative to `root`, with its new text.
    pub(super) fn patched_files(&self, root: &Path) -> Result<Vec<(PathBuf, String)>> {
        let mut files = BTreeMap::new();
        for Patch { file, old, new } in &self.patch {
            let place = format!("`{}` in {}", self.name, file.display());
            let text = match files.remove(file) {
                Some(text) => text,
                None => fs::read_to_string(root.join(file)).context(place.clone())?,
            };
            let text = text.replace("\r\n", "\n");
            let count = text.matches(old).count();
            ensure!(
                count == 1 && old != new,
                "the patch for {place} no longer applies: this stands there {count} times, not \
                 once. Mend it in xtask/src/mutate/mutants.toml.\n{old}"
            );
            files.insert(file.clone(), text.replace(old, new));
        }
        Ok(files.into_iter().collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_patch_applies_only_to_text_that_stands_once() {
        let root = tempfile::tempdir().unwrap();
        fs::write(root.path().join("a.rs"), "one two two").unwrap();
        let apply = |old: &str| {
            let text =
                format!("name = 'x'\npatch = [{{ file = 'a.rs', old = '{old}', new = '1' }}]");
            toml::from_str::<Mutant>(&text)
                .unwrap()
                .patched_files(root.path())
        };
        assert_eq!(apply("one").unwrap(), [("a.rs".into(), "1 two two".into())]);
        assert!(apply("two").unwrap_err().to_string().contains("2 times"));
        assert!(apply("three").unwrap_err().to_string().contains("0 times"));
    }
}
