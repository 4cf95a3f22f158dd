//! `[boundary.NAME]`: the condition on each side. A value that is left out is the exact solution's.

use hgamma_formula::Formula;
use westervelt::{Boundary, Datum, Problem};

use super::formulas::{
    Compiled, Differenced, Reader, Steps, TIME, Written, normal_slope, with_rates,
};
use super::geometry::Geometry;
use super::keys::{BoundaryKeys, Condition, Keys};
use super::media::{Media, Medium};
use super::origins::Origin;
use crate::Result;
use crate::study::text::{Located, Text};

/// The table that serves every part of the boundary without one of its own.
const DEFAULT_SIDE: &str = "default";

pub(super) struct Sides {
    named: Vec<(Located<String>, Side)>,
    default: Side,
    pub(super) origins: Vec<(Datum, Origin)>,
}

#[derive(PartialEq)]
struct Side {
    condition: Condition,
    /// For each medium.
    values: Vec<Formula>,
    sponge: Option<f64>,
}

impl Sides {
    pub(super) fn new(
        text: &Text,
        keys: &Keys,
        reader: &Reader,
        exact: &Option<Written>,
        media: &Media,
        geometry: &Geometry,
    ) -> Result<Self> {
        let u = exact
            .as_ref()
            .map_or(0.0.into(), |exact| exact.formula.clone());
        let side = |condition, own: &Option<Written>, sponge| {
            let value = |medium| match own {
                Some(own) => own.formula.clone(),
                None => derived(condition, &u, medium),
            };
            let values = media.all.iter().map(value).collect();
            Side {
                condition,
                values,
                sponge,
            }
        };
        let (mut sides, mut origins) = (Vec::new(), Vec::new());
        let mut default = (side(Condition::Dirichlet, &None, None), Origin::of([exact]));
        for (name, table) in keys.boundary.iter() {
            let key = format!("the `value` of [boundary.{}]", name.as_str());
            let own = reader.read(&key, &table.value)?;
            let origin = Origin::of([if own.is_some() { &own } else { exact }]);
            let has_derived_source = exact.is_some() && keys.model.source.is_none();
            let side = side(table.kind, &own, sponge(text, table, has_derived_source)?);
            if name.as_str() == DEFAULT_SIDE {
                default = (side, origin);
            } else {
                geometry.require_side(text, name, DEFAULT_SIDE)?;
                sides.push((name.clone(), side));
                origins.push((Datum::Boundary(Some(name.to_string())), origin));
            }
        }
        origins.push((Datum::Boundary(None), default.1));
        let sides = Self {
            named: sides,
            default: default.0,
            origins,
        };
        // Where two contradict each other, the later is blamed.
        let mut so_far = Problem::westervelt(1.0, 0.0, 0.0);
        for ((name, _), boundary) in sides.named.iter().zip(sides.boundaries(media, None)) {
            so_far = so_far.boundary(name.as_str(), boundary);
            for space in &geometry.given {
                so_far
                    .check(space.mesh())
                    .map_err(|cause| text.error(name.span(), cause))?;
            }
        }
        Ok(sides)
    }

    /// The `problem` with these sides.
    pub(super) fn close(
        &self,
        mut problem: Problem,
        media: &Media,
        rough: Option<Steps>,
    ) -> Problem {
        for ((name, _), boundary) in self.named.iter().zip(self.boundaries(media, rough)) {
            problem = problem.boundary(name.as_str(), boundary);
        }
        problem.default_boundary(self.default.boundary(media, rough))
    }

    /// The named sides as the solver takes them.
    fn boundaries(&self, media: &Media, rough: Option<Steps>) -> Vec<Boundary> {
        let mut boundaries: Vec<Boundary> = Vec::new();
        for (_, side) in &self.named {
            // Sides that are written alike share one condition, and so may overlap.
            let twin = self
                .named
                .iter()
                .zip(&boundaries)
                .find(|((_, other), _)| other == side);
            boundaries
                .push(twin.map_or_else(|| side.boundary(media, rough), |(_, twin)| twin.clone()));
        }
        boundaries
    }

    /// Whether a side that is not driven sends waves back.
    pub(super) fn has_wall(&self, geometry: &Geometry) -> bool {
        let mesh = geometry.coarsest();
        let mut is_taken = mesh.facets_on_axis();
        for &facet in self
            .named
            .iter()
            .filter_map(|(name, _)| mesh.side(name))
            .flatten()
        {
            is_taken[facet as usize] = true;
        }
        let default = is_taken.contains(&false).then_some(&self.default);
        let mut sides = self.named.iter().map(|(_, side)| side).chain(default);
        sides.any(|side| {
            side.condition != Condition::Absorbing && side.values[0].constant().is_some()
        })
    }
}

/// The value with which `u` meets the condition.
fn derived(condition: Condition, u: &Formula, medium: &Medium) -> Formula {
    match condition {
        Condition::Dirichlet => u.clone(),
        Condition::Neumann => normal_slope(u),
        Condition::Absorbing => normal_slope(u) + u.derivative(TIME) / medium.c,
    }
}

fn sponge(text: &Text, table: &BoundaryKeys, has_derived_source: bool) -> Result<Option<f64>> {
    let Some(key) = &table.sponge else {
        return Ok(None);
    };
    let (message, cure) = if table.kind != Condition::Absorbing {
        (
            "only an absorbing side has a `sponge`",
            "set `kind = \"absorbing\"`, or remove it",
        )
    } else if table.value.is_some() {
        (
            "a sponge would damp the wave that this side's `value` sends in",
            "remove one of the two",
        )
    } else if has_derived_source {
        (
            "a sponge damps the solution, so `exact` cannot hold in it",
            "remove one of the two",
        )
    } else {
        return Ok(Some(key.0));
    };
    Err(text.error(key.span(), message).help(cure))
}

impl Side {
    fn boundary(&self, media: &Media, rough: Option<Steps>) -> Boundary {
        let own = &self.values[0];
        let mut boundary = match (self.condition, self.sponge) {
            (_, Some(thickness)) => return Boundary::sponge(thickness),
            (Condition::Dirichlet, _) if let Some(steps) = rough => {
                let value = Compiled::new([own.clone()]);
                Boundary::dirichlet(Differenced { value, steps })
            }
            (Condition::Dirichlet, _) => Boundary::dirichlet(Compiled::new(with_rates(own))),
            (Condition::Neumann, _) => Boundary::neumann(Compiled::new(with_rates(own))),
            (Condition::Absorbing, _) => Boundary::absorbing(Compiled::new(with_rates(own))),
        };
        for (medium, value) in media.all.iter().zip(&self.values) {
            if let Some(name) = medium.name.as_ref().filter(|_| value != own) {
                boundary = boundary.in_medium(name, Compiled::new(with_rates(value)));
            }
        }
        boundary
    }
}
