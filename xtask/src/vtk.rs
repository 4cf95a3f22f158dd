//! `cargo xtask vtk`: has VTK read back the files of `hgamma solve`.

use anyhow::Result;

use crate::workspace::{self, hgamma_binary, python, root};

pub(crate) fn run() -> Result<()> {
    let script = root().join("xtask/vtk/read_back.py");
    workspace::run(python().arg(script).arg(hgamma_binary()?))
}
