//! The study files of the checkout.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::workspace::{files_under, root};

/// A study that shows the gate failing says so in a line of its own.
const FAILS_ON_PURPOSE: &str = "# exits 1";

/// So does one that takes minutes.
const IS_LONG: &str = "# long";

pub(crate) struct StudyFile {
    pub(crate) path: PathBuf,
    /// The file's stem.
    pub(crate) name: String,
    pub(crate) should_pass: bool,
    pub(crate) is_long: bool,
}

/// Every study under `studies/`, in the order of their paths.
pub(crate) fn all() -> Result<Vec<StudyFile>> {
    let mut paths = files_under(&root().join("studies"))?;
    paths.retain(|path| path.extension().is_some_and(|end| end == "toml"));
    let open = |path: PathBuf| {
        let text = fs::read_to_string(&path).with_context(|| path.display().to_string())?;
        Ok(StudyFile {
            name: path
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            should_pass: !text.lines().any(|line| line.starts_with(FAILS_ON_PURPOSE)),
            is_long: text.lines().any(|line| line.starts_with(IS_LONG)),
            path,
        })
    };
    paths.into_iter().map(open).collect()
}
