//! The conditions on the sides of a problem on a mesh, and on the interfaces of its media.

use std::collections::BTreeMap;

use hgamma_fem::{Integrator, Point, Space};

use crate::body::Body;
use crate::boundary::Condition;
use crate::error::{Datum, SolveError};
use crate::field::{AtPoints, SharedField};
use crate::physics::Acoustics;
use crate::problem::Problem;
use crate::sampled::Sampled;
use crate::sponge;

/// Row, column and value, and the medium whose outflow it weighs.
pub(crate) type Entry = (usize, usize, f64, Acoustics);

/// A value on some facets of one medium, and its rate.
struct Load {
    datum: Datum,
    facets: Integrator,
    g: Sampled<2>,
    factors: [f64; 2],
}

#[derive(Default)]
pub(crate) struct Sides {
    /// The Dirichlet nodes in ascending order, with u, u_t and u_tt there.
    pub(crate) fixed: Vec<(usize, [f64; 3])>,
    /// Each Dirichlet formula, and the positions in `fixed` that it fills.
    formulas: Vec<(Datum, AtPoints<3>, Vec<usize>)>,
    loads: Vec<Load>,
    /// The mass matrix of the absorbing facets, in ascending order.
    pub(crate) absorbing: Vec<Entry>,
    /// The largest [`sponge::profile`] at each node, if a side has one. It is taken for the damping.
    pub(crate) sponge: Option<Vec<f64>>,
}

impl Sides {
    pub(crate) fn new(
        space: &Space,
        exactness: usize,
        problem: &Problem,
        bodies: &[Body],
    ) -> Result<Self, SolveError> {
        let mut sides = Self::default();
        let mut dirichlet = Vec::new();
        let mut absorbing_mass = BTreeMap::new();
        let names = problem
            .boundaries
            .iter()
            .map(|(name, _)| Some(name.clone()));
        let data = [None].into_iter().chain(names).map(Datum::Boundary);
        let cells = (bodies.len() > 1).then(|| space.mesh().cells_at_boundary());
        let bounds = |body: &Body, facet: u32| match body.region().zip(cells.as_ref()) {
            Some((region, cells)) => region.binary_search(&cells[facet as usize]).is_ok(),
            None => true,
        };
        for (datum, (condition, facets)) in data.zip(problem.facets_by_condition(space.mesh())?) {
            let flux = match condition {
                Condition::Dirichlet(g) => {
                    dirichlet.push((datum, g, facets));
                    continue;
                }
                Condition::Flux(flux) => flux,
            };
            if let Some(thickness) = flux.sponge {
                sides.add_sponge(sponge::profile(space, &facets, thickness));
            }
            for (index, body) in bodies.iter().enumerate() {
                let own = facets.iter().copied().filter(|&facet| bounds(body, facet));
                let side = Integrator::facets(space, &own.collect::<Vec<_>>(), exactness);
                if flux.absorbing {
                    for (value, (i, j)) in &side.mass() {
                        *absorbing_mass
                            .entry((i as usize, j as usize, index))
                            .or_insert(0.0) += body.compressibility * value;
                    }
                }
                sides.add_load(&datum, side, flux.value(body.name.as_deref()), body);
            }
        }
        // Each side's flux is a load, as on a Neumann side, and their sum is the jump.
        for body in bodies.iter().filter(|_| !problem.interface_slope.is_zero()) {
            let interface =
                Integrator::interface(space, body.region().unwrap_or_default(), exactness);
            sides.add_load(&Datum::Interface, interface, &problem.interface_slope, body);
        }
        sides.absorbing = absorbing_mass
            .into_iter()
            .map(|((i, j, body), value)| (i, j, value, bodies[body].acoustics))
            .collect();
        sides.fix(space, &dirichlet);
        Ok(sides)
    }

    fn add_sponge(&mut self, mut profile: Vec<f64>) {
        for (rate, other) in profile.iter_mut().zip(self.sponge.iter().flatten()) {
            *rate = rate.max(*other);
        }
        self.sponge = Some(profile);
    }

    fn add_load(&mut self, datum: &Datum, facets: Integrator, g: &SharedField<2>, body: &Body) {
        let factor = |g, rate| body.compressibility * body.acoustics.stress(g, rate);
        self.loads.extend((!g.is_zero()).then(|| Load {
            datum: datum.clone(),
            g: Sampled::new(g, &facets),
            factors: [factor(1.0, 0.0), factor(0.0, 1.0)],
            facets,
        }));
    }

    /// Where Dirichlet sides meet, the later one holds.
    fn fix(&mut self, space: &Space, dirichlet: &[(Datum, &SharedField<3>, Vec<u32>)]) {
        let mut owners = BTreeMap::new();
        for (owner, (.., facets)) in dirichlet.iter().enumerate() {
            let nodes = facets.iter().flat_map(|&facet| space.facet_nodes(facet));
            owners.extend(nodes.map(|&node| (node as usize, owner)));
        }
        let mut positions = vec![Vec::new(); dirichlet.len()];
        for (node, owner) in owners {
            positions[owner].push(self.fixed.len());
            self.fixed.push((node, [0.0; 3]));
        }
        for ((datum, g, _), positions) in dirichlet.iter().zip(positions) {
            let points = positions.iter().map(|&i| space.points()[self.fixed[i].0]);
            self.formulas
                .push((datum.clone(), AtPoints::new(g, points), positions));
        }
    }

    pub(crate) fn fixed_nodes(&self) -> impl Iterator<Item = usize> {
        self.fixed.iter().map(|(node, _)| *node)
    }

    /// The nodes that [`set_time`](Self::set_time) adds a load to, some of them more than once.
    pub(crate) fn loaded_nodes(&self) -> impl Iterator<Item = usize> {
        let facets = self
            .loads
            .iter()
            .flat_map(|load| load.facets.nodes_of_cells());
        facets.flatten().map(|node| node as usize)
    }

    /// Moves the Dirichlet values to time `t`, and adds (s c² g + s b g_t, φ) to `load`.
    pub(crate) fn set_time(&mut self, t: f64, load: &mut [f64]) {
        for (_, formula, positions) in &mut self.formulas {
            formula.set_time(t);
            for (&position, values) in positions.iter().zip(&formula.values) {
                self.fixed[position].1 = *values;
            }
        }
        for Load {
            facets, g, factors, ..
        } in &self.loads
        {
            facets.add_load(&g.at(t), *factors, load);
        }
    }

    /// The error for the first value that is not finite at `time`, which is the time last set.
    pub(crate) fn first_not_finite(&self, points: &[Point], time: f64) -> Option<SolveError> {
        let dirichlet = self.formulas.iter().find_map(|(datum, g, positions)| {
            let (node, _) = self.fixed[positions[g.first_not_finite()?]];
            let name = "a Dirichlet value, or one of its first two derivatives in time,";
            Some(datum.clone().not_finite(name, time, points[node]))
        });
        dirichlet.or_else(|| {
            self.loads.iter().find_map(
                |Load {
                     datum, facets, g, ..
                 }| {
                    let place = g.at(time).first_not_finite(facets)?;
                    let name = match datum {
                        Datum::Interface => "the slope at an interface, or its derivative in time,",
                        _ => "the value on a Neumann or absorbing side, or its derivative in time,",
                    };
                    Some(datum.clone().not_finite(name, time, place))
                },
            )
        })
    }
}
