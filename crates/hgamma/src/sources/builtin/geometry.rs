//! The mesh and the elements of each level, and their size.

use std::array::from_fn;
use std::path::PathBuf;

use hgamma_rates::number::figure;
use westervelt::{Interpolation, Mesh, Point, Space, memory_estimate_of_degree};

use super::mesh_file::{MeshFile, mean_cell_size};
use super::mesh_keys::{MeshKeys, Origin};
use super::numbers::Finite;
use crate::host::doubt::{Doubt, Warning};
use crate::host::suggest;
use crate::study::text::{Located, Text};
use crate::{Error, Result};

pub(super) struct Geometry {
    origin: Origin,
    /// On the meshes that the study gives: that of level 1, or one for each level.
    pub(super) given: Vec<Space>,
    /// The h of each of those.
    sizes: Vec<f64>,
}

impl Geometry {
    pub(super) fn new(text: &Text, keys: &Located<MeshKeys>) -> Result<Self> {
        let origin = Origin::new(text, keys)?;
        let sizes = match &origin {
            Origin::Shape(mesh) => vec![mesh.diameter()],
            Origin::File(file) => vec![file.mesh().diameter()],
            Origin::Files(files) => files
                .iter()
                .map(|file| mean_cell_size(file.mesh()))
                .collect(),
        };
        let space = |file: &MeshFile| {
            let mesh = keys.revolved(text, file.mesh());
            file.space(
                text,
                mesh.map_err(|error| error.context(&file.name))?,
                keys.degree(),
            )
        };
        let given = match &origin {
            Origin::Shape(mesh) => vec![
                Space::new(keys.revolved(text, mesh)?, keys.degree())
                    .map_err(|cause| text.error(keys.span(), cause))?,
            ],
            Origin::File(file) => vec![space(file)?],
            Origin::Files(files) => files.iter().map(space).collect::<Result<_>>()?,
        };
        Ok(Self {
            origin,
            given,
            sizes,
        })
    }

    pub(super) fn degree(&self) -> usize {
        self.given[0].degree()
    }

    /// For the report, where the shape of the cells keeps the levels from the true domain.
    pub(super) fn cap_on_order(&self) -> Option<&'static str> {
        let [first, last] = [0, self.given.len() - 1].map(|i| self.given[i].mesh().measure());
        match (&self.origin, self.given[0].is_curved(), self.degree()) {
            (Origin::File(_), true, _) => Some(
                "Refinement keeps the curved cells of level 1, so all levels have its error in the \
                 geometry. That caps the order against the true domain: for that, list a mesh for each level in `files`.",
            ),
            (Origin::Files(_), true, 3..) => Some(
                "The cells are curved to second order, which caps the order against the true domain at about 3.",
            ),
            (Origin::Files(_), false, 2..) if (first - last).abs() > 1e-9 * last => Some(
                "The cells are straight and the boundary is not, which caps the order against the true \
                 domain at 2. Mesh with `gmsh -order 2`.",
            ),
            _ => None,
        }
    }

    fn files(&self) -> &[MeshFile] {
        match &self.origin {
            Origin::Shape(_) => &[],
            Origin::File(file) => std::slice::from_ref(file),
            Origin::Files(files) => files,
        }
    }

    pub(super) fn coarsest(&self) -> &Mesh {
        self.given[0].mesh()
    }

    /// The number of levels, if each has a file of its own.
    pub(super) fn listed_levels(&self) -> Option<u32> {
        matches!(self.origin, Origin::Files(_)).then_some(self.sizes.len() as u32)
    }

    /// Which of the given meshes a level comes from, and how often that is then refined.
    pub(super) fn source(&self, refinements: u32) -> (usize, u32) {
        let given = refinements.min(self.sizes.len() as u32 - 1);
        (given as usize, refinements - given)
    }

    pub(super) fn dim(&self) -> usize {
        self.coarsest().dim()
    }

    /// What messages call one of the given meshes.
    pub(super) fn name_of(&self, given: usize) -> &str {
        self.files()
            .get(given)
            .map_or("the mesh", |file| &file.name)
    }

    /// Whether coordinates agree, up to the digits that people copy.
    pub(super) fn coincide(&self, these: &[f64], those: &[f64]) -> bool {
        these
            .iter()
            .zip(those)
            .all(|(a, b)| (a - b).abs() < 1e-6 * self.h(0))
    }

    /// The point that a key gives, which messages call `name`. Coordinates past the mesh's dimension may
    /// be given, as Gmsh shows them, if they are the mesh's.
    pub(super) fn point(
        &self,
        text: &Text,
        place: &Located<Vec<Finite>>,
        name: &str,
    ) -> Result<Point> {
        let (dim, node) = (self.dim(), self.coarsest().points()[0]);
        let point: Point = from_fn(|axis| place.get(axis).map_or(node[axis], |x| x.0));
        let message = if !(dim..=3).contains(&place.len()) {
            format!("the mesh is in {dim}D, but this list has {}", place.len())
        } else if !self.coincide(&point[dim..], &node[dim..]) {
            format!("{name} is outside the mesh, which is in {dim}D")
        } else {
            return Ok(point);
        };
        Err(text
            .error(place.span(), message)
            .help("give one number for each axis"))
    }

    /// A point, by the coordinates that the mesh has.
    pub(super) fn show_place(&self, place: Point) -> String {
        let coordinates = ["x", "y", "z"].into_iter().zip(place).take(self.dim());
        let coordinates = coordinates.map(|(axis, at)| format!("{axis} = {}", figure(at)));
        coordinates.collect::<Vec<_>>().join(", ")
    }

    /// Refuses a name that is not a side of every mesh. `default` is among the choices it lists.
    pub(super) fn require_side(
        &self,
        text: &Text,
        name: &Located<String>,
        default: &str,
    ) -> Result<()> {
        for (i, mesh) in self.given.iter().map(Space::mesh).enumerate() {
            let (names, file) = (mesh.boundary_names(), self.files().get(i));
            if names.contains(&name.as_str()) {
                continue;
            }
            let mut message = format!("{} has no side `{}`", self.name_of(i), name.as_str());
            match file.and_then(|file| file.contents.remark_on(name)) {
                Some(remark) => message += &format!(": that group {remark}"),
                None if names.is_empty() => message += ", and no physical group on its boundary",
                None => {}
            }
            let cure = suggest::choices(name, names.into_iter().chain([default]));
            return Err(text.error(name.span(), message).help(cure));
        }
        Ok(())
    }

    /// What is doubtful about the files, and about those of their groups that have a table.
    pub(super) fn warnings(&self, text: &Text, sides: &[&Located<String>]) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for file in self.files() {
            warnings.extend(file.warnings.iter().cloned());
            warnings.extend(sides.iter().filter_map(|side| {
                let remark = file.contents.remark_on(side)?;
                let message = format!("in {}, the group `{}` {remark}", file.name, side.as_str());
                Some(Doubt::Mesh.warning(text.error(side.span(), message)))
            }));
        }
        warnings
    }

    /// The files that the meshes come from.
    pub(super) fn inputs(&self) -> Vec<PathBuf> {
        self.files().iter().map(|file| file.path.clone()).collect()
    }

    /// The size of a given mesh, halved with each refinement. The largest diameter, measured on
    /// each level, would not quite halve, and that would flatter the order.
    pub(super) fn h(&self, refinements: u32) -> f64 {
        let (given, halvings) = self.source(refinements);
        self.sizes[given] / f64::from(halvings).exp2()
    }

    pub(super) fn cells(&self, refinements: u32) -> f64 {
        let (given, halvings) = self.source(refinements);
        self.given[given].mesh().cell_count() as f64
            * (f64::from(halvings) * self.dim() as f64).exp2()
    }

    /// The bytes that it takes to solve on a mesh.
    pub(super) fn memory(&self, refinements: u32) -> f64 {
        let estimate =
            |shape| memory_estimate_of_degree(shape, self.degree(), self.cells(refinements));
        self.coarsest().shapes().map(estimate).fold(0.0, f64::max)
    }

    pub(super) fn space(&self, refinements: u32) -> Result<Space> {
        let (given, halvings) = self.source(refinements);
        let space = &self.given[given];
        // Only the curved cells of a file need the spaces on the way.
        if halvings == 0 || space.is_curved() && !self.files().is_empty() {
            return (0..halvings).try_fold(space.clone(), |space, _| Ok(refine(&space)?.0));
        }
        let mesh = (0..halvings).try_fold(space.mesh().clone(), |mesh, _| Ok(mesh.refined()?.0));
        mesh.and_then(|mesh| Space::new(mesh, self.degree()))
            .map_err(Error::input)
    }

    /// The spaces with these rising numbers of refinements, and the interpolations between them.
    pub(super) fn ladder(&self, refinements: &[u32]) -> Result<(Vec<Space>, Vec<Interpolation>)> {
        let mut space = self.space(refinements[0])?;
        let (mut spaces, mut interpolations) = (Vec::new(), Vec::new());
        for pair in refinements.windows(2) {
            spaces.push(space.clone());
            let mut to_next = Interpolation::identity(space.points().len());
            for _ in pair[0]..pair[1] {
                let (finer, interpolation) = refine(&space)?;
                (space, to_next) = (finer, to_next.then(&interpolation));
            }
            interpolations.push(to_next);
        }
        spaces.push(space);
        Ok((spaces, interpolations))
    }
}

fn refine(space: &Space) -> Result<(Space, Interpolation)> {
    space.refined().map_err(Error::input)
}
