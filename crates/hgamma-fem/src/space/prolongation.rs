//! The coarse shape functions at the nodes of a refined space.

use super::{Space, values_at_nodes};
use crate::mesh::Interpolation;
use crate::point::{Point, combination};
use crate::sparse::{Matrix, rows};

/// `of_vertices` interpolates from the coarse mesh's vertices to the fine one's. That tells both the
/// parent of each fine cell and where in it the cell lies.
pub(super) fn matrix(coarse: &Space, fine: &Space, of_vertices: &Interpolation) -> Matrix {
    let cells: Vec<_> = coarse.cells().map(|(_, cell)| cell).collect();
    let mut parents = coarse.mesh.parents(&fine.mesh, of_vertices).into_iter();
    let parents_of = rows(of_vertices.matrix());
    let mut entries = vec![Vec::new(); fine.points.len()];
    for (block, children) in coarse.blocks().iter().zip(fine.blocks()) {
        let (shape, element) = (block.shape, block.shape.element(coarse.degree));
        let linear = values_at_nodes(&shape.element(1), &element);
        for (child, parent) in children.cells().zip(&mut parents) {
            let vertices = child[..shape.nodes()]
                .iter()
                .map(|&vertex| parents_of(vertex as usize));
            let parent = cells[parent as usize];
            let in_parent = |vertex: &u32| {
                let local = parent.iter().position(|own| own == vertex);
                element.nodes()[local.expect("the parent has the vertex")]
            };
            let corner = |(vertices, weights): (&[u32], &[f64])| {
                combination(weights.iter().copied().zip(vertices.iter().map(in_parent)))
            };
            let corners: Vec<Point> = vertices.map(corner).collect();
            for (weights, &node) in linear.rows().into_iter().zip(child) {
                let row = &mut entries[node as usize];
                if row.is_empty() {
                    let at = combination(weights.iter().copied().zip(corners.iter().copied()));
                    let terms = parent.iter().copied().zip(element.values(at));
                    row.extend(terms.filter(|(_, weight)| weight.abs() > 1e-13));
                    row.sort_unstable_by_key(|&(column, _)| column);
                }
            }
        }
    }
    let mut starts = vec![0];
    entries
        .iter()
        .for_each(|row| starts.push(starts[starts.len() - 1] + row.len()));
    let (columns, weights) = entries.into_iter().flatten().unzip();
    Matrix::new(
        (fine.points.len(), coarse.points.len()),
        starts,
        columns,
        weights,
    )
}
