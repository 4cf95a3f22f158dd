//! A problem on a mesh, advancing in time.

use std::mem::{swap, take};

use hgamma_fem::{Mesh, Space};
use ndarray::ArrayView1;

use crate::error::{Breakdown, Datum, SolveError};
use crate::newmark::{Newmark, Scheme, Weights};
use crate::problem::Problem;
use crate::ritz;
use crate::step::{General, GridStepper, Guess, History, Solved, Step, Stepper, Work};
use crate::system::{Fields, System};

/// A conditionally stable scheme is taken to blow up when an erratic u_tt has grown in each of this
/// many steps in a row, by this factor in all.
const RUNAWAY: (usize, f64) = (10, 1e6);

/// A problem on a mesh, advancing in time. It holds one time point, however many steps it takes.
///
/// It works on the threads of the current rayon pool, and its results are the same, bit for bit,
/// on any number of them.
pub struct Simulation {
    pub(crate) system: System,
    pub(crate) newmark: Newmark,
    pub(crate) scheme: Scheme,
    stepper: Box<dyn Stepper>,
    u: Vec<f64>,
    ut: Vec<f64>,
    utt: History,
    /// Room for the next u, u_t and u_tt, so that a failed step leaves the state as it was.
    next: [Vec<f64>; 3],
    solved: Solved,
    /// The step at which u_tt last was calm, and its size then.
    calm: (usize, f64),
    q: f64,
    smallest_margin: f64,
    work: Work,
}

/// The nodal values at one time, in the order of [`Space::points`], which begin with the mesh's.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct State<'a> {
    /// The solution.
    pub u: ArrayView1<'a, f64>,
    /// Its first derivative in time.
    pub ut: ArrayView1<'a, f64>,
    /// Its second derivative in time.
    pub utt: ArrayView1<'a, f64>,
}

impl Simulation {
    /// A simulation [`on`](Self::on) the elements of degree 1.
    pub fn new(mesh: &Mesh, problem: &Problem, newmark: Newmark) -> Result<Self, SolveError> {
        Self::on(&Space::linear(mesh.clone()), problem, newmark)
    }

    /// The state at t = 0: u and u_t are Ritz projections, and u_tt solves the equation.
    pub fn on(space: &Space, problem: &Problem, newmark: Newmark) -> Result<Self, SolveError> {
        let scheme = newmark.scheme()?;
        let system = System::new(space, problem)?;
        let stiffness = system.stiffness();
        let project = |derivative: usize| {
            let fixed = system.sides.fixed.iter();
            let fixed: Vec<_> = fixed.map(|(node, g)| (*node, g[derivative])).collect();
            ritz::project(
                space,
                &system,
                &stiffness,
                &problem.initial[derivative],
                &fixed,
            )
        };
        let (u, ut) = rayon::join(|| project(0), || project(1));
        let initial = [
            (Datum::InitialU, "the initial u, or its gradient,", &u),
            (Datum::InitialUt, "the initial u_t, or its gradient,", &ut),
        ];
        for ((datum, name, values), field) in initial.into_iter().zip(&problem.initial) {
            if let Some(place) = ritz::not_finite_at(space, field, values) {
                // A Dirichlet value that is not finite spoils the projection too.
                let of_sides = system.sides.first_not_finite(space.points(), 0.0);
                return Err(of_sides.unwrap_or(datum.not_finite(name, 0.0, place)));
            }
        }

        // The equation at t = 0 is a step in which u and u_t stand still.
        let zeros = vec![0.0; u.len()];
        let start = Step {
            system: &system,
            scheme: Scheme {
                old: Weights::default(),
                new: Weights::default(),
                drift: 0.0,
                ..scheme
            },
            old: [&u, &ut, &zeros],
            size: 0.0,
            guess: Guess::new([(0.0, &zeros[..])]),
        };
        let (mut general, mut work) = (General::new(&system, stiffness), Work::default());
        let mut next = std::array::from_fn(|_| vec![0.0; u.len()]);
        let solved = general.solve(&start, &mut next, &mut work);
        let solved = solved.filter(|solved| solved.margin > 0.0);
        let solved = solved.ok_or_else(|| diagnose(&start, &next, false, 0.0))?;
        let stiffness = general.into_stiffness();
        let old = [&u[..], &ut, &next[2]];
        let stepper: Box<dyn Stepper> = match GridStepper::new(
            space.mesh(),
            &stiffness,
            &Step {
                scheme,
                old,
                ..start
            },
        ) {
            Some(fast) => Box::new(fast),
            None => Box::new(General::new(&system, stiffness)),
        };
        let utt = History::new(take(&mut next[2]), scheme.tolerance);
        next = std::array::from_fn(|_| vec![0.0; u.len()]);
        Ok(Self {
            stepper,
            system,
            newmark,
            scheme,
            u,
            ut,
            utt,
            next,
            solved,
            calm: (0, solved.size),
            q: solved.l2_norm,
            smallest_margin: solved.margin,
            work,
        })
    }

    /// Takes one step, also past the end time. After an error the state is that before the step.
    pub fn advance(&mut self) -> Result<(), SolveError> {
        let time = self.newmark.time(self.step() + 1);
        self.system.set_time(time);
        let before = self.work.iterations;
        let solved = self.solve_step(time)?;

        let suspect = self.scheme.may_be_unstable && self.utt.is_erratic();
        if !suspect || solved.size <= self.solved.size || self.solved.size == 0.0 {
            self.calm = (self.step(), solved.size);
        } else if self.step() >= self.calm.0 + RUNAWAY.0 && solved.size > RUNAWAY.1 * self.calm.1 {
            let node = peak(&self.next[2]);
            return Err(breakdown(&self.system, Breakdown::BlowUp, time, node, None));
        }
        let [u, ut, utt] = &mut self.next;
        swap(&mut self.u, u);
        swap(&mut self.ut, ut);
        self.utt.push(utt, self.work.iterations - before);
        self.solved = solved;
        self.q = self.q.max(solved.l2_norm);
        self.smallest_margin = self.smallest_margin.min(solved.margin);
        self.work.steps += 1;
        Ok(())
    }

    fn solve_step(&mut self, time: f64) -> Result<Solved, SolveError> {
        let step = Step {
            system: &self.system,
            scheme: self.scheme,
            old: [&self.u, &self.ut, self.utt.newest()],
            size: self.solved.size,
            guess: self.utt.extrapolation(),
        };
        let solved = self.stepper.solve(&step, &mut self.next, &mut self.work);
        if let Some(solved) = solved.filter(|solved| solved.margin > 0.0) {
            return Ok(solved);
        }
        // Go on in the general way, from the guess that leaves u_t as it is. With a large step an
        // extrapolation can land far off, or near the quadratic's other root.
        let guess = Guess::new([(-self.scheme.old.ut / self.scheme.new.ut, step.old[2])]);
        let step = Step { guess, ..step };
        self.stepper = Box::new(General::new(&self.system, self.system.stiffness()));
        match self.stepper.solve(&step, &mut self.next, &mut self.work) {
            Some(solved) if solved.margin > 0.0 => Ok(solved),
            solved => Err(diagnose(&step, &self.next, solved.is_some(), time)),
        }
    }

    /// Whether the end time has been reached.
    pub fn is_finished(&self) -> bool {
        self.step() >= self.newmark.steps
    }

    /// The number of steps taken.
    pub fn step(&self) -> usize {
        self.work.steps
    }

    /// The time of the state.
    pub fn time(&self) -> f64 {
        self.newmark.time(self.step())
    }

    /// The solution now.
    pub fn state(&self) -> State<'_> {
        let [u, ut, utt] = self.fields().map(ArrayView1::from);
        State { u, ut, utt }
    }

    /// ‖u‖ in L² now, to the tolerance of the iteration.
    pub fn l2_norm(&self) -> f64 {
        self.solved.l2_norm
    }

    /// The largest [`l2_norm`](Self::l2_norm) so far.
    pub fn q(&self) -> f64 {
        self.q
    }

    /// The smallest coefficient of u_tt so far: 1 − 2ku, or α in the linear model.
    pub fn smallest_margin(&self) -> f64 {
        self.smallest_margin
    }

    /// The work done so far.
    pub fn work(&self) -> Work {
        self.work
    }

    pub(crate) fn fields(&self) -> Fields<'_> {
        [&self.u, &self.ut, self.utt.newest()]
    }
}

/// Why `step` failed. `last` is where its iteration ended.
fn diagnose(step: &Step<'_>, last: &[Vec<f64>; 3], converged: bool, time: f64) -> SolveError {
    let (system, [u, ut, _]) = (step.system, step.old);
    if let Some(error) = system.first_not_finite(time) {
        return error;
    }
    // An iteration that did not converge says less of the new u than the old velocity does.
    let new_u = |i: usize| {
        if converged {
            last[0][i]
        } else {
            u[i] + step.scheme.drift * ut[i]
        }
    };
    let margins = system.bodies.iter().flat_map(|body| {
        let name = body.name.as_deref();
        body.nodes()
            .map(move |node| (system.margin(body, node, new_u(node)), node, name))
    });
    let (margin, node, medium) = margins
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .unwrap_or_default();
    if margin <= 0.0 {
        breakdown(system, Breakdown::Degenerate(margin), time, node, medium)
    } else if step.size > 1e100 {
        breakdown(system, Breakdown::BlowUp, time, peak(step.old[2]), None)
    } else {
        breakdown(system, Breakdown::NotConverged(margin), time, node, medium)
    }
}

fn breakdown(
    system: &System,
    cause: Breakdown,
    time: f64,
    node: usize,
    medium: Option<&str>,
) -> SolveError {
    SolveError::Breakdown {
        cause,
        time,
        place: system.cells.points()[node],
        datum: None,
        medium: medium.map(String::from),
    }
}

/// The node of the largest magnitude.
fn peak(values: &[f64]) -> usize {
    let nodes = 0..values.len();
    nodes
        .max_by(|&a, &b| values[a].abs().total_cmp(&values[b].abs()))
        .unwrap_or(0)
}
