//! From physical groups to named parts of the boundary and of the domain.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::ENTITIES;
use super::contents::{Contents, Version};
use crate::mesh::Group;
use crate::mesh::cell::Cell;
use crate::mesh::facets::Lies;
use crate::mesh::parts::Imported;

/// The parts of the boundary, and by name a remark on each group that is not wholly one.
/// `facets` tells where each of the file's elements of dimension `dim - 1` lies.
pub(super) fn boundary_groups(
    contents: &Contents,
    dim: usize,
    facets: &[Lies],
) -> (Vec<Group>, BTreeMap<String, String>) {
    let mut members: BTreeMap<u32, Vec<Lies>> = BTreeMap::new();
    for (&label, &lies) in contents.elements[dim - 1].labels.iter().zip(facets) {
        for number in contents.groups_of(dim - 1, label) {
            members.entry(number).or_default().push(lies);
        }
    }

    let (mut groups, mut remarks) = (Vec::new(), unused_names(contents, dim));
    for (names, numbers) in selections(contents, dim - 1, members.keys().copied()) {
        let facets = || numbers.iter().flat_map(|number| &members[number]).copied();
        let group = Group::new(names, facets());
        let inside = facets().any(|lies| lies == Lies::Inside);
        let remark = match (group.members.is_empty(), inside) {
            (false, false) => None,
            (false, true) => Some("lies partly inside the domain, where it takes no condition"),
            (true, true) => Some("lies inside the domain, not on its boundary"),
            (true, false) => Some("borders on no cell of the mesh"),
        };
        for name in &group.names {
            match remark {
                Some(remark) => remarks.insert(name.clone(), remark.to_owned()),
                None => remarks.remove(name),
            };
        }
        if !group.members.is_empty() {
            groups.push(group);
        }
    }
    (groups, remarks)
}

/// Whether the cells of this dimension differ in their groups.
pub(super) fn has_regions(contents: &Contents, dim: usize) -> bool {
    let labels = &contents.elements[dim].labels;
    let groups = |label| contents.groups_of(dim, label);
    let runs = labels.chunk_by(i32::eq);
    runs.skip(1).any(|run| groups(run[0]).ne(groups(labels[0])))
}

/// The parts of the domain. `cells` are those of the file, or none unless it [`has_regions`].
pub(super) fn regions<const N: usize>(
    contents: &Contents,
    imported: &Imported,
    cells: &[Cell<N>],
) -> Vec<Group> {
    let (mesh, dim) = (&imported.mesh, imported.mesh.dim());
    let labels = &contents.elements[dim].labels;
    let mut members: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    if cells.is_empty() {
        let all = |number| (number, (0..mesh.cell_count() as u32).collect());
        members.extend(contents.groups_of(dim, labels[0]).map(all));
    } else {
        // Cells are turned and reordered on their way into a mesh, so their vertices identify them.
        let origin = |&node: &u32| imported.origins[node as usize];
        let key = |(_, cell): (_, &[u32])| Cell::<N>::new(cell.iter().map(origin)).sorted();
        let positions: HashMap<_, u32> = mesh.cells().map(key).zip(0..).collect();
        for (cell, &label) in cells.iter().zip(labels) {
            let position = positions[&cell.sorted()];
            for number in contents.groups_of(dim, label) {
                members.entry(number).or_default().push(position);
            }
        }
    }
    let region = |(names, numbers): (_, Vec<u32>)| {
        let cells = numbers.iter().flat_map(|number| &members[number]);
        Group::of(names, cells.copied().collect())
    };
    let selections = selections(contents, dim, members.keys().copied());
    selections.into_iter().map(region).collect()
}

/// Sets of names, each with the numbers of the groups that they select. Groups may share a name,
/// and a name that reads like another group's number wins over that number.
fn selections(
    contents: &Contents,
    dim: usize,
    numbers: impl Iterator<Item = u32> + Clone,
) -> Vec<(Vec<String>, Vec<u32>)> {
    let name_of = |number| contents.names.get(&(dim, number));
    let mut named: BTreeMap<&String, Vec<u32>> = BTreeMap::new();
    for number in numbers.clone() {
        if let Some(name) = name_of(number) {
            named.entry(name).or_default().push(number);
        }
    }
    let taken: BTreeSet<&String> = named.keys().copied().collect();
    let mut selections = Vec::new();
    for number in numbers {
        let mut names = Vec::new();
        match name_of(number).and_then(|name| named.remove_entry(name)) {
            Some((name, sharers)) if sharers.len() == 1 => names.push(name.clone()),
            Some((name, sharers)) => selections.push((vec![name.clone()], sharers)),
            None => {}
        }
        names.extend(Some(number.to_string()).filter(|digits| !taken.contains(digits)));
        if !names.is_empty() {
            selections.push((names, vec![number]));
        }
    }
    selections
}

/// What is wrong with each name in the file, should it turn out to select no facet.
fn unused_names(contents: &Contents, dim: usize) -> BTreeMap<String, String> {
    let remark = |of: usize| match contents.version {
        _ if of != dim - 1 => {
            let (found, wanted) = (ENTITIES[of.min(3)], ENTITIES[dim - 1]);
            format!("is a group of {found}s, but the boundary is made of {wanted}s")
        }
        Version::Two => "has no elements, as happens with `Mesh.SaveAll` in format 2.2".to_owned(),
        Version::Four => "has no elements".to_owned(),
    };
    let names = contents.names.iter();
    names
        .map(|(&(of, _), name)| (name.clone(), remark(of)))
        .collect()
}
