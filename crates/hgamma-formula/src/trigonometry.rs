//! Sines and cosines of a row of numbers, in a loop with no call and no branch, which is vectorised.

use std::f64::consts::FRAC_2_PI;

/// π/2 in parts of 33 bits, so that their small multiples are exact, and what is left.
const QUARTER_TURN: [f64; 3] = [
    1.570_796_326_734_125_6,
    6.077_100_506_303_966e-11,
    2.022_266_248_795_950_6e-21,
];

/// Adding this rounds to a whole number, which then stands in the lowest bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// The coefficients of Taylor's series, from the highest power down to the `lowest`.
const fn series(lowest: u32) -> [f64; 8] {
    let (mut terms, mut factorial, mut power) = ([0.0; 8], 1.0, 1);
    while power <= lowest + 14 {
        factorial *= power as f64;
        if power >= lowest && (power - lowest).is_multiple_of(2) {
            terms[7 - (power - lowest) as usize / 2] =
                if power / 2 % 2 == 0 { 1.0 } else { -1.0 } / factorial;
        }
        power += 1;
    }
    terms
}

/// By Estrin's scheme, in which fewer operations wait for one another than in Horner's.
#[inline(always)]
fn polynomial([h, g, f, e, d, c, b, a]: [f64; 8], x: f64) -> f64 {
    let square = x * x;
    let high = (e + f * x) + (g + h * x) * square;
    a + (b * x + (c + d * x) * square + high * (square * square))
}

/// sin(x + `quarters`·π/2) for each x, to about one unit in the last place. Outside the range where
/// that holds, `otherwise` gives it.
#[inline(always)]
pub(crate) fn sines(
    out: &mut [f64],
    angles: &[f64],
    quarters: u64,
    otherwise: impl Fn(f64) -> f64,
) {
    let is_plain = |x: f64| (x.abs() < 1e5) & ((x.abs() >= f64::MIN_POSITIVE) | (x == 0.0));
    let mut are_plain = true;
    for (out, &x) in out.iter_mut().zip(angles) {
        let rounded = x * FRAC_2_PI + ROUNDER;
        let (turns, quadrant) = (rounded - ROUNDER, rounded.to_bits().wrapping_add(quarters));
        let r = x - turns * QUARTER_TURN[0] - turns * QUARTER_TURN[1] - turns * QUARTER_TURN[2];
        let square = r * r;
        let (odd, even) = (
            polynomial(const { series(3) }, square),
            polynomial(const { series(2) }, square),
        );
        let size = if quadrant & 1 == 0 {
            r + r * square * odd
        } else {
            1.0 + square * even
        };
        *out = f64::from_bits(size.to_bits() ^ ((quadrant & 2) << 62));
        are_plain &= is_plain(x);
    }
    if !are_plain {
        for (out, &x) in out.iter_mut().zip(angles).filter(|(_, x)| !is_plain(**x)) {
            *out = otherwise(x);
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn they_are_the_standard_librarys_but_for_the_last_bit() {
        let near_zeros = (0..2000).map(|i| f64::from(i) * std::f64::consts::FRAC_PI_2);
        let angles = Vec::from_iter(
            (-5000..5000)
                .map(|i| f64::from(i).powi(3) * 1.1e-6)
                .chain(near_zeros),
        );
        for (quarters, exact) in [(0, f64::sin as fn(f64) -> f64), (1, f64::cos)] {
            let mut found = vec![0.0; angles.len()];
            super::sines(&mut found, &angles, quarters, exact);
            for (found, &x) in found.iter().zip(&angles) {
                assert!(
                    (found - exact(x)).abs() <= 2.0 * f64::EPSILON * exact(x).abs(),
                    "{x}"
                );
            }
        }
    }
}
