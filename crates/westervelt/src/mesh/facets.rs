//! Which facets two cells share, and which form the boundary.

use super::cell::{Cell, NO_NODE};
use super::geometry::cone;
use super::{Facet, MeshError};
use crate::point::Point;

/// Where a facet lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Lies {
    /// At this position in the mesh's boundary.
    OnBoundary(u32),
    Inside,
    /// No cell has it.
    Apart,
}

/// Finds the boundary of cells of one orientation, and where each of the `sought` facets lies.
/// Fails unless the cells that share a facet are two, and lie on opposite sides of it.
pub(super) fn boundary(
    dim: usize,
    points: &[Point],
    cells: &[Cell],
    sought: &[Cell],
) -> Result<(Vec<Facet>, Vec<Lies>), MeshError> {
    let mut wanted = open_nodes(dim, points.len(), cells);
    for &node in sought.iter().flat_map(Cell::nodes) {
        wanted[node as usize] = true;
    }
    let is_wanted = |node: &&u32| wanted.get(**node as usize) == Some(&true);
    let mut sides = Vec::new();
    for &cell in cells {
        if cell.0.iter().filter(is_wanted).count() >= dim {
            cell.facets(dim, |nodes, side| {
                if nodes.iter().filter(is_wanted).count() == dim {
                    sides.push((Cell::new(nodes), side, cell));
                }
            });
        }
    }
    sides.sort_by_key(|&(facet, ..)| facet);

    let (mut boundary, mut known) = (Vec::new(), Vec::new());
    for shared in sides.chunk_by(|a, b| a.0 == b.0) {
        match *shared {
            [(facet, _, cell)] => {
                known.push((facet, Lies::OnBoundary(boundary.len() as u32)));
                boundary.push(boundary_facet(facet.nodes(), cell, points));
            }
            [(facet, side, _), (_, other, _)] if side != other => known.push((facet, Lies::Inside)),
            _ => {
                let place = points[shared[0].0.0[0] as usize];
                return Err(MeshError::Overlap { place });
            }
        }
    }
    let find = |facet: &Cell| {
        let position = known.binary_search_by_key(&facet.sorted(), |&(facet, _)| facet);
        position.map_or(Lies::Apart, |position| known[position].1)
    };
    Ok((boundary, sought.iter().map(find).collect()))
}

/// Whether each node is on a facet that lacks a partner. Only those facets need to be sorted.
///
/// Each cell adds a facet's fingerprint to the facet's nodes, with a sign for its side, so partners
/// cancel. Fingerprints that should not cancel do so once in 2⁶⁴ times.
fn open_nodes(dim: usize, nodes: usize, cells: &[Cell]) -> Vec<bool> {
    let mut sums = vec![0_u64; nodes];
    for cell in cells {
        cell.facets(dim, |nodes, side| {
            let signed = fingerprint(nodes).wrapping_mul(if side { 1 } else { u64::MAX });
            for node in nodes.into_iter().filter(|&node| node != NO_NODE) {
                sums[node as usize] = sums[node as usize].wrapping_add(signed);
            }
        });
    }
    sums.into_iter().map(|sum| sum != 0).collect()
}

#[inline]
fn fingerprint([a, b, c]: [u32; 3]) -> u64 {
    // The digits of the golden ratio, as any odd number without a pattern would do.
    const SCRAMBLE: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |number: u64| {
        let product = u128::from(number) * u128::from(SCRAMBLE);
        product as u64 ^ (product >> 64) as u64
    };
    let first_two = u64::from(a) << 32 | u64::from(b);
    mix(mix(mix(first_two) ^ u64::from(c)))
}

fn boundary_facet(nodes: &[u32], cell: Cell, points: &[Point]) -> Facet {
    let (dim, point) = (nodes.len(), |node: u32| points[node as usize]);
    // Past a quadrilateral's corner of 180°, the next node is in line with the facet.
    let height = |&node: &u32| cone(dim, |i| point(nodes[i]), point(node)).abs();
    let others = cell
        .nodes()
        .iter()
        .copied()
        .filter(|node| !nodes.contains(node));
    let inner = others.max_by(|a, b| height(a).total_cmp(&height(b)));
    Facet {
        nodes: std::array::from_fn(|i| nodes[i.min(dim - 1)]),
        inner: inner.expect("a cell has more nodes than its facet"),
    }
}
