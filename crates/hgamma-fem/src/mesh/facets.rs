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
pub(super) fn boundary<const N: usize>(
    dim: usize,
    points: &[Point],
    cells: &[Cell<N>],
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
            cell.facets(dim, |facet, side| {
                if facet.nodes().iter().all(|node| is_wanted(&node)) {
                    sides.push((facet, side, cell));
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
                boundary.push(boundary_facet(dim, facet, cell, points));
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
fn open_nodes<const N: usize>(dim: usize, nodes: usize, cells: &[Cell<N>]) -> Vec<bool> {
    let mut sums = vec![0_u64; nodes];
    for cell in cells {
        cell.facets(dim, |Cell(nodes), side| {
            let signed = fingerprint(nodes).wrapping_mul(if side { 1 } else { u64::MAX });
            for node in nodes.into_iter().filter(|&node| node != NO_NODE) {
                sums[node as usize] = sums[node as usize].wrapping_add(signed);
            }
        });
    }
    sums.into_iter().map(|sum| sum != 0).collect()
}

#[inline]
fn fingerprint([a, b, c, d]: [u32; 4]) -> u64 {
    // The digits of the golden ratio, as any odd number without a pattern would do.
    const SCRAMBLE: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |number: u64| {
        let product = u128::from(number) * u128::from(SCRAMBLE);
        product as u64 ^ (product >> 64) as u64
    };
    let pair = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
    mix(mix(mix(pair(a, b)) ^ pair(c, d)))
}

fn boundary_facet<const N: usize>(
    dim: usize,
    sorted: Cell,
    cell: Cell<N>,
    points: &[Point],
) -> Facet {
    let all = cell
        .shape(dim)
        .reference()
        .facets
        .iter()
        .map(|local| Facet::of(&cell.0, local));
    let is_it = |facet: &Facet| facet.vertices().iter().all(|node| sorted.0.contains(node));
    let facet = all.into_iter().find(is_it).expect("the cell has the facet");
    facing_away(dim, facet, cell.nodes(), points)
}

/// The `facet` of a `cell`, with the vertex that best tells its inside from its outside.
pub(super) fn facing_away(dim: usize, facet: Facet, cell: &[u32], points: &[Point]) -> Facet {
    // Past a quadrilateral's corner of 180°, the next node is in line with the facet.
    let point = |node: u32| points[node as usize];
    let height = |&node: &u32| cone(dim, |i| point(facet.nodes[i]), point(node)).abs();
    let others = cell
        .iter()
        .copied()
        .filter(|node| !facet.nodes.contains(node));
    let inner = others.max_by(|a, b| height(a).total_cmp(&height(b)));
    Facet {
        inner: inner.unwrap_or(facet.inner),
        ..facet
    }
}
