//! Uniform refinement of unstructured meshes.

use super::buckets::Buckets;
use super::cell::Cell;
use super::geometry::mean;
use super::parts::Parts;
use super::{Group, Interpolation, MOST_NODES, Mesh, MeshError, Shape};

const A: u8 = 1;
const B: u8 = 2;
const C: u8 = 4;
const D: u8 = 8;
const CENTRE: u8 = A | B | C | D;

/// The children of a cell, in its orientation. Each node is the mean of a set of its corners.
fn children(shape: Shape) -> &'static [&'static [u8]] {
    match shape {
        Shape::Interval => &[&[A, A | B], &[A | B, B]],
        Shape::Triangle => &[
            &[A, A | B, A | C],
            &[A | B, B, B | C],
            &[A | C, B | C, C],
            &[B | C, A | C, A | B],
        ],
        Shape::Quadrilateral => &[
            &[A, A | B, CENTRE, A | D],
            &[A | B, B, B | C, CENTRE],
            &[CENTRE, B | C, C, C | D],
            &[A | D, CENTRE, C | D, D],
        ],
        // Freudenthal's split. With the nodes in just this order, all descendants of a
        // tetrahedron have one of three shapes, so none decays.
        Shape::Tetrahedron => &[
            &[A, A | B, A | C, A | D],
            &[A | B, B, B | C, B | D],
            &[A | C, B | C, C, C | D],
            &[A | D, B | D, C | D, D],
            &[A | B, A | C, A | D, B | D],
            &[B | C, A | C, A | B, B | D],
            &[A | C, A | D, B | D, C | D],
            &[B | D, B | C, A | C, C | D],
        ],
    }
}

/// The corners at the ends of each edge of a cell.
fn edges(shape: Shape) -> &'static [[usize; 2]] {
    match shape {
        Shape::Interval => &[[0, 1]],
        Shape::Triangle => &[[0, 1], [1, 2], [0, 2]],
        Shape::Quadrilateral => &[[0, 1], [1, 2], [2, 3], [0, 3]],
        Shape::Tetrahedron => &[[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]],
    }
}

/// The nodes of the fine mesh before it is renumbered: each coarse node, followed by the
/// midpoints of its edges to higher nodes, and last the centres of quadrilaterals.
struct FineNodes {
    /// The ends of the edge that each node halves. A coarse node halves the edge to itself.
    ends: Vec<[u32; 2]>,
    /// The number of each coarse node, and last that of the first centre.
    starts: Vec<u32>,
    centres: Vec<Cell>,
}

impl FineNodes {
    fn new(mesh: &Mesh) -> Self {
        let all_edges = || {
            mesh.cells().flat_map(|(shape, cell)| {
                let ends = edges(shape).iter().map(|&[i, j]| (cell[i], cell[j]));
                ends.map(|(a, b)| (a.min(b), a.max(b)))
            })
        };
        let higher = Buckets::new(mesh.points.len(), all_edges).sorted();
        let (mut ends, mut starts) = (Vec::new(), vec![0]);
        for node in 0..mesh.points.len() as u32 {
            ends.push([node, node]);
            let distinct = higher.get(node).chunk_by(u32::eq);
            ends.extend(distinct.map(|copies| [node, copies[0]]));
            starts.push(ends.len() as u32);
        }
        let centres = Vec::new();
        Self {
            ends,
            starts,
            centres,
        }
    }

    fn len(&self) -> usize {
        self.ends.len() + self.centres.len()
    }

    fn between(&self, a: u32, b: u32) -> u32 {
        let (low, high) = (a.min(b) as usize, a.max(b));
        let candidates = &self.ends[self.starts[low] as usize..self.starts[low + 1] as usize];
        self.starts[low] + candidates.partition_point(|ends| ends[1] < high) as u32
    }

    fn parents(&self, node: usize) -> &[u32] {
        match self.ends.get(node) {
            Some(ends) if ends[0] == ends[1] => &ends[..1],
            Some(ends) => ends,
            None => self.centres[node - self.ends.len()].nodes(),
        }
    }

    fn split(&mut self, shape: Shape, cell: &[u32]) -> impl Iterator<Item = Cell> + use<> {
        let mut mean_of = [0; CENTRE as usize + 1];
        for (i, &node) in cell.iter().enumerate() {
            mean_of[1 << i] = self.starts[node as usize];
        }
        for &[i, j] in edges(shape) {
            mean_of[1 << i | 1 << j] = self.between(cell[i], cell[j]);
        }
        if shape == Shape::Quadrilateral {
            mean_of[CENTRE as usize] = self.len() as u32;
            self.centres.push(Cell::new(cell.iter().copied()));
        }
        let child = move |sets: &&[u8]| Cell::new(sets.iter().map(|&s| mean_of[s as usize]));
        children(shape).iter().map(child)
    }
}

pub(super) fn refined(mesh: &Mesh) -> Result<(Mesh, Interpolation), MeshError> {
    let dim = mesh.dim();
    let mut nodes = FineNodes::new(mesh);
    if nodes.len() > MOST_NODES {
        return Err(MeshError::TooLarge);
    }
    let mut cells = Vec::with_capacity(mesh.cell_count() << dim);
    for (shape, cell) in mesh.cells() {
        cells.extend(nodes.split(shape, cell));
    }
    let mut facets = Vec::new();
    for facet in &mesh.boundary {
        if dim == 1 {
            facets.push(Cell::new([nodes.starts[facet.nodes[0] as usize]]));
        } else {
            facets.extend(nodes.split(Shape::simplex(dim - 1), &facet.nodes[..dim]));
        }
    }
    let point = |node| mean(nodes.parents(node).iter().map(|&parent| mesh.point(parent)));
    let points = (0..nodes.len()).map(point).collect();
    let mut parts = Parts {
        dim,
        points,
        cells,
        facets,
    };
    let order = parts.renumber();
    let (mut fine, facets) = parts.join()?;

    let children_of: Vec<_> = facets.chunks(1 << (dim - 1)).collect();
    for group in &mesh.groups {
        let facets = group.facets.iter().flat_map(|&f| children_of[f as usize]);
        let group = Group::new(group.names.clone(), facets.copied());
        fine.groups.push(group);
    }
    let parents = |&origin: &u32| nodes.parents(origin as usize).iter().copied();
    let parents = order.nodes.iter().map(parents);
    let interpolation = Interpolation::from_parents(mesh.points.len(), parents);
    Ok((fine, interpolation))
}
