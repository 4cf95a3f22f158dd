//! Which cells each medium has.

use hgamma_fem::point::combination;
use westervelt::{Mesh, Point};

use super::formulas::{Compiled, Reader};
use super::geometry::Geometry;
use super::keys::Keys;
use crate::host::suggest;
use crate::study::text::{Located, Text};
use crate::{Error, Result};

/// How far from a cell's centre to each vertex a test is tried. The last stops short, as an interface
/// may pass through the vertex, or miss it by the digits that people type.
const SAMPLES: [f64; 4] = [0.25, 0.5, 0.75, 0.9999];

/// Makes each medium a region of every given mesh, and checks that they are disjoint.
pub(super) fn assign(
    text: &Text,
    keys: &Keys,
    reader: &Reader,
    geometry: &mut Geometry,
) -> Result<()> {
    for given in (0..geometry.given.len()).filter(|_| !keys.medium.is_empty()) {
        let mut owners: Vec<Option<&str>> = vec![None; geometry.given[given].mesh().cell_count()];
        for (name, table) in keys.medium.iter() {
            let mut span = name.span();
            if let Some(key) = &table.test {
                span = key.span();
                let chosen = chosen(
                    geometry,
                    given,
                    name,
                    &reader.read_timeless("`where`", key)?,
                );
                let chosen = chosen.map_err(|error| error.at(text.place(key.span())))?;
                geometry.given[given].set_region(name, |cell| chosen[cell]);
            }
            let (mesh, whose) = (geometry.given[given].mesh(), geometry.name_of(given));
            let cells = mesh
                .region(name)
                .ok_or_else(|| no_group(text, name, mesh, whose))?;
            for &cell in cells {
                let Some(other) = owners[cell as usize].replace(name) else {
                    continue;
                };
                let place = geometry.show_place(centre_of(mesh, cell as usize));
                let message = format!(
                    "the cell of {whose} at {place} is in both `{other}` and `{}`",
                    **name
                );
                return Err(text
                    .error(span, message)
                    .help("give each cell one medium at most"));
            }
        }
    }
    Ok(())
}

fn no_group(text: &Text, name: &Located<String>, mesh: &Mesh, whose: &str) -> Error {
    let mut message = format!(
        "{whose} has no group of cells `{}`, so this medium has no cell",
        **name
    );
    if mesh.side(name).is_some() {
        message += ": that is a side";
    }
    let test = "choose its cells by a test, as in `where = \"x > 0.01\"`";
    text.error(name.span(), message)
        .help(match mesh.region_names() {
            names if names.is_empty() => test.into(),
            names => format!("{}; or {test}", suggest::choices(name, names)),
        })
}

/// Whether each cell of a given mesh passes the test, as all of it must or none.
fn chosen(geometry: &Geometry, given: usize, name: &str, test: &Compiled<1>) -> Result<Vec<bool>> {
    let (mesh, whose) = (geometry.given[given].mesh(), geometry.name_of(given));
    let mut chosen = Vec::new();
    for (_, cell) in mesh.cells() {
        let centre = centre(mesh, cell);
        let towards = |&vertex: &u32| {
            SAMPLES.map(|part| {
                combination([(1.0 - part, centre), (part, mesh.points()[vertex as usize])])
            })
        };
        let points = Vec::from_iter([centre].into_iter().chain(cell.iter().flat_map(towards)));
        let values = test.at(&points, 0.0);
        let place = || geometry.show_place(centre);
        if values.iter().any(|value| value.fract() != 0.0) {
            let error = Error::input(format!(
                "`where` is neither true nor false near {}",
                place()
            ));
            return Err(error.help(
                "write a test, such as `x > 0.01`; join tests by `*` for and, and `+` for or",
            ));
        }
        let is_inside = values[0] != 0.0;
        if values.iter().any(|&value| (value != 0.0) != is_inside) {
            let message = format!(
                "the interface of `{name}` cuts the cell of {whose} at {}",
                place()
            );
            return Err(Error::input(message).help(
                "a cut cell costs an order: choose `cells` so that facets lie on the interface, \
                 or draw it in Gmsh, and name the medium as its group",
            ));
        }
        chosen.push(is_inside);
    }
    let passing = || {
        (0..)
            .zip(&chosen)
            .filter(|(_, passes)| **passes)
            .map(|(cell, _)| cell)
    };
    if passing().next().is_none() {
        let [low, high] = mesh.bounds().map(|corner| geometry.show_place(corner));
        let error = Error::input(format!(
            "no cell of {whose} passes this test, so `{name}` has no cell"
        ));
        return Err(error.help(format!("the mesh reaches from {low} to {high}")));
    }
    if mesh
        .region(name)
        .is_some_and(|group| passing().ne(group.iter().copied()))
    {
        let error = Error::input(format!(
            "`{name}` is a group of {whose}, and this test chooses other cells"
        ));
        return Err(error.help("remove `where`, or give the medium another name"));
    }
    Ok(chosen)
}

fn centre(mesh: &Mesh, cell: &[u32]) -> Point {
    let share = 1.0 / cell.len() as f64;
    combination(
        cell.iter()
            .map(|&vertex| (share, mesh.points()[vertex as usize])),
    )
}

fn centre_of(mesh: &Mesh, position: usize) -> Point {
    mesh.cells()
        .nth(position)
        .map(|(_, cell)| centre(mesh, cell))
        .unwrap_or_default()
}
