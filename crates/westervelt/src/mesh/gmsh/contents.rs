//! The sections of a file, and what they say.

use std::collections::BTreeMap;

use super::elements::Elements;
use super::input::{Encoding, Input};
use super::nodes::Nodes;
use super::{version2, version4};
use crate::mesh::MeshError;

const RESAVE: &str = "save the mesh in format 4.1 or 2.2, as `gmsh -format msh41` does";

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Version {
    Two,
    #[default]
    Four,
}

/// A point, curve, surface or volume of the geometry, in format 4.1.
pub(super) struct Entity {
    pub(super) groups: Vec<i32>,
    /// Empty unless the entity is part of a partitioned mesh.
    pub(super) partitions: Vec<i32>,
}

/// What a file says, in its own numbers.
#[derive(Default)]
pub(super) struct Contents {
    pub(super) version: Version,
    /// The names of physical groups, by dimension and number.
    pub(super) names: BTreeMap<(usize, u32), String>,
    /// By dimension and number.
    pub(super) entities: BTreeMap<(usize, i32), Entity>,
    pub(super) partitions: u64,
    pub(super) nodes: Nodes,
    /// By dimension.
    pub(super) elements: [Elements; 4],
}

impl Contents {
    pub(super) fn read(bytes: &[u8]) -> Result<Self, MeshError> {
        let (input, mut contents) = (&mut Input::new(bytes), Self::default());
        let mut version = None;
        while let Some(section) = input.next_section() {
            match (section, version) {
                (b"MeshFormat", _) => {
                    let stated = read_format(input)?;
                    if *version.get_or_insert(stated) != stated {
                        return Err(input.error(format!("the file mixes two formats; {RESAVE}")));
                    }
                }
                (b"NOD" | b"Nodes" | b"Elements", None) => break,
                (b"PhysicalNames", _) => contents.read_names(input)?,
                (b"Nodes", Some(Version::Two)) => version2::nodes(input, &mut contents, false)?,
                (b"ParametricNodes", Some(Version::Two)) => {
                    version2::nodes(input, &mut contents, true)?;
                }
                (b"Elements", Some(Version::Two)) => version2::elements(input, &mut contents)?,
                (b"Entities", Some(Version::Four)) => {
                    version4::entities(input, &mut contents, false)?;
                }
                (b"PartitionedEntities", Some(Version::Four)) => {
                    version4::partitioned_entities(input, &mut contents)?;
                }
                (b"Nodes", Some(Version::Four)) => version4::nodes(input, &mut contents)?,
                (b"Elements", Some(Version::Four)) => version4::elements(input, &mut contents)?,
                _ => input.skip_section(),
            }
            input.end_section()?;
        }
        match version {
            Some(version) => Ok(Self {
                version,
                ..contents
            }),
            None => Err(MeshError::File(format!(
                "{}; {RESAVE}",
                other_format(bytes)
            ))),
        }
    }

    fn read_names(&mut self, input: &mut Input) -> Result<(), MeshError> {
        for _ in 0..input.text_count(2, "names")? {
            let (dim, number): (usize, i32) = (input.text()?, input.text()?);
            let line = input.rest_of_line().trim_ascii();
            let quoted = line.strip_prefix(b"\"").and_then(|l| l.strip_suffix(b"\""));
            let name = decoded(quoted.unwrap_or(line));
            if !name.is_empty() {
                self.names.insert((dim, number.unsigned_abs()), name);
            }
        }
        Ok(())
    }

    /// The physical groups of an element with this dimension and label. A sign only gives an
    /// orientation, and 0 is no group.
    pub(super) fn groups_of(&self, dim: usize, label: i32) -> impl Iterator<Item = u32> {
        let own = (self.version == Version::Two).then_some(label);
        let entity = self.entities.get(&(dim, label));
        let inherited = entity.into_iter().flat_map(|entity| &entity.groups);
        let groups = own.into_iter().chain(inherited.copied());
        groups.map(i32::unsigned_abs).filter(|&group| group != 0)
    }
}

fn read_format(input: &mut Input) -> Result<Version, MeshError> {
    // The version is text in a binary file too. Netgen writes it as 2.000000.
    input.encoding = Encoding::Text;
    let version = match input.real()? {
        2.0..=2.2 => Version::Two,
        4.1 => Version::Four,
        other => return Err(input.error(format!("format {other:?} is not supported; {RESAVE}"))),
    };
    let (binary, size): (u8, u8) = (input.text()?, input.text()?);
    let wide = match (binary, version, size) {
        (0, ..) => return Ok(version),
        (1, Version::Four, 8) => true,
        (1, Version::Four, 4) | (1, Version::Two, 8) => false,
        _ => {
            let message = format!("file type {binary} with data size {size} is unknown; {RESAVE}");
            return Err(input.error(message));
        }
    };
    input.finish_line();
    let big_endian = match input.raw()? {
        [1, 0, 0, 0] => false,
        [0, 0, 0, 1] => true,
        _ => return Err(input.error("the mark of a binary file is damaged; write it again")),
    };
    input.encoding = Encoding::Binary { big_endian, wide };
    Ok(version)
}

/// What a file without a `$MeshFormat` seems to be.
fn other_format(bytes: &[u8]) -> &'static str {
    match bytes.trim_ascii_start() {
        [] => "the file is empty",
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [b'$', 0, ..] | [0, b'$', ..] => {
            "the file is in UTF-16, which Gmsh neither writes nor reads"
        }
        [0x1f, 0x8b, ..] => "the file is compressed",
        [b'$', b'N', b'O', b'D', ..] => "format 1 is not supported",
        _ => "this is not a Gmsh mesh, as it does not start with `$MeshFormat`",
    }
}

/// Gmsh passes on the bytes of a name as they stand in the script: UTF-8, or else Latin-1.
fn decoded(name: &[u8]) -> String {
    let latin = || name.iter().copied().map(char::from).collect();
    let text: String = str::from_utf8(name).map_or_else(|_| latin(), str::to_owned);
    text.replace(char::is_control, " ")
}
