//! `[mesh] file` and `files`: meshes that Gmsh wrote.

use std::ops::Range;
use std::path::{Path, PathBuf};

use westervelt::{GmshFile, Mesh, Space, memory_estimate_of_degree};

use crate::host::doubt::{Doubt, Warning};
use crate::host::memory::require_memory;
use crate::study::text::{Located, Text, read_bytes, read_text};
use crate::{Error, Result};

/// The size limit of a mesh file, in bytes. It holds over twenty million tetrahedra.
const LARGEST: u64 = 1 << 30;

/// A hexagon has 0.83 of its circle's area. Meshes that differ by more show different domains.
const LEAST_SHARE_OF_DOMAIN: f64 = 0.7;

pub(super) struct MeshFile {
    pub(super) path: PathBuf,
    /// The path as the study gives it.
    pub(super) name: String,
    pub(super) contents: GmshFile,
    pub(super) warnings: Vec<Warning>,
    span: Range<usize>,
}

impl MeshFile {
    pub(super) fn read(text: &Text, key: &Located<String>, degree: usize) -> Result<Self> {
        let (path, name) = (text.resolve(key.as_str()), key.to_string());
        if name.to_lowercase().ends_with(".geo") {
            let error = text.error(key.span(), format!("{name} is a geometry, not a mesh"));
            return Err(error.help("mesh it with `gmsh -2` or `gmsh -3`, and name the .msh file"));
        }
        let bytes = read(&path).map_err(|error| error.at(text.place(key.span())))?;
        let contents = GmshFile::parse(&bytes)
            .map_err(|cause| text.error(key.span(), format!("{name}: {cause}")))?;
        let warning =
            |remark| Doubt::Mesh.warning(text.error(key.span(), format!("{name}: {remark}")));
        Ok(Self {
            warnings: contents.warnings_for(degree).map(warning).collect(),
            span: key.span(),
            path,
            name,
            contents,
        })
    }

    /// Reads one mesh for each level, and checks that they are ever finer meshes of one domain.
    pub(super) fn read_levels(
        text: &Text,
        keys: &Located<Vec<Located<String>>>,
        degree: usize,
    ) -> Result<Vec<Self>> {
        if keys.is_empty() {
            let error = text.error(keys.span(), "`files` is empty");
            return Err(error.help("list one mesh for each level, the coarsest first"));
        }
        let mut files: Vec<Self> = Vec::new();
        for key in keys.iter() {
            let mut file = Self::read(text, key, degree)?;
            if let Some(previous) = files.last() {
                file.check_follows(previous, text)?;
            }
            files.push(file);
        }
        Ok(files)
    }

    fn check_follows(&mut self, previous: &Self, text: &Text) -> Result<()> {
        let (name, other, span) = (&self.name, &previous.name, self.span.clone());
        let [dim, other_dim] = [self.mesh().dim(), previous.mesh().dim()];
        if dim != other_dim {
            let message = format!("{name} is a mesh in {dim}D, but {other} is in {other_dim}D");
            return Err(text.error(span, message).help("list meshes of one domain"));
        }
        let [measure, other_measure] = [self.mesh().measure(), previous.mesh().measure()];
        if measure.min(other_measure) < LEAST_SHARE_OF_DOMAIN * measure.max(other_measure) {
            let message = format!(
                "{name} has the measure {measure:.3e}, but {other} has {other_measure:.3e}"
            );
            let cure = "check that both are meshes of the same domain, in the same units";
            self.warnings
                .push(Doubt::Mesh.warning(text.error(span.clone(), message).help(cure)));
        }
        let [h, other_h] = [self.mesh(), previous.mesh()].map(mean_cell_size);
        if h >= other_h {
            let message =
                format!("{name} is not finer than {other}: h is {h:.3e} after {other_h:.3e}");
            return Err(text
                .error(span, message)
                .help("list each mesh once, the coarsest first"));
        }
        Ok(())
    }

    /// The space on `mesh`, which is made from this file. Fails if it is too large for this machine, or a curved cell folds over.
    pub(super) fn space(&self, text: &Text, mesh: Mesh, degree: usize) -> Result<Space> {
        let at_key = |error: Error| error.at(text.place(self.span.clone()));
        for shape in mesh.shapes().filter(|_| degree > 1) {
            let bytes = memory_estimate_of_degree(shape, degree, mesh.cell_count() as f64);
            require_memory(&self.name, bytes).map_err(at_key)?;
        }
        Space::new(mesh, degree).map_err(|cause| at_key(Error::input(cause).context(&self.name)))
    }

    pub(super) fn mesh(&self) -> &Mesh {
        &self.contents.mesh
    }
}

/// A script's output is in UTF-16 when PowerShell has redirected it. Other files may be binary.
fn read(path: &Path) -> Result<Vec<u8>> {
    let bytes = read_bytes(path, LARGEST)?;
    match bytes[..] {
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => read_text(path, LARGEST).map(String::into_bytes),
        _ => Ok(bytes),
    }
}

/// The h of meshes that were made one by one, among which the largest cell varies by chance.
pub(super) fn mean_cell_size(mesh: &Mesh) -> f64 {
    (mesh.measure() / mesh.cell_count() as f64).powf(1.0 / mesh.dim() as f64)
}
