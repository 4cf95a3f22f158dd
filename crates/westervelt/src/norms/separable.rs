//! Errors against a solution that is a short sum of terms T(t)·S(x), with no quadrature in a step.
//!
//! With r = S − I S what interpolation leaves of a term, and w = Σ T·I S − uₕ, the error is Σ T·r + w.
//! Its square needs only (r, r) and (r, φ), which are integrated once, and a form in the nodal values
//! of w. All of these are of the size of the error, so nothing cancels.

use std::array::from_fn;

use hgamma_fem::lanes::Lanes;
use hgamma_fem::point::{difference, dot, scaled};
use hgamma_fem::sparse;
use hgamma_fem::{Chunk, Data, Integrator, Space, vectorised};

use crate::field::{AtPoints, SharedField};
use crate::sampled::Sampled;
use crate::system::Fields;

/// Every two terms take a pass over the mesh, so more would cost what they save.
const MOST_TERMS: usize = 3;
/// With a larger T, squares of S might have underflowed that count.
const LARGEST_AMPLITUDE: f64 = 1e50;

/// A number for each of the products (·, ·) and (∇·, ∇·).
type Forms = [f64; 2];
/// A number for each of u, u_t and u_tt, and one to fill a register.
type Rates = [f64; 4];

pub(super) struct Separable {
    terms: Vec<Term>,
    /// (1, φ)
    measures: Vec<f64>,
    /// The entries above the diagonal. With the row sums, they are all of both matrices.
    edges: Vec<([u32; 2], Forms)>,
    w: Vec<Rates>,
}

struct Term {
    amplitude: AtPoints<3>,
    interpolant: Vec<f64>,
    /// (r, φ) in each form.
    moments: [Vec<f64>; 2],
    /// Of its r with that of each term up to itself.
    products: Vec<Forms>,
}

impl Separable {
    /// Each term has T with two derivatives, and S with its gradient. `None` if there are too many.
    pub(super) fn new(
        space: &Space,
        cells: &Integrator,
        fields: &[(SharedField<3>, SharedField<4>)],
    ) -> Option<Self> {
        if fields.len() > MOST_TERMS {
            return None;
        }
        let (terms, (measures, edges)) =
            rayon::join(|| terms(cells, fields), || forms(space, cells));
        let w = vec![[0.0; 4]; measures.len()];
        Some(Self {
            terms: terms?,
            measures,
            edges,
            w,
        })
    }

    /// The squares of ‖e‖, ‖∇e‖, ‖e_t‖, ‖∇e_t‖ and ‖e_tt‖, unless numbers are out of range.
    pub(super) fn squares(&mut self, time: f64, [u, ut, utt]: Fields<'_>) -> Option<[f64; 5]> {
        for (w, ((u, ut), utt)) in self.w.iter_mut().zip(u.iter().zip(ut).zip(utt)) {
            *w = [-u, -ut, -utt, 0.0];
        }
        let mut amplitudes = Vec::new();
        for term in &mut self.terms {
            term.amplitude.set_time(time);
            let [a, b, c] = term.amplitude.values[0];
            amplitudes.push([a, b, c, 0.0]);
            for (w, &value) in self.w.iter_mut().zip(&term.interpolant) {
                add(w, value, [a, b, c, 0.0]);
            }
        }
        let mut squares = [[0.0; 4]; 2];
        for (i, (term, &own)) in self.terms.iter().zip(&amplitudes).enumerate() {
            let mut moments = [[0.0; 4]; 2];
            for ((&w, &mass), &stiffness) in
                self.w.iter().zip(&term.moments[0]).zip(&term.moments[1])
            {
                add(&mut moments[0], mass, w);
                add(&mut moments[1], stiffness, w);
            }
            for (form, square) in squares.iter_mut().enumerate() {
                add(square, 2.0, times(own, moments[form]));
                for (j, (product, &other)) in term.products.iter().zip(&amplitudes).enumerate() {
                    add(
                        square,
                        if i == j { 1.0 } else { 2.0 } * product[form],
                        times(own, other),
                    );
                }
            }
        }
        for (&w, &measure) in self.w.iter().zip(&self.measures) {
            add(&mut squares[0], measure, times(w, w));
        }
        // By differences, a constant w has no gradient even in round-off.
        for &([i, j], [mass, stiffness]) in &self.edges {
            let (a, b) = (self.w[i as usize], self.w[j as usize]);
            let jump = from_fn(|rate| a[rate] - b[rate]);
            add(&mut squares[0], -mass, times(jump, jump));
            add(&mut squares[1], -stiffness, times(jump, jump));
        }
        let squares: [f64; 5] = from_fn(|norm| squares[norm % 2][norm / 2]);
        let is_moderate = amplitudes
            .as_flattened()
            .iter()
            .all(|a| a.abs() < LARGEST_AMPLITUDE);
        (is_moderate && squares.iter().all(|square| square.is_finite()))
            .then(|| squares.map(f64::abs))
    }
}

#[inline(always)]
fn add(sum: &mut Rates, factor: f64, term: Rates) {
    *sum = from_fn(|rate| sum[rate] + factor * term[rate]);
}

#[inline(always)]
fn times(a: Rates, b: Rates) -> Rates {
    from_fn(|rate| a[rate] * b[rate])
}

fn forms(space: &Space, cells: &Integrator) -> (Vec<f64>, Vec<([u32; 2], Forms)>) {
    // On simplices a shorter rule is exact, even with the weight of a body of revolution.
    let is_affine = space
        .mesh()
        .shapes()
        .all(|shape| shape.nodes() == shape.dim() + 1);
    let shorter = is_affine.then(|| Integrator::cells(space, 3));
    let cells = shorter.as_ref().unwrap_or(cells);
    let mut mass = cells.zero_matrix();
    let mut stiffness = mass.clone();
    rayon::join(
        || cells.add_mass(&vec![1.0; space.points().len()], &mut mass),
        || cells.add_stiffness(1.0, &mut stiffness),
    );
    let measures = (0..mass.rows()).map(sparse::rows(&mass));
    let entries = mass.iter().zip(stiffness.data());
    let edge = |((&mass, (i, j)), &stiffness)| (i < j).then_some(([i, j], [mass, stiffness]));
    (
        measures.map(|(_, row)| row.iter().sum()).collect(),
        entries.filter_map(edge).collect(),
    )
}

/// `None` if an S has no value somewhere, as it may lack at a node and yet have a norm.
fn terms(cells: &Integrator, fields: &[(SharedField<3>, SharedField<4>)]) -> Option<Vec<Term>> {
    let mut terms: Vec<Term> = Vec::new();
    for (amplitude, shape) in fields {
        let nodal = AtPoints::new(shape, cells.points().iter().copied()).values;
        let interpolant = Vec::from_iter(nodal.into_iter().map(|[value, ..]| value));
        let sampled = Sampled::new(shape, cells);
        let (own, mut products) = ((&sampled, &interpolant[..]), Vec::new());
        for (earlier, (_, shape)) in terms.iter().zip(fields) {
            products.push(
                integrate(
                    cells,
                    [own, (&Sampled::lazily(shape), &earlier.interpolant)],
                    [0.0; 2],
                )
                .0,
            );
        }
        let [(_, mass), (square, stiffness)] =
            [[1.0, 0.0], [0.0, 1.0]].map(|form| integrate(cells, [own; 2], form));
        products.push(square);
        products
            .as_flattened()
            .iter()
            .all(|product| product.is_finite())
            .then_some(())?;
        terms.push(Term {
            amplitude: AtPoints::new(amplitude, [[0.0; 3]].into_iter()),
            interpolant,
            moments: [mass, stiffness],
            products,
        });
    }
    Some(terms)
}

/// The products of the remainders of two shapes with their interpolants, and the first one's moments
/// in this combination of the forms.
fn integrate(
    cells: &Integrator,
    [a, b]: [(&Sampled<4>, &[f64]); 2],
    [mass, stiffness]: Forms,
) -> (Forms, Vec<f64>) {
    let mut moments = vec![0.0; a.1.len()];
    let products = vectorised!(|simd| cells.assemble(
        simd,
        [a.1, b.1],
        &Pair(a.0, b.0),
        &mut moments,
        #[inline(always)]
        |at| -> [Lanes<_>; 2] {
            let ([a, b], [grad_a, grad_b]) = (at.values(), at.gradients());
            let [s, sx, sy, sz, t, tx, ty, tz] = at.data();
            let (grad_a, grad_b) = (
                difference([sx, sy, sz], grad_a),
                difference([tx, ty, tz], grad_b),
            );
            at.test((s - a) * mass);
            at.test_gradient(scaled(grad_a, s.like(stiffness)));
            [(s - a) * (t - b), dot(grad_a, grad_b)]
        }
    ));
    (products, moments)
}

/// Two shapes, one after the other.
struct Pair<'a>(&'a Sampled<4>, &'a Sampled<4>);

impl Data<8> for Pair<'_> {
    fn evaluate(&self, chunk: &Chunk<'_>, rows: &mut [f64]) {
        let (first, second) = rows.split_at_mut(rows.len() / 2);
        self.0.at(0.0).evaluate(chunk, first);
        match std::ptr::eq(self.0, self.1) {
            true => second.copy_from_slice(first),
            false => self.1.at(0.0).evaluate(chunk, second),
        }
    }
}
