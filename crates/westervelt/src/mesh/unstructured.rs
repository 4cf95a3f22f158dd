//! Meshes put together from points and cells in any order.

use rayon::prelude::*;

use super::cell::{Cell, NO_NODE, padded, sorted};
use super::facets::{Facets, Lies};
use super::geometry::{bounds, mean};
use super::{Block, Group, MOST_NODES, Mesh, MeshError, Shape, numbering};
use crate::point::{Point, difference, scaled};

/// How far a mesh may stray from its line or plane, as a share of its width.
const FLATNESS: f64 = 1e-7;

/// What a mesh is made of, before its connections are known.
pub(super) struct Parts {
    pub(super) points: Vec<Point>,
    /// At least one, all of one dimension, with nodes that are positions in `points`.
    pub(super) cells: Vec<Cell>,
    /// Facets to look for in the mesh, padded with [`NO_NODE`].
    pub(super) facets: Vec<[u32; 3]>,
}

/// A mesh without groups, and what has become of its [`Parts`].
pub(super) struct Joined {
    pub(super) mesh: Mesh,
    /// For each node, its position among the parts' points.
    pub(super) origins: Vec<u32>,
    /// For each of the parts' facets.
    pub(super) facets: Vec<Lies>,
}

impl Mesh {
    /// A mesh of these cells, whose nodes are positions in `points`.
    ///
    /// Intervals must lie along x, and triangles and quadrilaterals at a constant z. Cells may
    /// have either orientation, and one that is listed twice counts once. Unused points are left
    /// out and the others are reordered for speed, so take their order from [`Mesh::points`].
    ///
    /// ```
    /// use westervelt::{Mesh, Shape};
    ///
    /// let points = vec![[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
    /// let cells = [(Shape::Triangle, [0, 1, 2]), (Shape::Triangle, [0, 2, 3])];
    /// let mesh = Mesh::new(points, cells)?.with_side("inlet", |[x, _, _]| x == 0.0)?;
    /// assert_eq!(mesh.measure(), 2.0);
    /// assert_eq!(mesh.boundary_names(), ["inlet"]);
    /// # Ok::<(), westervelt::MeshError>(())
    /// ```
    pub fn new<Nodes: AsRef<[u32]>>(
        points: Vec<Point>,
        cells: impl IntoIterator<Item = (Shape, Nodes)>,
    ) -> Result<Self, MeshError> {
        let cell = |(shape, nodes): (Shape, Nodes)| {
            let (nodes, wanted, given) = (nodes.as_ref(), shape.nodes(), points.len());
            if nodes.len() != wanted || nodes.iter().any(|&node| node as usize >= given) {
                return Err(MeshError::Invalid(format!(
                    "a cell needs {wanted} of the {given} points, counted from 0, but has {nodes:?}"
                )));
            }
            Ok(Cell::new(shape, nodes.iter().copied()))
        };
        let cells: Vec<Cell> = cells.into_iter().map(cell).collect::<Result<_, _>>()?;
        if cells.is_empty() || cells.iter().any(|c| c.shape.dim() != cells[0].shape.dim()) {
            let rule = "a mesh needs at least one cell, and all its cells of one dimension";
            return Err(MeshError::Invalid(rule.to_owned()));
        }
        let facets = Vec::new();
        let parts = Parts {
            points,
            cells,
            facets,
        };
        let mesh = parts.checked()?.join()?.mesh;
        mesh.find_slit()?;
        Ok(mesh)
    }

    /// Gives a name to the boundary facets whose centres pass the test. The name must be new,
    /// and select at least one facet. Refinement keeps it.
    pub fn with_side(
        mut self,
        name: &str,
        test: impl Fn(Point) -> bool,
    ) -> Result<Self, MeshError> {
        let passes = |&position: &u32| test(self.centre_of_facet(position as usize));
        let facets: Vec<u32> = (0..self.boundary.len() as u32).filter(passes).collect();
        if facets.is_empty() || self.boundary_names().contains(&name) {
            return Err(MeshError::Invalid(format!(
                "the side `{name}` needs a name of its own, and a facet that passes its test"
            )));
        }
        let names = vec![name.to_owned()];
        self.groups.push(Group { names, facets });
        // A grid's refinement would have the grid's own sides only.
        self.grid = None;
        Ok(self)
    }

    fn centre_of_facet(&self, position: usize) -> Point {
        let nodes = &self.boundary[position].nodes[..self.dim()];
        mean(nodes.iter().map(|&node| self.point(node)))
    }

    /// A place where the boundary touches itself, as it does between parts that were never
    /// joined. Fails if parts reach into each other, which no facet that they share betrays.
    pub(super) fn find_slit(&self) -> Result<Option<Point>, MeshError> {
        let just_off = |position: usize| {
            let centre = self.centre_of_facet(position);
            let inward = difference(self.point(self.boundary[position].inner), centre);
            [-1e-3, 1e-3].map(|outward| difference(centre, scaled(inward, outward)))
        };
        let probes: Vec<Point> = (0..self.boundary.len()).flat_map(just_off).collect();
        let mut covers = vec![0_u32; probes.len()];
        for hit in self.hits(&probes).iter().filter(|hit| hit.depth >= 0.0) {
            covers[hit.point] += 1;
        }
        let (covers, _) = covers.as_chunks::<2>();
        if let Some(position) = covers.iter().position(|&[inside, _]| inside > 1) {
            let place = self.centre_of_facet(position);
            return Err(MeshError::Overlap { place });
        }
        let slit = covers.iter().position(|&[_, outside]| outside > 0);
        Ok(slit.map(|position| self.centre_of_facet(position)))
    }
}

impl Parts {
    /// Checks the geometry of parts that come from outside, and readies them for refinement.
    pub(super) fn checked(mut self) -> Result<Self, MeshError> {
        if self.points.len() > MOST_NODES {
            return Err(MeshError::TooLarge);
        }
        self.flatten()?;
        let points = &self.points;
        let fault = |cell: &mut Cell| {
            cell.face_shortest_diagonal(points);
            cell.check(points).err()
        };
        match self.cells.par_iter_mut().find_map_first(fault) {
            Some(error) => Err(error),
            None => Ok(self),
        }
    }

    /// Makes the coordinates past the dimension constant, if they are so up to round-off.
    fn flatten(&mut self) -> Result<(), MeshError> {
        let mut used = vec![false; self.points.len()];
        for &node in self.cells.iter().flat_map(Cell::nodes) {
            used[node as usize] = true;
        }
        let used = || (self.points.iter().zip(&used)).filter_map(|(&p, &used)| used.then_some(p));
        if let Some(point) = used().find(|point| !point.iter().all(|x| x.is_finite())) {
            let message = format!("a node is at {point:?}; coordinates must be finite");
            return Err(MeshError::Invalid(message));
        }
        let dim = self.cells[0].shape.dim();
        let [low, high] = bounds(used());
        let widths = difference(high, low);
        let width = widths.into_iter().fold(0.0, f64::max);
        if widths[dim..].iter().any(|&w| w > FLATNESS * width) {
            return Err(MeshError::NotFlat { dim });
        }
        for point in &mut self.points {
            point[dim..].copy_from_slice(&low[dim..]);
        }
        Ok(())
    }

    /// Numbers the nodes for locality, and finds the boundary.
    pub(super) fn join(mut self) -> Result<Joined, MeshError> {
        let origins = numbering::node_order(self.points.len(), &self.cells);
        let numbers = numbering::positions(self.points.len(), &origins);
        let points: Vec<Point> = origins.iter().map(|&n| self.points[n as usize]).collect();
        (self.cells.par_iter_mut()).for_each(|cell| *cell = cell.renumbered(&numbers));
        self.cells = numbering::distinct_in_order(points.len(), &self.cells);

        let dim = self.cells[0].shape.dim();
        let all = Facets::new(&points, &self.cells)?;
        let find = |facet: &[u32; 3]| {
            let nodes: [u32; 3] = padded(facet[..dim].iter().map(|&n| numbers[n as usize]));
            if nodes[..dim].contains(&NO_NODE) {
                return Lies::Apart;
            }
            all.find(sorted(nodes))
        };
        let facets = self.facets.iter().map(find).collect();
        let mesh = Mesh {
            points,
            boundary: all.into_boundary(dim),
            blocks: blocks(&self.cells),
            groups: Vec::new(),
            grid: None,
        };
        Ok(Joined {
            mesh,
            origins,
            facets,
        })
    }
}

fn blocks(cells: &[Cell]) -> Vec<Block> {
    let block = |shape| {
        let cells = cells.iter().filter(|cell| cell.shape == shape);
        let mut nodes = Vec::with_capacity(cells.clone().count() * shape.nodes());
        cells.for_each(|cell| nodes.extend_from_slice(cell.nodes()));
        (!nodes.is_empty()).then_some(Block { shape, nodes })
    };
    Shape::ALL.into_iter().filter_map(block).collect()
}

impl Group {
    /// The group of those of `facets` that lie on the boundary, each once.
    pub(super) fn new(names: Vec<String>, facets: impl IntoIterator<Item = Lies>) -> Self {
        let position = |lies| match lies {
            Lies::OnBoundary(position) => Some(position),
            Lies::Inside | Lies::Apart => None,
        };
        let mut facets: Vec<u32> = facets.into_iter().filter_map(position).collect();
        facets.sort_unstable();
        facets.dedup();
        Self { names, facets }
    }
}
