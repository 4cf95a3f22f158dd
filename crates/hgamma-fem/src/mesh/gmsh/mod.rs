//! Gmsh's mesh files.

mod contents;
mod elements;
mod groups;
mod input;
mod nodes;
mod sections;
mod version2;
mod version4;

use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;

use self::contents::Contents;
use super::cell::Cell;
use super::curvature::quadratic_nodes;
use super::error::shown;
use super::facets::Lies;
use super::parts::{Imported, Parts};
use super::{Mesh, MeshError};

/// Gmsh's word for an entity of each dimension.
const ENTITIES: [&str; 4] = ["Point", "Curve", "Surface", "Volume"];

const SECOND_ORDER: &str = "the cells are of second order, and elements of degree 1 read them by \
                            their corners, so curved edges become straight";
const MIXED: &str = "the mesh has both tetrahedra and hexahedra, which share no face; mesh every \
                     volume with one kind";

/// A mesh read from a `.msh` file, in format 2.2 or 4.1, as text or binary.
///
/// The elements of the highest dimension are the cells, as for [`Mesh::new`]. Their physical
/// groups are regions, and those of one dimension less are sides, by their names and by their numbers.
///
/// ```
/// let text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat
/// $PhysicalNames\n1\n1 7 \"inlet\"\n$EndPhysicalNames
/// $Nodes\n3\n1 0 0 0\n2 4 0 0\n3 0 3 0\n$EndNodes
/// $Elements\n2\n1 1 2 7 1 1 3\n2 2 2 0 1 1 2 3\n$EndElements";
/// let file = hgamma_fem::GmshFile::parse(text.as_bytes())?;
/// assert_eq!(file.mesh.measure(), 6.0);
/// assert_eq!(file.mesh.boundary_names(), ["inlet", "7"]);
/// # Ok::<(), hgamma_fem::MeshError>(())
/// ```
#[derive(Clone, Debug)]
pub struct GmshFile {
    /// The mesh.
    pub mesh: Mesh,
    /// What was left out or looks unintended, as sentences for the user.
    pub warnings: Vec<String>,
    remarks: BTreeMap<String, String>,
}

impl GmshFile {
    /// Reads the bytes of a file, in time and memory proportional to their number.
    pub fn parse(bytes: &[u8]) -> Result<Self, MeshError> {
        let mut contents = sections::read(bytes)?;
        let Some(dim) = (1..=3).rfind(|&dim| !contents.elements[dim].labels.is_empty()) else {
            let message = "the file has no cells: it is cut off, or was saved before meshing, or \
                           its only physical groups are of points; mesh and save it again";
            return Err(MeshError::File(message.to_owned()));
        };
        check_whole(&contents, dim)?;
        let elements = &mut contents.elements[dim];
        let imported = match (take(&mut elements.cells), take(&mut elements.hexahedra)) {
            (cells, hexahedra) if hexahedra.is_empty() => import(&mut contents, dim, cells)?,
            (cells, hexahedra) if cells.is_empty() => import(&mut contents, dim, hexahedra)?,
            _ => return Err(MeshError::File(MIXED.to_owned())),
        };
        let curved = quadratic_nodes(
            &imported.mesh,
            &imported.origins,
            &contents.elements[dim].midpoints,
        );
        let warnings = warnings(&contents, &imported);
        let (groups, remarks) = groups::boundary_groups(&contents, dim, &imported.facets);
        let mesh = Mesh {
            groups,
            curved,
            ..imported.mesh
        };
        Ok(Self {
            mesh,
            warnings,
            remarks,
        })
    }

    /// Those of the [`warnings`](Self::warnings) that hold for elements of this degree.
    pub fn warnings_for(&self, degree: usize) -> impl Iterator<Item = &String> {
        self.warnings
            .iter()
            .filter(move |warning| degree < 2 || *warning != SECOND_ORDER)
    }

    /// For a physical group that is not wholly a part of the boundary, what it is instead, in
    /// words that follow its name: "lies inside the domain, not on its boundary".
    pub fn remark_on(&self, group: &str) -> Option<&str> {
        self.remarks.get(group).map(String::as_str)
    }
}

fn import<const N: usize>(
    contents: &mut Contents,
    dim: usize,
    cells: Vec<Cell<N>>,
) -> Result<Imported, MeshError> {
    let facets = take(&mut contents.elements[dim - 1].cells);
    let vertices = cells[0].shape(dim).reference().facet.vertices.len();
    if facets.iter().any(|facet| facet.nodes().len() != vertices) {
        let message = match N {
            8 => {
                "the mesh has hexahedra but also triangles, which cannot be their faces; \
                  `Recombine` every surface"
            }
            _ => {
                "the mesh has tetrahedra but also quadrilaterals, which cannot be their \
                  faces; mesh the surfaces with triangles, without `Recombine`"
            }
        };
        return Err(MeshError::File(message.to_owned()));
    }
    let points = take(&mut contents.nodes.points);
    let listed = match groups::has_regions(contents, dim) {
        true => cells.clone(),
        false => Vec::new(),
    };
    let parts = Parts {
        dim,
        points,
        cells,
        facets,
    };
    let mut imported = parts.import().map_err(with_usual_cause)?;
    imported.mesh.regions = groups::regions(contents, &imported, &listed);
    Ok(imported)
}

/// Refuses one of the several files that a partitioned mesh may be split into.
fn check_whole(contents: &Contents, dim: usize) -> Result<(), MeshError> {
    if contents.partitions == 0 {
        return Ok(());
    }
    let labels = contents.elements[dim].labels.iter();
    let entities = labels.filter_map(|&label| contents.entities.get(&(dim, label)));
    let present: BTreeSet<i32> = entities
        .filter_map(|e| e.partitions.first().copied())
        .collect();
    if (present.len() as u64) < contents.partitions {
        return Err(MeshError::File(format!(
            "the file has the cells of only {} of the mesh's {} partitions; save the mesh \
             without partitions, or without `Mesh.PartitionSplitMeshFiles`",
            present.len(),
            contents.partitions
        )));
    }
    Ok(())
}

/// A curved line or surface is most often the boundary of a domain that was not saved.
fn with_usual_cause(error: MeshError) -> MeshError {
    let MeshError::NotFlat { dim } = error else {
        return error;
    };
    let entity = ENTITIES[dim + 1];
    MeshError::File(format!(
        "{error}. If it is the boundary of your domain, mesh that with `gmsh -{}` and put it in a \
         `Physical {entity}`: once there is a physical group, Gmsh saves only what is in one",
        dim + 1
    ))
}

fn warnings(contents: &Contents, imported: &Imported) -> Vec<String> {
    let (dim, mut warnings) = (imported.mesh.dim(), Vec::new());
    if contents.elements[dim].is_over_second_order {
        let warning = "the cells are of third order or higher, and are read by their corners, \
                       so curved edges become straight; mesh with `-order 2`";
        warnings.push(warning.to_owned());
    } else if !contents.elements[dim].midpoints.is_empty() {
        warnings.push(SECOND_ORDER.to_owned());
    }
    if let Some(&(higher, _)) = contents
        .entities
        .keys()
        .next_back()
        .filter(|key| key.0 > dim)
    {
        let entity = ENTITIES[higher];
        warnings.push(format!(
            "the mesh is read as {dim}D, as no {entity} of the geometry has cells; if one should, \
             mesh with `gmsh -{higher}` and put it in a `Physical {entity}`"
        ));
    }
    let apart = imported
        .facets
        .iter()
        .filter(|&&lies| lies == Lies::Apart)
        .count();
    // Points that only serve to build the geometry are usual, and harmless.
    if apart > 0 && dim > 1 {
        warnings.push(format!(
            "{apart} elements of {}s border on no cell, and are left out; if a part of the domain \
             is missing, put it in a `Physical {}`",
            ENTITIES[dim - 1],
            ENTITIES[dim]
        ));
    }
    if let Some(place) = imported.slit {
        warnings.push(format!(
            "cells touch at {} without sharing their nodes, so a boundary runs between them; \
             unless a slit is meant, join the parts with `Coherence` or `BooleanFragments`",
            shown(&place)
        ));
    }
    warnings
}
