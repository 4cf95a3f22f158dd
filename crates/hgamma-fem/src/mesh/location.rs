//! The cell that holds a point, and the value of a field there.

use std::array::from_fn;
use std::ops::Index;

use rayon::prelude::*;

use super::geometry::{bounds, cone};
use super::point_tree::PointTree;
use super::{Block, Mesh, Shape};
use crate::element::Element;
use crate::point::{Point, combination, difference, length};

/// How far outside a cell a point still counts as on it, as a share of the cell's size.
const SLACK: f64 = 1e-9;

/// A point in a mesh, as [`Mesh::locate`] finds it.
#[derive(Clone, Copy, Debug)]
pub struct Location {
    nodes: [u32; 8],
    weights: [f64; 8],
}

impl Location {
    /// The value here of the finite element function with these nodal values.
    ///
    /// # Panics
    /// If the values are too few for the mesh.
    pub fn value(&self, nodal: &(impl Index<usize, Output = f64> + ?Sized)) -> f64 {
        let term = |i: usize| self.weights[i] * nodal[self.nodes[i] as usize];
        (0..8).map(term).sum()
    }
}

/// Cells in space, for finding points in them.
#[derive(Clone, Copy)]
pub(crate) struct Geometry<'a> {
    pub(crate) points: &'a [Point],
    pub(crate) blocks: &'a [Block],
    /// The degree of the cells' maps, which take as many of each cell's nodes as they need.
    pub(crate) degree: usize,
}

/// The maps from the reference cell that the cells of a block may have.
struct Maps {
    straight: Element,
    curved: Element,
    /// For each node of the curved one, the weight of each vertex in its straight place.
    weights: Vec<f64>,
}

/// A cell that holds one of the points sought.
pub(super) struct Hit<'a> {
    pub(super) point: usize,
    /// Positive inside the cell, and 0 on its boundary.
    pub(super) depth: f64,
    block: usize,
    cell: &'a [u32],
}

impl Mesh {
    /// Finds each point, or gives `None` for one outside the mesh. Coordinates past the mesh's
    /// dimension are ignored. A call goes through all cells, so ask for all points at once.
    ///
    /// ```
    /// let mesh = hgamma_fem::Mesh::interval(2.0, 2)?;
    /// let found = mesh.locate(&[[0.25, 0.0, 0.0], [3.0, 0.0, 0.0]]);
    /// assert_eq!(found[0].map(|at| at.value(&[0.0, 8.0, 0.0])), Some(2.0));
    /// assert!(found[1].is_none());
    /// # Ok::<(), hgamma_fem::MeshError>(())
    /// ```
    pub fn locate(&self, points: &[Point]) -> Vec<Option<Location>> {
        let elements: Vec<_> = self.shapes().map(|shape| shape.element(1)).collect();
        first_hits(self.geometry(), points, |block, cell, at| {
            let mut values = elements[block].values(at);
            Location {
                nodes: from_fn(|i| cell[i % cell.len()]),
                weights: from_fn(|_| values.next().unwrap_or(0.0)),
            }
        })
    }

    pub(super) fn geometry(&self) -> Geometry<'_> {
        Geometry {
            points: &self.points,
            blocks: &self.blocks,
            degree: 1,
        }
    }
}

/// For each point, what `found` makes of the first cell that holds it: of the position of its block,
/// its nodes, and the point in its reference cell.
pub(crate) fn first_hits<T>(
    geometry: Geometry<'_>,
    points: &[Point],
    found: impl Fn(usize, &[u32], Point) -> T,
) -> Vec<Option<T>> {
    if points.is_empty() {
        return Vec::new();
    }
    let (maps, mut all) = (geometry.maps(), Vec::from_iter(points.iter().map(|_| None)));
    for Hit {
        point, block, cell, ..
    } in geometry.hits(points, |_| true).collect::<Vec<_>>()
    {
        if all[point].is_none() {
            let (map, nodes) = geometry.map_of(&maps[block], cell);
            let at = map.invert(&nodes, points[point]);
            all[point] = at.map(|at| found(block, cell, at));
        }
    }
    all
}

impl<'a> Geometry<'a> {
    fn maps(self) -> Vec<Maps> {
        let maps = |block: &Block| {
            let [straight, curved] = [1, self.degree].map(|degree| block.shape.element(degree));
            let weights = curved
                .nodes()
                .iter()
                .flat_map(|&node| straight.values(node))
                .collect();
            Maps {
                straight,
                curved,
                weights,
            }
        };
        self.blocks.iter().map(maps).collect()
    }

    /// The map of a cell, and the nodes that it takes. Most cells of a curved mesh are straight, and that
    /// map is far quicker to invert.
    fn map_of<'m>(self, maps: &'m Maps, cell: &[u32]) -> (&'m Element, Vec<Point>) {
        let (all, vertices) = (maps.curved.nodes().len(), maps.straight.nodes().len());
        let mut nodes = Vec::from_iter(cell[..all].iter().map(|&node| self.points[node as usize]));
        let slack = 1e-11 * length(difference(nodes[1], nodes[0]));
        let is_in_place = |(weights, &node): (&[f64], &Point)| {
            let offsets = nodes.iter().map(|&vertex| difference(vertex, node));
            length(combination(weights.iter().copied().zip(offsets))) <= slack
        };
        if !maps
            .weights
            .chunks(vertices)
            .zip(&nodes)
            .skip(vertices)
            .all(is_in_place)
        {
            return (&maps.curved, nodes);
        }
        nodes.truncate(vertices);
        (&maps.straight, nodes)
    }

    /// Every pair of a point and a cell `among` some that holds it, in the order of the cells.
    pub(super) fn hits(
        self,
        points: &[Point],
        among: impl Fn(&[u32]) -> bool + Send + Sync,
    ) -> impl ParallelIterator<Item = Hit<'a>> {
        let (dim, maps) = (self.blocks[0].shape.dim(), self.maps());
        let project = move |point: Point| from_fn(|i| if i < dim { point[i] } else { 0.0 });
        let tree = PointTree::new(points.iter().copied().map(project));
        let cells = self
            .blocks
            .par_iter()
            .enumerate()
            .flat_map(|(index, block)| {
                block
                    .nodes
                    .par_chunks_exact(block.width)
                    .map(move |cell| (index, cell))
            });
        let cells = cells.filter(move |(_, cell)| among(cell));
        cells.flat_map_iter(move |(block, cell)| {
            let (shape, maps) = (self.blocks[block].shape, &maps[block]);
            let node = |i: usize| project(self.points[cell[i] as usize]);
            // A curved side may bulge past its nodes.
            let margin = if self.degree > 1 { 0.25 } else { SLACK };
            let (mut hits, mut own) = (Vec::new(), None);
            tree.within(
                &surroundings((0..maps.curved.nodes().len()).map(node), margin),
                &mut |point| {
                    let is_flat =
                        |nodes: usize| nodes == shape.nodes() && shape != Shape::Hexahedron;
                    let depth = match is_flat(maps.curved.nodes().len()) {
                        true => None,
                        false => {
                            let (map, nodes) = own.get_or_insert_with(|| self.map_of(maps, cell));
                            let inverted = || {
                                map.invert(nodes, points[point])
                                    .map_or(-1.0, |at| map.depth(at))
                            };
                            (!is_flat(nodes.len())).then(inverted)
                        }
                    };
                    let depth =
                        depth.unwrap_or_else(|| depth_between_planes(shape, node, points[point]));
                    if depth >= -SLACK {
                        hits.push(Hit {
                            point,
                            depth,
                            block,
                            cell,
                        });
                    }
                },
            );
            hits
        })
    }
}

/// The box round some nodes, widened by a share of its size.
fn surroundings(nodes: impl Iterator<Item = Point>, share: f64) -> [Point; 2] {
    let [low, high] = bounds(nodes);
    let margin = difference(high, low).map(|width| share * width);
    [difference(low, margin), from_fn(|i| high[i] + margin[i])]
}

/// The least height of `point` over a flat facet, as a share of the cell's height over that facet.
fn depth_between_planes(shape: Shape, corner: impl Fn(usize) -> Point, point: Point) -> f64 {
    let dim = shape.dim();
    let over = |local: &&[usize]| {
        let height = |apex| cone(dim, |i| corner(local[i]), apex);
        let mut full = height(corner(local[dim]));
        if shape == Shape::Quadrilateral {
            full += height(corner((local[dim] + 1) % 4));
        }
        height(point) / full
    };
    shape
        .reference()
        .facets
        .iter()
        .map(over)
        .fold(1.0, f64::min)
}
