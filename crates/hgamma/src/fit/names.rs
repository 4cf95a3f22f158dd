//! What a column's name says that it holds.

#[rustfmt::skip]
const SIZES: [&str; 24] = [
    "h", "hmax", "hmin", "hmean", "havg", "dx", "dy", "dz", "dt", "δx", "δy", "δz", "δt", "deltax",
    "deltat", "tau", "τ", "meshsize", "meshwidth", "gridspacing", "spacing", "cellsize",
    "stepsize", "timestep",
];
#[rustfmt::skip]
const COUNTS: [&str; 17] = [
    "n", "nx", "cells", "ncells", "elements", "nelem", "nelems", "nel", "dof", "dofs", "ndof",
    "ndofs", "nodes", "points", "unknowns", "steps", "resolution",
];
#[rustfmt::skip]
const NORMS: [&str; 14] = [
    "l1", "l2", "linf", "linfty", "linfinity", "loo", "l∞", "lmax", "h1", "h1semi", "hdiv", "hcurl",
    "rms", "rmse",
];
#[rustfmt::skip]
const RATES: [&str; 12] = [
    "rate", "rates", "order", "orders", "ord", "eoc", "ooc", "roc", "slope", "ratio", "factor",
    "convergence",
];

/// The words of a name, in lower case: `L^2_errorRate` has `l2`, `error` and `rate`.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in name.chars().filter(|&c| c != '^') {
        if c.is_uppercase() && (previous.is_lowercase() || previous.is_numeric()) {
            spaced.push(' ');
        }
        match c {
            '¹' | '₁' => spaced.push('1'),
            '²' | '₂' => spaced.push('2'),
            '∆' => spaced.push('δ'),
            _ => spaced.extend(c.to_lowercase()),
        }
        previous = c;
    }
    let words = spaced.split(|c: char| !c.is_alphanumeric() && c != '∞');
    words
        .filter(|word| !word.is_empty())
        .map(String::from)
        .collect()
}

/// `h`, `dx [m]`, `mesh size h`, `h=1/N`; but not `h^2` or `1/h`.
pub(super) fn is_size(name: &str) -> bool {
    let bare = name.split(['(', '[', '=']).next().unwrap_or_default();
    let words = words(bare);
    let is_size = |words: &[String]| SIZES.contains(&words.concat().as_str());
    let is_spelled_out = |at| is_size(&words[..at]) && is_size(&words[at..]);
    let has_unit =
        matches!(&words[..], [_, unit] if ["m", "mm", "cm", "s", "ms"].contains(&&**unit));
    is_size(&words) || has_unit && is_size(&words[..1]) || words.len() == 3 && is_spelled_out(2)
}

pub(super) fn is_count(name: &str) -> bool {
    // Whole too, as `DoFs` looks like two words.
    let mut words = words(name);
    words.push(words.concat());
    words.iter().any(|word| COUNTS.contains(&&**word)) && !is_error(name) && !is_size(name)
}

fn says_error(word: &str) -> bool {
    word.starts_with("err")
        || ["err", "error", "errors"]
            .iter()
            .any(|end| word.ends_with(end))
}

/// `rate`, `L2 order`, `order of the error`; but not `flow rate error`.
pub(super) fn is_rate(name: &str) -> bool {
    let words = words(name);
    let says_rate = |word: &String| {
        let mut stems = RATES.iter().filter_map(|rate| word.strip_suffix(rate));
        stems.any(|stem| stem.is_empty() || is_norm(stem))
    };
    let Some(at) = words.iter().position(says_rate) else {
        return false;
    };
    let rate_of_what_follows = at == 0 && words.iter().any(|word| word == "of" || is_norm(word));
    let ends_as_error = words.last().is_some_and(|last| says_error(last));
    rate_of_what_follows || !ends_as_error
}

fn is_norm(word: &str) -> bool {
    let bare = word.strip_prefix('e').unwrap_or(word);
    NORMS.contains(&bare.strip_suffix("norm").unwrap_or(bare))
}

pub(super) fn is_error(name: &str) -> bool {
    let words = words(name);
    let is_error = |word: &String| says_error(word) || is_norm(word);
    let is_split_norm = |pair: &[String]| is_norm(&pair.concat());
    (words.iter().any(is_error) || words.windows(2).any(is_split_norm)) && !is_rate(name)
}

#[cfg(test)]
mod tests {
    #[test]
    fn plain_names_are_known() {
        #[rustfmt::skip]
        let rows: [(&str, &[&str]); 5] = [
            ("size", &["h", "H", "Δx", "dt [s]", "h_max", "Mesh size h", "h=sqrt(1/N)", "dx_m"]),
            ("count", &["N", "n cells", "#DoFs", "numElements"]),
            ("error", &["Error", "u_L2", "L^2 error", "H¹", "L_inf", "eL2", "relErr", "l2norm",  "flow rate error"]),
            ("rate", &["rate", "L2 (order)", "EOC(H1)", "errorRate", "l2rate", "rate of error", "order_L2_error"]),
            ("", &["h^2", "1/h", "time", "level", "terrain", "drag", "iterations"]),
        ];
        for (meaning, names) in rows {
            for name in names {
                let tests = [
                    ("size", super::is_size(name)),
                    ("count", super::is_count(name)),
                    ("error", super::is_error(name)),
                    ("rate", super::is_rate(name)),
                ];
                let found: String = tests
                    .iter()
                    .filter(|test| test.1)
                    .map(|test| test.0)
                    .collect();
                assert_eq!(found, meaning, "{name}");
            }
        }
    }
}
