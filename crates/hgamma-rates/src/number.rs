//! How numbers are written in sentences and tables.

/// What stands for an order that does not exist.
const NONE: &str = "-";

/// An order, to three decimals: `1.999`.
pub fn order(order: f64) -> String {
    match order.is_finite() {
        // Rounding first, and adding zero, keeps the sign off `-0.000`.
        true => format!("{:.3}", (order * 1e3).round() / 1e3 + 0.0),
        false => NONE.into(),
    }
}

/// A size, an error or a threshold, to four significant digits: `0.125`, `1.235e-4`.
pub fn figure(figure: f64) -> String {
    significant(figure, 4)
}

/// A number to at most so many significant digits, with an exponent only where it is shorter.
pub fn significant(number: f64, digits: usize) -> String {
    let scientific = format!("{number:.*e}", digits.saturating_sub(1));
    let rounded: f64 = scientific.parse().unwrap_or(number);
    match rounded == 0.0 || (1e-3..1e6).contains(&rounded.abs()) {
        true => format!("{}", rounded + 0.0),
        false => format!("{rounded:e}"),
    }
}

/// The significant digits, four or more, that show the first two digits of `a − b`.
pub fn digits_to_tell_apart(a: f64, b: f64) -> usize {
    let shared = a.abs().max(b.abs()).log10().floor() - (a - b).abs().log10().floor();
    match shared.is_finite() {
        true => (shared as usize + 2).clamp(4, 16),
        false => 4,
    }
}

/// `number`, with enough digits that it does not read as `other`.
pub(crate) fn beside(number: f64, other: f64) -> String {
    significant(number, digits_to_tell_apart(number, other))
}
