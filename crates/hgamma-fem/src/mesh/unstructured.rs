//! Meshes from points and cells, their sides, and the places where their boundary meets itself.

use rayon::prelude::*;

use super::cell::Cell;
use super::geometry::mean;
use super::parts::Parts;
use super::{Group, MOST_NODES, Mesh, MeshError, Shape};
use crate::point::{Point, difference, scaled};

impl Mesh {
    /// A mesh of these cells, whose nodes are positions in `points`.
    ///
    /// Intervals must lie along x, and triangles and quadrilaterals at a constant z. Cells may
    /// have either orientation, and one that is listed twice counts once. Unused points are left
    /// out and the others are reordered for speed, so take their order from [`Mesh::points`].
    ///
    /// ```
    /// use hgamma_fem::{Mesh, Shape};
    ///
    /// let points = vec![[0.0, 0.0, 0.0], [2.0, 0.0, 0.0], [2.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
    /// let cells = [(Shape::Triangle, [0, 1, 2]), (Shape::Triangle, [0, 2, 3])];
    /// let mesh = Mesh::new(points, cells)?.with_side("inlet", |[x, _, _]| x == 0.0)?;
    /// assert_eq!(mesh.measure(), 2.0);
    /// assert_eq!(mesh.boundary_names(), ["inlet"]);
    /// # Ok::<(), hgamma_fem::MeshError>(())
    /// ```
    pub fn new<Nodes: AsRef<[u32]>>(
        points: Vec<Point>,
        cells: impl IntoIterator<Item = (Shape, Nodes)>,
    ) -> Result<Self, MeshError> {
        if points.len() > MOST_NODES {
            return Err(MeshError::TooLarge);
        }
        let mut cells = cells.into_iter().peekable();
        match cells.peek().map(|(shape, _)| *shape) {
            None => Err(MeshError::Invalid("a mesh needs a cell".to_owned())),
            Some(Shape::Hexahedron) => imported::<8, _>(3, points, cells),
            Some(shape) => imported::<4, _>(shape.dim(), points, cells),
        }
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
        self.groups.push(Group::of(names, facets));
        // A grid's refinement would have the grid's own sides only.
        self.grid = None;
        Ok(self)
    }

    fn centre_of_facet(&self, position: usize) -> Point {
        let nodes = self.boundary[position].vertices();
        mean(nodes.iter().map(|&node| self.point(node)))
    }

    /// A place where the boundary touches itself, as it does between parts that were never
    /// joined. Fails if parts reach into each other, which no facet that they share betrays.
    pub(super) fn find_slit(&self, pieces: usize) -> Result<Option<Point>, MeshError> {
        let just_off = |position: usize| {
            let centre = self.centre_of_facet(position);
            let inward = difference(self.point(self.boundary[position].inner), centre);
            [-1e-3, 1e-3].map(|outward| difference(centre, scaled(inward, outward)))
        };
        let probes: Vec<Point> = (0..self.boundary.len()).flat_map(just_off).collect();
        let mut on_boundary = vec![false; self.points.len()];
        for node in self.boundary.iter().flat_map(|facet| facet.nodes) {
            on_boundary[node as usize] = true;
        }
        // One piece can lie deep inside another, but it meets itself only at its boundary.
        let may_meet = |cell: &[u32]| {
            pieces > 1 || cell.iter().filter(|&&n| on_boundary[n as usize]).count() >= self.dim()
        };
        let hits = self
            .geometry()
            .hits(&probes, may_meet)
            .filter(|hit| hit.depth >= 0.0);
        // Many cells on top of one another would give a quadratic number, and a few show the fault.
        let hits = hits.map(|hit| hit.point).take_any(8 * probes.len());
        let mut covers = vec![0_u32; probes.len()];
        for probe in hits.collect::<Vec<_>>() {
            covers[probe] += 1;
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

fn imported<const N: usize, Nodes: AsRef<[u32]>>(
    dim: usize,
    points: Vec<Point>,
    cells: impl Iterator<Item = (Shape, Nodes)>,
) -> Result<Mesh, MeshError> {
    let cell = |(shape, nodes): (Shape, Nodes)| {
        let (nodes, wanted, given) = (nodes.as_ref(), shape.nodes(), points.len());
        if nodes.len() != wanted || nodes.iter().any(|&node| node as usize >= given) {
            return Err(format!(
                "a cell needs {wanted} of the {given} points, counted from 0, but has {nodes:?}"
            ));
        }
        if shape.dim() != dim {
            return Err("all cells of a mesh must have one dimension".to_owned());
        }
        let cell = Cell::<N>::new(nodes.iter().copied());
        match cell.shape(dim) == shape {
            true => Ok(cell),
            false => Err("hexahedra and tetrahedra share no face, so use only one kind".to_owned()),
        }
    };
    let cells = cells
        .map(cell)
        .collect::<Result<_, _>>()
        .map_err(MeshError::Invalid)?;
    Ok(Parts {
        dim,
        points,
        cells,
        facets: Vec::new(),
    }
    .import()?
    .mesh)
}
