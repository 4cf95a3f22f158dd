//! A solution whose data are derived by hand: u = amplitude·cos(2t + 0.4)·cos(κ·x + 0.3).

use westervelt::*;

pub(crate) const C: f64 = 1.3;
pub(crate) const SHAPES: [Shape; 4] = [
    Shape::Interval,
    Shape::Triangle,
    Shape::Quadrilateral,
    Shape::Tetrahedron,
];

#[derive(Clone, Copy, Debug)]
pub(crate) enum Side {
    Dirichlet,
    Neumann,
    Absorbing,
}

#[derive(Clone, Copy)]
pub(crate) struct Wave {
    pub(crate) amplitude: f64,
    pub(crate) b: f64,
    kappa: Point,
}

pub(crate) fn dot(a: Point, b: Point) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A sheared and bent image of the unit interval, square or cube.
pub(crate) fn bent(shape: Shape, cells: usize) -> Mesh {
    let flat = f64::from(shape.dim() > 1);
    let map = move |[x, y, z]: Point| [x + 0.2 * y + 0.1 * x * y, y + flat * 0.1 * x * x, z];
    Mesh::mapped(&vec![cells; shape.dim()], shape, map).unwrap()
}

pub(crate) fn finish(
    mesh: &Mesh,
    problem: &Problem,
    newmark: Newmark,
) -> Result<Simulation, SolveError> {
    let mut simulation = Simulation::new(mesh, problem, newmark)?;
    while !simulation.is_finished() {
        simulation.advance()?;
    }
    Ok(simulation)
}

impl Wave {
    pub(crate) fn new(dim: usize) -> Self {
        let kappa = std::array::from_fn(|axis| f64::from(axis < dim) * [2.0, -1.5, 1.0][axis]);
        Self {
            amplitude: 0.3,
            b: 0.1,
            kappa,
        }
    }

    /// The value and the gradient of a derivative in time.
    pub(crate) fn at(self, site: Site, t: f64, derivative: i32) -> (f64, Point) {
        let quarter_turns = f64::from(derivative) * std::f64::consts::FRAC_PI_2;
        let clock = self.amplitude * 2_f64.powi(derivative) * (2.0 * t + 0.4 + quarter_turns).cos();
        let (sin, cos) = (dot(self.kappa, site.point) + 0.3).sin_cos();
        (clock * cos, self.kappa.map(|kappa| -clock * sin * kappa))
    }

    fn values(self, site: Site, t: f64) -> [f64; 3] {
        [0, 1, 2].map(|derivative| self.at(site, t, derivative).0)
    }

    pub(crate) fn boundary(self, side: Side) -> Boundary {
        let flux = move |outflow: f64| {
            move |site: Site, t: f64| {
                [0, 1].map(|i| {
                    dot(self.at(site, t, i).1, site.normal) + outflow * self.at(site, t, i + 1).0
                })
            }
        };
        match side {
            Side::Dirichlet => Boundary::dirichlet(move |site, t| self.values(site, t)),
            Side::Neumann => Boundary::neumann(flux(0.0)),
            Side::Absorbing => Boundary::absorbing(flux(1.0 / C)),
        }
    }

    pub(crate) fn westervelt(self, k: f64) -> Problem {
        let inertia = move |[u, ut, utt]: [f64; 3]| utt - 2.0 * k * (u * utt + ut * ut);
        self.with_data(Problem::westervelt(C, self.b, k), inertia)
    }

    pub(crate) fn linear(self, alpha: f64, beta: f64) -> Problem {
        let problem = Problem::linear(C, self.b, move |_, _| [alpha], move |_, _| [beta]);
        self.with_data(problem, move |[_, ut, utt]| alpha * utt + beta * ut)
    }

    fn with_data(
        self,
        problem: Problem,
        inertia: impl Fn([f64; 3]) -> f64 + Send + Sync + 'static,
    ) -> Problem {
        let initial = move |derivative| {
            move |site, t| {
                let (value, [x, y, z]) = self.at(site, t, derivative);
                [value, x, y, z]
            }
        };
        let source = move |site, t| {
            let values = self.values(site, t);
            [inertia(values)
                + dot(self.kappa, self.kappa) * (C * C * values[0] + self.b * values[1])]
        };
        let problem = problem
            .source(source)
            .initial_u(initial(0))
            .initial_ut(initial(1));
        problem.default_boundary(self.boundary(Side::Dirichlet))
    }

    /// The five errors of a run, in the order of [`ErrorNorms`].
    pub(crate) fn errors(self, mesh: &Mesh, problem: &Problem, newmark: Newmark) -> [f64; 5] {
        let mut errors = ExactErrors::new(mesh, move |site, t| {
            let ((u, [a, b, c]), (ut, [d, e, f])) = (self.at(site, t, 0), self.at(site, t, 1));
            [u, ut, self.at(site, t, 2).0, a, b, c, d, e, f]
        });
        let mut simulation = Simulation::new(mesh, problem, newmark).unwrap();
        errors.record(&simulation);
        while !simulation.is_finished() {
            simulation.advance().unwrap();
            errors.record(&simulation);
        }
        listed(errors.norms())
    }
}

pub(crate) fn listed(norms: ErrorNorms) -> [f64; 5] {
    [
        norms.u_linf_l2,
        norms.grad_u_linf_l2,
        norms.ut_linf_l2,
        norms.grad_ut_linf_l2,
        norms.utt_l2_l2,
    ]
}
