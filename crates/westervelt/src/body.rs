//! The cells of each medium.

use std::sync::Arc;

use hgamma_fem::{Integrator, Space};

use crate::error::SolveError;
use crate::physics::{self, Acoustics};
use crate::problem::Problem;
use crate::sampled::Sampled;

/// A medium on its cells.
pub(crate) struct Body {
    /// None for the problem's own medium.
    pub(crate) name: Option<String>,
    pub(crate) acoustics: Acoustics,
    pub(crate) k: f64,
    /// 1/(ρc²), over that of the problem's own medium. Every term of the equation carries it.
    pub(crate) compressibility: f64,
    pub(crate) cells: Arc<Integrator>,
    /// None if it fills the domain.
    part: Option<Part>,
    pub(crate) source: Option<Sampled<1>>,
}

/// Both lists rise.
struct Part {
    cells: Vec<u32>,
    nodes: Vec<usize>,
}

impl Body {
    /// One for each medium that has a cell. `whole` is on all the cells.
    pub(crate) fn all(
        space: &Space,
        whole: &Arc<Integrator>,
        exactness: usize,
        problem: &Problem,
    ) -> Result<Vec<Self>, SolveError> {
        let mut bodies = Vec::new();
        for (name, medium, cells) in problem.cells_by_medium(space.mesh())? {
            let (cells, part) = if cells.len() == space.mesh().cell_count() {
                (Arc::clone(whole), None)
            } else {
                let region = Integrator::region(space, &cells, exactness);
                let nodes = region.nodes_of_cells().flatten();
                let mut nodes: Vec<usize> = nodes.map(|node| node as usize).collect();
                nodes.sort_unstable();
                nodes.dedup();
                nodes.shrink_to_fit();
                (Arc::new(region), Some(Part { cells, nodes }))
            };
            let source = medium.source.iter().chain(&problem.own.source).next();
            let slowness = problem.own.acoustics.c / medium.acoustics.c;
            bodies.push(Self {
                name: name.map(String::from),
                acoustics: medium.acoustics,
                k: medium.k,
                compressibility: slowness * slowness / medium.density,
                source: source
                    .filter(|f| !f.is_zero())
                    .map(|f| Sampled::new(f, &cells)),
                cells,
                part,
            });
        }
        Ok(bodies)
    }

    /// The positions of its cells, unless it has them all.
    pub(crate) fn region(&self) -> Option<&[u32]> {
        Some(&self.part.as_ref()?.cells)
    }

    /// A node of an interface is in several bodies.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = usize> {
        let (listed, all) = match &self.part {
            Some(part) => (&part.nodes[..], 0),
            None => (&[][..], self.cells.points().len()),
        };
        listed.iter().copied().chain(0..all)
    }

    /// The factor of its share of the stiffness matrix, which acts on the stress in `own`, the
    /// problem's own medium. It is 1/ρ, over that of `own`.
    pub(crate) fn stiffness(&self, own: Acoustics) -> f64 {
        self.compressibility * (self.acoustics.c / own.c).powi(2)
    }

    /// The smallest 1 − 2ku at its nodes.
    pub(crate) fn smallest_margin(&self, u: &[f64]) -> f64 {
        let Some(part) = &self.part else {
            return physics::smallest_margin(self.k, u);
        };
        let margins = part
            .nodes
            .iter()
            .map(|&node| physics::margin(self.k, u[node]));
        margins.fold(f64::INFINITY, f64::min)
    }
}
