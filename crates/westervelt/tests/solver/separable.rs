//! The errors against a sum of terms T(t)·S(x) are those that quadrature finds at each time.

use westervelt::*;

use crate::manufactured::{SHAPES, bent, dot, listed};

/// T with two derivatives, and S with its gradient.
type Term = (fn(f64) -> [f64; 3], fn(Point) -> [f64; 4]);

fn plane_wave(kappa: Point, point: Point) -> [f64; 4] {
    let (sin, cos) = dot(kappa, point).sin_cos();
    [sin, kappa[0] * cos, kappa[1] * cos, kappa[2] * cos]
}

const TERMS: [Term; 4] = [
    (
        |t| [t.cos(), -t.sin(), -t.cos()],
        |p| plane_wave([2.0, 1.0, -1.0], p),
    ),
    (
        |t| [1e6 * t * t, 2e6 * t, 2e6],
        |p| plane_wave([1.0, 3.0, 1.0], p).map(|v| 1e-6 * v),
    ),
    (|t| [t.exp(); 3], |[x, y, _]| [x * x + y, 2.0 * x, 1.0, 0.0]),
    (|_| [1.0, 0.0, 0.0], |p| plane_wave([4.0, 0.0, 0.0], p)),
];

/// Both ways' errors of nodal values that are off by a smooth function and by noise.
fn both_ways(mesh: &Mesh, terms: &'static [Term], offset: f64) -> [[f64; 5]; 2] {
    let dim = mesh.dim();
    let flat = move |shape: fn(Point) -> [f64; 4], point| -> [f64; 4] {
        let all = shape(point);
        std::array::from_fn(|i| if i <= dim { all[i] } else { 0.0 })
    };
    let exact = move |site: Site, t| {
        let mut sum = [0.0; 9];
        for &(amplitude, shape) in terms {
            let ([a, b, c], [s, x, y, z]) = (amplitude(t), flat(shape, site.point));
            let term = [
                a * s,
                b * s,
                c * s,
                a * x,
                a * y,
                a * z,
                b * x,
                b * y,
                b * z,
            ];
            sum = std::array::from_fn(|i| sum[i] + term[i]);
        }
        sum
    };
    let fields = terms.iter().map(|&(amplitude, shape)| {
        (
            move |_: Site, t| amplitude(t),
            move |site: Site, _| flat(shape, site.point),
        )
    });
    let space = Space::linear(mesh.clone());
    [
        ExactErrors::on(&space, exact),
        ExactErrors::of_terms(&space, exact, fields),
    ]
    .map(|mut errors| {
        for t in [0.0, 0.3, 0.7] {
            let [u, ut, utt] = [0, 1, 2].map(|rate| {
                let value = |(i, &point): (usize, &Point)| {
                    let exact = exact(Site::new(point, [0.0; 3]), t)[rate];
                    let noise = offset * (point[0] + (i as f64).cos());
                    noise + if exact.is_finite() { exact } else { 1.0 }
                };
                Vec::from_iter(mesh.points().iter().enumerate().map(value))
            });
            errors.record_values(t, [&u, &ut, &utt]);
        }
        listed(errors.norms())
    })
}

#[track_caller]
fn assert_agree([direct, quick]: [[f64; 5]; 2]) {
    let agree = |(a, b): (&f64, f64)| (a / b - 1.0).abs() < 1e-9;
    assert!(direct.iter().zip(quick).all(agree), "{direct:?}\n{quick:?}");
}

#[test]
fn both_ways_agree_on_every_shape_and_count_of_terms() {
    let plane = SHAPES
        .into_iter()
        .chain([Shape::Hexahedron])
        .map(|shape| bent(shape, 5));
    let revolved =
        [Shape::Triangle, Shape::Quadrilateral].map(|shape| bent(shape, 5).axisymmetric().unwrap());
    for mesh in plane.chain(revolved) {
        for count in 1..=TERMS.len() {
            assert_agree(both_ways(&mesh, &TERMS[..count], 0.0));
            assert_agree(both_ways(&mesh, &TERMS[..count], 0.01));
        }
    }
}

#[test]
fn factors_out_of_range_or_with_no_value_at_a_node_are_integrated_whole() {
    const HUGE: [Term; 1] = [(
        |t| [1e150 * t.exp(); 3],
        |p| plane_wave([2.0, 0.0, 0.0], p).map(|v| 1e-170 * v),
    )];
    const HOLE: [Term; 1] = [(
        |t| [t.exp(); 3],
        |[x, ..]| [x.sin() / x, (x * x.cos() - x.sin()) / (x * x), 0.0, 0.0],
    )];
    let mesh = Mesh::interval(1.0, 7).unwrap();
    assert_agree(both_ways(&mesh, &HUGE, 0.0));
    assert_agree(both_ways(&mesh, &HOLE, 0.0));
}
