//! How numbers are written in tables and plots.

pub(crate) use hgamma_rates::number::figure as brief;

/// One way to write all the numbers of a column, so that their digits line up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Format {
    /// With this many decimals.
    Fixed(usize),
    /// With this many decimals and an exponent.
    Scientific(usize),
}

impl Format {
    /// Four decimals, as papers print orders.
    pub(crate) const ORDER: Self = Self::Fixed(4);
    pub(crate) const ERROR: Self = Self::Scientific(3);

    /// At least four digits of each value, and three of the least change between neighbours.
    pub(crate) fn resolving(values: &[f64]) -> Self {
        let changes = values.windows(2).map(|pair| pair[1] - pair[0]);
        Self::showing(values, sizes(changes).0 / 100.0)
    }

    /// At least four digits of each value, and the leading digit of `detail` unless it is zero.
    pub(crate) fn showing(values: &[f64], detail: f64) -> Self {
        let (least, greatest) = sizes(values.iter().copied());
        if greatest == 0.0 {
            return Self::Fixed(0);
        }
        let (low, high) = (decade(least), decade(greatest));
        let last = if detail > 0.0 {
            decade(detail).max(high - 12)
        } else {
            i32::MAX
        };
        if low >= -2 && high <= 5 && high - low <= 3 {
            Self::Fixed((-last.min(low - 3)).max(0) as usize)
        } else {
            Self::Scientific((low - last.min(low - 3)) as usize)
        }
    }

    pub(crate) fn write(self, value: f64) -> String {
        match self {
            _ if !value.is_finite() => value.to_string(),
            Self::Fixed(decimals) if value.abs() < 1e9 => {
                let text = format!("{value:.decimals$}");
                match text.strip_prefix('-') {
                    Some(zero) if zero.trim_matches(['0', '.']).is_empty() => zero.into(),
                    _ => text,
                }
            }
            Self::Fixed(decimals) | Self::Scientific(decimals) => {
                let text = format!("{value:.decimals$e}");
                let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
                format!("{mantissa}e{:+03}", exponent.parse::<i32>().unwrap_or(0))
            }
        }
    }
}

/// The shortest text that reads back as `value`.
pub(crate) fn exact(value: f64) -> String {
    match value.abs() {
        0.0 | 1e-4..1e15 => value.to_string(),
        _ => format!("{value:e}"),
    }
}

pub(crate) fn superscript(power: i32) -> String {
    let raised = |digit: char| digit.to_digit(10).map_or('⁻', |d| SUPERSCRIPTS[d as usize]);
    power.to_string().chars().map(raised).collect()
}

pub(crate) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// The least and the greatest of the finite values, or zeros when there is none.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let ranges = values
        .into_iter()
        .filter(|value| value.is_finite())
        .map(|value| (value, value));
    ranges
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        .unwrap_or_default()
}

/// The extent of the sizes that are not zero.
fn sizes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    extent(values.map(f64::abs).filter(|&size| size > 0.0))
}

/// The power of ten of the leading digit, unmoved by round-off just under a power.
pub(crate) fn decade(value: f64) -> i32 {
    (value.abs().log10() + 1e-9).floor().clamp(-400.0, 400.0) as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_shows_how_its_values_differ() {
        for (values, expected) in [
            (
                &[1180.478751, 1176.378175, 1176.320062][..],
                "1180.4788 1176.3782 1176.3201",
            ),
            (&[0.1, 0.05, 0.025], "0.10000 0.05000 0.02500"),
            (&[2e-3, 6.25e-5], "2.000e-03 6.250e-05"),
            (&[1.00002e-8, 1.00001e-8], "1.0000200e-08 1.0000100e-08"),
            (&[3.0, 3.0, f64::NAN], "3.000 3.000 NaN"),
            (&[0.0, -0.0], "0 0"),
        ] {
            let format = Format::resolving(values);
            let texts: Vec<_> = values.iter().map(|&value| format.write(value)).collect();
            assert_eq!(texts.join(" "), expected);
        }
    }
}
