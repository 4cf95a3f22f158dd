//! The operations that formulas are made of, on single numbers.

use crate::spline::Spline;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Neg,
    Abs,
    Sign,
    Floor,
    Ceil,
    Round,
    Sqrt,
    Cbrt,
    Exp,
    Ln,
    Log2,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Erf,
    Erfc,
    /// The derivative of this order of sin(x) / x.
    Sinc(u32),
    /// The derivative of this order of a table's spline.
    Spline(Spline, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Atan2,
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
    Unequal,
    /// `Less`, but false where an operand has no value.
    Within,
    /// `Sub`, but zero where the operands differ only by round-off.
    Gap,
}

/// An arithmetic in which a graph can be evaluated.
pub(crate) trait Number: Copy {
    fn number(value: f64) -> Self;
    fn unary(op: Unary, a: Self) -> Self;
    fn binary(op: Binary, a: Self, b: Self) -> Self;
    fn select(test: Self, yes: Self, no: Self) -> Self;
}

/// The quick arithmetic. It gives NaN where a result would hide that an operand has left the range
/// of an `f64`, as the 0 of exp(400) / sqrt(1 + exp(800)) would.
impl Number for f64 {
    fn number(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn unary(op: Unary, a: f64) -> f64 {
        match op {
            Unary::Neg | Unary::Abs | Unary::Sqrt => op.apply(a),
            _ if a.is_infinite() || a.is_subnormal() => f64::NAN,
            _ => op.apply(a),
        }
    }

    #[inline(always)]
    fn binary(op: Binary, a: f64, b: f64) -> f64 {
        let is_lost = match op {
            Binary::Add | Binary::Sub | Binary::Mul | Binary::Gap | Binary::Within => false,
            Binary::Div => !(f64::MIN_POSITIVE..=f64::MAX).contains(&b.abs()),
            _ => a.is_infinite() || b.is_infinite(),
        };
        let value = op.apply(a, b);
        if is_lost { f64::NAN } else { value }
    }

    #[inline(always)]
    fn select(test: f64, yes: f64, no: f64) -> f64 {
        if test.is_nan() {
            test
        } else if test != 0.0 {
            yes
        } else {
            no
        }
    }
}

impl Unary {
    #[inline(always)]
    pub(crate) fn apply(self, x: f64) -> f64 {
        match self {
            Self::Neg => -x,
            Self::Abs => x.abs(),
            Self::Sign if x == 0.0 => 0.0,
            Self::Sign => x.signum(),
            Self::Floor => x.floor(),
            Self::Ceil => x.ceil(),
            Self::Round => x.round(),
            Self::Sqrt => x.sqrt(),
            Self::Cbrt => x.cbrt(),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::Log2 => x.log2(),
            Self::Log10 => x.log10(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Asin => x.asin(),
            Self::Acos => x.acos(),
            Self::Atan => x.atan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Asinh => x.asinh(),
            Self::Acosh => x.acosh(),
            Self::Atanh => x.atanh(),
            Self::Erf => libm::erf(x),
            Self::Erfc => libm::erfc(x),
            Self::Sinc(order) => sinc(order, x),
            Self::Spline(spline, order) => spline.derivative(order, x),
        }
    }

    /// f(−x) / f(x), if the function is even or odd.
    pub(crate) fn parity(self) -> Option<f64> {
        use Unary::*;
        match self {
            Abs | Cos | Cosh => Some(1.0),
            Sin | Tan | Asin | Atan | Sinh | Tanh | Asinh | Atanh | Erf => Some(-1.0),
            Sinc(order) => Some(if order % 2 == 0 { 1.0 } else { -1.0 }),
            _ => None,
        }
    }
}

impl Binary {
    #[inline(always)]
    pub(crate) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Sub => a - b,
            Self::Mul => a * b,
            Self::Div => a / b,
            Self::Gap if (a - b).abs() < 4.0 * f64::EPSILON * a.abs() => 0.0,
            Self::Gap => a - b,
            Self::Within => f64::from(a < b),
            // A test, a bound or a power of 1 must not hide that an operand has no value.
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Pow => a.powf(b),
            Self::Atan2 => a.atan2(b),
            Self::Min if a < b => a,
            Self::Max if a > b => a,
            Self::Min | Self::Max => b,
            Self::Less => f64::from(a < b),
            Self::LessOrEqual => f64::from(a <= b),
            Self::Equal => f64::from(a == b),
            Self::Unequal => f64::from(a != b),
        }
    }
}

/// The derivative of this order of sin(x) / x.
fn sinc(order: u32, x: f64) -> f64 {
    let (sin, cos) = x.sin_cos();
    let of_sin = |n: u32| [sin, cos, -sin, -cos][n as usize % 4];
    // The derivatives of x f = sin x are x fₙ + n fₙ₋₁ = sin⁽ⁿ⁾ x. Solved for fₙ that damps errors
    // while n < |x|, and solved for fₙ₋₁ while n > |x|, so that it may start from any value.
    if x.abs() > f64::from(order) {
        (0..=order).fold(0.0, |lower, n| (of_sin(n) - f64::from(n) * lower) / x)
    } else {
        let start = order + 16 + (4.0 * x.abs()) as u32;
        let orders = (order + 1..=start).rev();
        orders.fold(0.0, |higher, n| (of_sin(n) - x * higher) / f64::from(n))
    }
}
