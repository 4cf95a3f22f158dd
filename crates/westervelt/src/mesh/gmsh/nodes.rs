//! From a file's numbers for its nodes, which may have any gaps, to their positions.

use std::collections::HashMap;

use super::contents::Contents;
use crate::mesh::cell::NO_NODE;
use crate::mesh::{MOST_NODES, MeshError};

pub(super) struct NodeIndex {
    /// For small numbers, which are nearly always all.
    table: Vec<u32>,
    large: HashMap<u64, u32>,
}

impl NodeIndex {
    pub(super) fn new(contents: &Contents) -> Result<Self, MeshError> {
        let points = &contents.points;
        if points.len() > MOST_NODES {
            return Err(MeshError::TooLarge);
        }
        let (mut table, mut large) = (vec![NO_NODE; 4 * points.len()], HashMap::new());
        for (position, &number) in contents.node_numbers.iter().enumerate() {
            let small = usize::try_from(number).ok().and_then(|n| table.get_mut(n));
            let known = small.unwrap_or_else(|| large.entry(number).or_insert(NO_NODE));
            if *known == NO_NODE {
                *known = position as u32;
            } else if points[*known as usize] != points[position] {
                return Err(MeshError::File(format!(
                    "node {number} is defined twice, in different places; write the file again"
                )));
            }
        }
        Ok(Self { table, large })
    }

    /// The positions of an element's corners, padded with [`NO_NODE`].
    pub(super) fn positions<const N: usize>(&self, numbers: &[u64]) -> Result<[u32; N], MeshError> {
        let mut positions = [NO_NODE; N];
        for (position, number) in positions.iter_mut().zip(numbers) {
            let small = usize::try_from(*number)
                .ok()
                .and_then(|n| self.table.get(n));
            *position = *small.or_else(|| self.large.get(number)).unwrap_or(&NO_NODE);
            if *position == NO_NODE {
                return Err(MeshError::File(format!(
                    "an element uses node {number}, which the file does not define; write it again"
                )));
            }
        }
        Ok(positions)
    }
}
