//! Linear elements on points, intervals, triangles and tetrahedra.

use std::array::from_fn;

use super::{Degree, Element, NODES, QuadraturePoint};

/// The shape functions are the barycentric coordinates, with node 0 at the origin.
pub(super) fn element(dim: usize, degree: Degree) -> Element {
    let measure = 1.0 / (1..=dim).product::<usize>() as f64;
    let slope = |node: usize, axis: usize| match node {
        0 => -f64::from(axis < dim),
        _ => f64::from(node <= dim && axis + 1 == node),
    };
    let point = |(share, values)| QuadraturePoint {
        weight: measure * share,
        values,
        gradients: from_fn(|node| from_fn(|axis| slope(node, axis))),
    };
    Element {
        dim,
        nodes: dim + 1,
        affine: true,
        points: rule(dim, degree).into_iter().map(point).collect(),
    }
}

/// Each point's share of the measure, and its barycentric coordinates.
///
/// The rules are symmetric, so results do not depend on the order of a cell's nodes. The negative
/// weights of degree three do no harm: the matrices' integrands are cubics, so they are exact.
fn rule(dim: usize, degree: Degree) -> Vec<(f64, [f64; NODES])> {
    let nodes = dim + 1;
    // The points where `count` coordinates are `value`, and the others share what is left.
    let orbit = |share: f64, count: u32, value: f64| -> Vec<_> {
        let rest = (1.0 - f64::from(count) * value) / (nodes as f64 - f64::from(count));
        let coordinate = |set: u32, i| if set >> i & 1 == 1 { value } else { rest };
        (0..1_u32 << nodes)
            .filter(|set| set.count_ones() == count)
            .map(|set| {
                (
                    share,
                    from_fn(|i| if i < nodes { coordinate(set, i) } else { 0.0 }),
                )
            })
            .collect()
    };
    let centre = |share| orbit(share, 0, 0.0);
    let root = 15_f64.sqrt();
    match (dim, degree) {
        (0, _) => centre(1.0),
        (1, Degree::Three) => orbit(0.5, 1, 0.5 - 12_f64.sqrt().recip()),
        (1, Degree::Five) => [centre(4.0 / 9.0), orbit(5.0 / 18.0, 1, 0.5 - root / 10.0)].concat(),
        (2, Degree::Three) => [centre(-27.0 / 48.0), orbit(25.0 / 48.0, 1, 0.6)].concat(),
        (2, Degree::Five) => [
            centre(9.0 / 40.0),
            orbit((155.0 - root) / 1200.0, 2, (6.0 - root) / 21.0),
            orbit((155.0 + root) / 1200.0, 2, (6.0 + root) / 21.0),
        ]
        .concat(),
        (_, Degree::Three) => [centre(-0.8), orbit(0.45, 1, 0.5)].concat(),
        (_, Degree::Five) => [
            orbit(0.112_687_925_718_015_85, 3, 0.310_885_919_263_300_6),
            orbit(0.073_493_043_116_361_95, 3, 0.092_735_250_310_891_23),
            orbit(0.042_546_020_777_081_466, 2, 0.045_503_704_125_649_65),
        ]
        .concat(),
    }
}
