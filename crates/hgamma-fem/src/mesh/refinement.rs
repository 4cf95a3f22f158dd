//! Uniform refinement of unstructured meshes.

use std::collections::HashMap;

use super::buckets::Buckets;
use super::cell::Cell;
use super::geometry::mean;
use super::parts::Parts;
use super::{Group, Interpolation, MOST_NODES, Mesh, MeshError, Shape};
use crate::element::ReferenceCell;

/// The nodes of the fine mesh before it is renumbered: each coarse node, followed by the
/// midpoints of its edges to higher nodes, and last the centres of quadrilaterals and hexahedra.
struct FineNodes {
    /// The ends of the edge that each node halves. A coarse node halves the edge to itself.
    ends: Vec<[u32; 2]>,
    /// The number of each coarse node, and last that of the first centre.
    starts: Vec<u32>,
    centres: Vec<Cell<8>>,
    /// The centre of each face of a hexahedron, by its sorted vertices.
    faces: HashMap<Cell, u32>,
    /// For the cell at hand, the node at the mean of each set of its vertices.
    mean_of: [u32; 256],
}

impl FineNodes {
    fn new(mesh: &Mesh) -> Self {
        let all_edges = || {
            mesh.cells().flat_map(|(shape, cell)| {
                let ends = shape
                    .reference()
                    .edges
                    .iter()
                    .map(|&[i, j]| (cell[i], cell[j]));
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
        Self {
            ends,
            starts,
            centres: Vec::new(),
            faces: HashMap::new(),
            mean_of: [0; 256],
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

    /// The centre of a quadrilateral or a hexahedron. A face `is_shared`, and so is looked up first.
    fn centre(&mut self, vertices: impl Iterator<Item = u32> + Clone, is_shared: bool) -> u32 {
        let new = self.len() as u32;
        let node = match is_shared {
            true => *self
                .faces
                .entry(Cell::new(vertices.clone()).sorted())
                .or_insert(new),
            false => new,
        };
        self.centres
            .extend((node == new).then(|| Cell::new(vertices)));
        node
    }

    /// The children of a cell, or of a facet of a mesh of dimension `dim`.
    fn split<const N: usize>(
        &mut self,
        reference: &ReferenceCell,
        dim: usize,
        cell: &[u32],
    ) -> impl Iterator<Item = Cell<N>> {
        for (i, &node) in cell.iter().enumerate() {
            self.mean_of[1 << i] = self.starts[node as usize];
        }
        for &[i, j] in reference.edges {
            self.mean_of[1 << i | 1 << j] = self.between(cell[i], cell[j]);
        }
        for facet in reference
            .facets
            .iter()
            .filter(|_| !reference.facet.is_simplex())
        {
            let face = facet[..facet.len() - 1].iter();
            let set: usize = face.clone().map(|i| 1 << i).sum();
            self.mean_of[set] = self.centre(face.map(|&i| cell[i]), true);
        }
        if !reference.is_simplex() {
            self.mean_of[(1 << cell.len()) - 1] =
                self.centre(cell.iter().copied(), reference.dim < dim);
        }
        let child = |sets: &&[u8]| Cell::new(sets.iter().map(|&set| self.mean_of[set as usize]));
        reference.children.iter().map(child)
    }
}

pub(super) fn refined(mesh: &Mesh) -> Result<(Mesh, Interpolation), MeshError> {
    match mesh.blocks[0].shape {
        Shape::Hexahedron => refined_as::<8>(mesh),
        _ => refined_as::<4>(mesh),
    }
}

fn refined_as<const N: usize>(mesh: &Mesh) -> Result<(Mesh, Interpolation), MeshError> {
    let dim = mesh.dim();
    let mut nodes = FineNodes::new(mesh);
    if nodes.len() > MOST_NODES {
        return Err(MeshError::TooLarge);
    }
    let mut cells = Vec::with_capacity(mesh.cell_count() << dim);
    for (shape, cell) in mesh.cells() {
        cells.extend(nodes.split::<N>(shape.reference(), dim, cell));
    }
    let mut facets = Vec::new();
    for facet in &mesh.boundary {
        facets.extend(nodes.split(
            mesh.blocks[0].shape.reference().facet,
            dim,
            facet.vertices(),
        ));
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
        let facets = group.members.iter().flat_map(|&f| children_of[f as usize]);
        let group = Group::new(group.names.clone(), facets.copied());
        fine.groups.push(group);
    }
    let parents = |&origin: &u32| nodes.parents(origin as usize).iter().copied();
    let parents = order.nodes.iter().map(parents);
    let interpolation = Interpolation::from_parents(mesh.points.len(), parents);
    Ok((fine, interpolation))
}
