//! The equation and its data. What a study leaves out is derived from its exact solution.

use hgamma_formula::Formula;
use westervelt::{Datum, ExactErrors, Mesh, Point, Problem, Space};

use super::formulas::{
    Compiled, OneSided, Reader, SIZE, SPACE, Steps, TIME, Written, gradient, normal_slope, sum,
    with_gradient, with_rates,
};
use super::geometry::Geometry;
use super::keys::Keys;
use super::media::{Media, Medium};
use super::origins::Origin;
use super::sides::Sides;
use crate::study::text::Text;
use crate::{Error, Result};

/// How far from an interface an exact solution is evaluated, over the size of the cells. That clears
/// the gap between a curved interface and its facets of second order.
const OFF_INTERFACE: f64 = 1e-3;

pub(super) struct Model {
    pub(super) media: Media,
    /// α and β with their errors, if the equation is the linear one.
    linear: Option<[Formula; 2]>,
    /// For each medium. With its error, so it may depend on h.
    sources: Vec<Formula>,
    /// The solution whose jump in flux loads the interfaces, if the sources are derived from it.
    manufactured: Option<Formula>,
    /// u and u_t at t = 0.
    initial: [Formula; 2],
    sides: Sides,
    exact: Option<Written>,
    origins: Vec<(Datum, Origin)>,
}

impl Model {
    pub(super) fn new(
        text: &Text,
        keys: &Keys,
        reader: &Reader,
        media: Media,
        geometry: &Geometry,
    ) -> Result<Self> {
        let model = &keys.model;
        let exact = match &keys.study {
            Some(study) => reader.read("`exact`", &study.exact)?,
            None => None,
        };
        // Every datum that is derived from the solution 0 is 0, which is the default.
        let u = formula_or(&exact, 0.0);
        let own_or_exact =
            |key: &Option<Written>| Origin::of([if key.is_some() { key } else { &exact }]);

        let (alpha, beta) = (
            reader.read("`alpha`", &model.alpha)?,
            reader.read("`beta`", &model.beta)?,
        );
        let mut coefficients = [formula_or(&alpha, 1.0), formula_or(&beta, 0.0)];
        let own_source = reader.read("`source`", &model.source)?;
        let source = |medium| match &own_source {
            Some(own) => own.formula.clone(),
            None => source_for(&u, medium, &coefficients, geometry.coarsest()),
        };
        let mut sources: Vec<Formula> = media.all.iter().map(source).collect();
        let origin = match own_source {
            Some(_) => Origin::of([&own_source]),
            None => Origin::of([&exact, &alpha, &beta]),
        };
        // The errors come after the source is derived, or it would make up for them.
        let mut origins = vec![(Datum::Interface, Origin::of([&exact]))];
        let mut add_error = |datum, origin: Origin, formulas: &mut [Formula], name, key| {
            let error = reader.read_error(name, key)?;
            origins.push((datum, origin.with_error(&error, &formulas[0])));
            for formula in formulas {
                *formula = &*formula + formula_or(&error, 0.0);
            }
            Result::<()>::Ok(())
        };
        let ((a, b), of_a, of_b) = (
            coefficients.split_at_mut(1),
            Origin::of([&alpha]),
            Origin::of([&beta]),
        );
        add_error(
            Datum::Source,
            origin,
            &mut sources,
            "`source_error`",
            &model.source_error,
        )?;
        add_error(Datum::Alpha, of_a, a, "`alpha_error`", &model.alpha_error)?;
        add_error(Datum::Beta, of_b, b, "`beta_error`", &model.beta_error)?;

        let own_u = reader.read("the initial `u`", &keys.initial.u)?;
        let own_ut = reader.read("the initial `ut`", &keys.initial.ut)?;
        let initial = [
            formula_or(&own_u, &u),
            formula_or(&own_ut, u.derivative(TIME)),
        ];
        origins.push((Datum::InitialU, own_or_exact(&own_u)));
        origins.push((Datum::InitialUt, own_or_exact(&own_ut)));
        Ok(Self {
            linear: media.own().k.is_none().then_some(coefficients),
            sources,
            manufactured: (own_source.is_none() && media.all.len() > 1).then_some(u),
            initial,
            sides: Sides::new(text, keys, reader, &exact, &media, geometry)?,
            media,
            exact,
            origins,
        })
    }

    /// The keys that a datum of the problem is made from.
    pub(super) fn origin(&self, datum: &Datum) -> Option<&Origin> {
        let mut all = self.origins.iter().chain(&self.sides.origins);
        all.find(|(known, _)| known == datum)
            .map(|(_, origin)| origin)
    }

    pub(super) fn origin_of_exact(&self) -> Origin {
        Origin::of([&self.exact])
    }

    /// The model's own coefficient of nonlinearity, unless the equation is the linear one.
    pub(super) fn k(&self) -> Option<f64> {
        self.media.own().k
    }

    /// What the coefficient of u_tt is called.
    pub(super) fn leading_coefficient(&self) -> &'static str {
        match self.linear {
            None => "1 − 2ku",
            Some(_) => "alpha",
        }
    }

    /// The exact u and u_t.
    pub(super) fn exact_values(&self) -> Option<Compiled<2>> {
        Some(Compiled::new(with_rates(&self.exact.as_ref()?.formula)))
    }

    /// The means to measure errors against the exact solution.
    pub(super) fn errors(&self, space: &Space) -> Option<ExactErrors> {
        let formula = &self.exact.as_ref()?.formula;
        let [u, ut, utt] = with_rates(formula);
        let ([ux, uy, uz], [utx, uty, utz]) = (gradient(&u), gradient(&ut));
        let exact = Compiled::new([u, ut, utt, ux, uy, uz, utx, uty, utz]);
        let compiled =
            |[time, place]: [Formula; 2]| (Compiled::new(with_rates(&time)), with_gradient(&place));
        Some(match formula.terms(TIME) {
            Some(terms) => ExactErrors::of_terms(space, exact, terms.into_iter().map(compiled)),
            None => ExactErrors::on(space, exact),
        })
    }

    /// Whether an interface or a wall can send a wave back.
    pub(super) fn has_echoes(&self, geometry: &Geometry) -> bool {
        self.media.all.len() > 1 || self.sides.has_wall(geometry)
    }

    /// For each point, whether it lies in a sponge.
    pub(super) fn in_sponge(&self, mesh: &Mesh, points: &[Point]) -> Result<Vec<bool>> {
        let problem = self
            .sides
            .close(Problem::westervelt(1.0, 0.0, 0.0), &self.media, None);
        problem.in_sponge(mesh, points).map_err(Error::input)
    }

    /// The problem that the solver sees on a level of size `h`, whose cells have this size.
    pub(super) fn problem(&self, h: f64, cell_size: f64, rough: Option<Steps>) -> Problem {
        let scalar = |formula: &Formula| Compiled::new([formula.substitute(SIZE, h)]);
        let own = self.media.own();
        let equation = match &self.linear {
            None => Problem::westervelt(own.c, own.b, own.k.unwrap_or_default()),
            Some([alpha, beta]) => Problem::linear(own.c, own.b, scalar(alpha), scalar(beta)),
        };
        let mut problem = equation
            .source(scalar(&self.sources[0]))
            .initial_u(with_gradient(&self.initial[0]))
            .initial_ut(with_gradient(&self.initial[1]));
        for (medium, source) in self.media.all.iter().zip(&self.sources) {
            let (Some(name), Some(k)) = (&medium.name, medium.k) else {
                continue;
            };
            let density = medium.rho.zip(own.rho).map_or(1.0, |(rho, own)| rho / own);
            let medium = westervelt::Medium::new(medium.c, medium.b, k).density(density);
            problem = problem.medium(name, medium.source(scalar(source)));
        }
        if let Some(u) = &self.manufactured {
            let field = Compiled::new(with_rates(&normal_slope(u)));
            problem = problem.interface_slope(OneSided {
                field,
                gap: OFF_INTERFACE * cell_size,
            });
        }
        self.sides.close(problem, &self.media, rough)
    }
}

/// The source that makes `u` a solution in this medium.
fn source_for(u: &Formula, medium: &Medium, [alpha, beta]: &[Formula; 2], mesh: &Mesh) -> Formula {
    let laplacian = |u: &Formula| {
        let radial = mesh
            .is_axisymmetric()
            .then(|| u.derivative(SPACE[0]) / SPACE[0]);
        sum(SPACE
            .map(|axis| u.derivative(axis).derivative(axis))
            .into_iter()
            .chain(radial))
    };
    let ([u, ut, utt], Medium { c, b, .. }) = (with_rates(u), medium);
    let own = match medium.k {
        Some(k) => &utt - (&u * &utt + &ut * &ut) * (2.0 * k),
        None => alpha * utt + beta * &ut,
    };
    own - laplacian(&u) * (c * c) - laplacian(&ut) * *b
}

fn formula_or(key: &Option<Written>, default: impl Into<Formula>) -> Formula {
    key.as_ref()
        .map_or(default.into(), |key| key.formula.clone())
}
