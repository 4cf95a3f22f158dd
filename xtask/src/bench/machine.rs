//! The limits of the machine, which the solver's kernels are held against.

use std::hint::black_box;
use std::thread;
use std::time::Instant;

use hgamma_fem::Instructions;
use pulp::{Simd, WithSimd};

use super::scoreboard::{Scoreboard, Target};

pub(super) fn run(scores: &mut Scoreboard) {
    for threads in [1, 2] {
        let peak = rate(threads, || Instructions::in_use().dispatch(MultiplyAdd));
        let what = format!("fused multiply-adds, {threads} at a time");
        scores.record(&what, peak, "Gflop/s", Target::None, "");
        // The middle size is what the focused study's finest level sweeps over.
        for megabytes in [1, 28, 1000] {
            let bandwidth = rate(threads, || triad(megabytes * 1_000_000 / threads));
            let what = format!("triad over {megabytes} MB, {threads} at a time");
            scores.record(&what, bandwidth, "GB/s", Target::None, "");
        }
    }
}

/// The billions a second that `threads` copies of `work` reach together, at the best of three tries.
fn rate(threads: usize, work: impl Fn() -> f64 + Sync) -> f64 {
    let together = |_| {
        thread::scope(|scope| {
            let copies: Vec<_> = (0..threads).map(|_| scope.spawn(&work)).collect();
            copies
                .into_iter()
                .map(|copy| copy.join().expect("arithmetic does not panic"))
                .sum::<f64>()
        })
    };
    (0..3).map(together).fold(0.0, f64::max) / 1e9
}

/// Bytes a second of a = b + 3c, on arrays of this many bytes in all.
fn triad(bytes: usize) -> f64 {
    let [mut a, b, c] = [1.0, 2.0, 3.0].map(|value| vec![value; bytes / 24]);
    let (rounds, began) = (10_000_000_000 / bytes as u64, Instant::now());
    for _ in 0..rounds {
        Instructions::in_use().dispatch(
            #[inline(always)]
            || {
                for ((a, b), c) in a.iter_mut().zip(&b).zip(&c) {
                    *a = b + 3.0 * c;
                }
            },
        );
        black_box(&mut a);
    }
    rounds as f64 * bytes as f64 / began.elapsed().as_secs_f64()
}

/// Floating-point operations a second, in enough independent chains to hide their latency.
struct MultiplyAdd;

impl WithSimd for MultiplyAdd {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        const CHAINS: usize = 12;
        const ROUNDS: usize = 100_000_000;
        let half = simd.splat_f64s(black_box(0.5));
        let (mut chains, began) = (black_box([half; CHAINS]), Instant::now());
        for _ in 0..ROUNDS {
            for chain in &mut chains {
                *chain = simd.mul_add_e_f64s(*chain, half, half);
            }
        }
        black_box(chains);
        2.0 * (CHAINS * S::F64_LANES) as f64 * ROUNDS as f64 / began.elapsed().as_secs_f64()
    }
}
