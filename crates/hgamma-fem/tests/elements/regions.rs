//! Parts of the domain, their interfaces, distances from sides, and bodies of revolution.

use std::f64::consts::PI;

use hgamma_fem::{GmshFile, Integrator, Mesh, Point, Scalar, Shape, Space};

fn integral(integrator: &Integrator, f: impl Fn(Point) -> f64 + Sync) -> f64 {
    integrator.integrate(Scalar, [], &|point| [f(point)], |at| at.data())[0]
}

fn cube(shape: Shape, cells: usize) -> Mesh {
    Mesh::mapped(&vec![cells; shape.dim()], shape, |point| point).unwrap()
}

#[test]
fn a_region_and_its_interface_keep_their_places_under_refinement() {
    for (&shape, is_grid) in Shape::ALL
        .iter()
        .flat_map(|shape| [(shape, true), (shape, false)])
    {
        let mut mesh = cube(shape, 4);
        if !is_grid {
            mesh = mesh.with_side("all", |_| true).unwrap();
        }
        let is_left =
            |(_, cell): (_, &[u32])| cell.iter().all(|&n| mesh.points()[n as usize][0] <= 0.25);
        let left = Vec::from_iter(mesh.cells().map(is_left));
        mesh.set_region("left", |cell| left[cell]);
        let fine = mesh.refined().unwrap().0;
        for degree in 1..=3 {
            let space = Space::new(fine.clone(), degree).unwrap();
            let cells = fine.region("left").unwrap();
            let moment = integral(&Integrator::region(&space, cells, 1), |[x, ..]| x);
            assert!((moment - 1.0 / 32.0).abs() < 1e-13, "{shape:?}");

            // Every node of a facet counts in the integral of a function of the space.
            let interface = Integrator::interface(&space, cells, degree);
            let u = Vec::from_iter(
                space
                    .points()
                    .iter()
                    .map(|[x, y, _]| x + y.powi(degree as i32)),
            );
            let [sum] = interface.integrate(Scalar, [&u], &hgamma_fem::NoData, |at| at.values());
            let of_y = if shape.dim() > 1 {
                1.0 / (degree + 1) as f64
            } else {
                0.0
            };
            assert!((sum - 0.25 - of_y).abs() < 1e-13, "{shape:?} {degree}");
            let mut sites = interface
                .chunks()
                .into_iter()
                .flatten()
                .flat_map(|chunk| chunk.sites());
            assert!(sites.all(|site| (site.normal[0] - 1.0).abs() < 1e-13));
        }
        let vertices = |cell: u32| fine.cells().nth(cell as usize).unwrap().1;
        let space = Space::linear(fine.clone());
        for (cell, facet) in fine.cells_at_boundary().into_iter().zip(0..) {
            assert!(
                space
                    .facet_nodes(facet)
                    .iter()
                    .all(|node| vertices(cell).contains(node))
            );
        }
    }
}

#[test]
fn physical_groups_of_cells_are_regions_even_where_they_overlap() {
    let text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n1 5 \"fat\"\n1 6 \"body\"\n$EndPhysicalNames\n\
        $Nodes\n4\n1 7 0 0\n2 3 0 0\n3 1 0 0\n4 0 0 0\n$EndNodes\n\
        $Elements\n4\n1 1 2 6 1 1 2\n2 1 2 5 2 2 3\n3 1 2 6 2 2 3\n4 1 2 9 3 3 4\n$EndElements\n";
    let space = Space::linear(
        GmshFile::parse(text.as_bytes())
            .unwrap()
            .mesh
            .refined()
            .unwrap()
            .0,
    );
    for (name, length) in [("fat", 2.0), ("5", 2.0), ("body", 6.0), ("9", 1.0)] {
        let region = Integrator::region(&space, space.mesh().region(name).unwrap(), 0);
        assert_eq!(integral(&region, |_| 1.0), length, "{name}");
    }
}

#[test]
fn a_half_square_revolves_into_a_cylinder() {
    for shape in [Shape::Triangle, Shape::Quadrilateral] {
        let mesh = Mesh::rectangle([2.0, 3.0], [2, 3], shape)
            .unwrap()
            .axisymmetric()
            .unwrap();
        let space = Space::new(mesh.refined().unwrap().0, 2).unwrap();
        let side = |name| {
            integral(
                &Integrator::facets(&space, space.mesh().side(name).unwrap(), 1),
                |_| 1.0,
            )
        };
        let volume = integral(&Integrator::cells(&space, 1), |_| 1.0);
        for (found, expected) in [
            (volume, 12.0),
            (side("right"), 12.0),
            (side("top"), 4.0),
            (side("left"), 0.0),
        ] {
            assert!((found - expected * PI).abs() < 1e-12);
        }
        assert_eq!(mesh.facets_on_axis().iter().filter(|&&is| is).count(), 3);
    }
    let across = Mesh::mapped(&[2, 2], Shape::Triangle, |[x, y, _]| [x - 0.5, y, 0.0]).unwrap();
    assert!(
        across
            .axisymmetric()
            .unwrap_err()
            .to_string()
            .contains("-0.5")
    );
    assert!(cube(Shape::Tetrahedron, 1).axisymmetric().is_err());
}

#[test]
fn distances_are_from_the_nearest_point_of_a_side() {
    for &shape in Shape::ALL {
        let (mesh, beyond) = (cube(shape, 3), f64::from(shape.dim() > 1));
        let inside = |x| [x, 0.41 * beyond, 0.27 * f64::from(shape.dim() > 2)];
        let points = [inside(0.9), inside(0.1), [0.7, 1.4 * beyond, 0.0]];
        let found = mesh.distances(mesh.side("right").unwrap(), &points, 0.6);
        for (found, expected) in found.into_iter().zip([0.1, 0.6, 0.3 + 0.2 * beyond]) {
            assert!((found - expected).abs() < 1e-14, "{shape:?}");
        }
    }
}
