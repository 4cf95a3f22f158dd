//! Two independent halves of an elimination tree, for two threads.
//!
//! The cut depends on the tree alone, so results do not depend on the threads that there are.

/// A subtree with more than this share of all the work is split further.
const LARGEST_SHARE: f64 = 0.3;

#[derive(Default)]
pub(super) struct Halves {
    /// The tree's nodes in either half, in ascending order. Each half is made of whole subtrees.
    pub(super) halves: [Vec<usize>; 2],
    /// The other nodes, which depend on both.
    pub(super) top: Vec<usize>,
}

impl Halves {
    /// Each node has its work, and perhaps a parent, which comes after it.
    pub(super) fn new(nodes: &[(usize, Option<usize>)]) -> Self {
        let mut below: Vec<usize> = nodes.iter().map(|(work, _)| *work).collect();
        let largest = (LARGEST_SHARE * below.iter().sum::<usize>() as f64) as usize;
        for (node, &(_, parent)) in nodes.iter().enumerate() {
            if let Some(parent) = parent {
                below[parent] += below[node];
            }
        }
        let is_top = |node: usize| below[node] > largest;
        let is_root = |&node: &usize| !is_top(node) && nodes[node].1.is_none_or(is_top);
        let mut roots: Vec<usize> = (0..nodes.len()).filter(is_root).collect();
        roots.sort_by_key(|&root| std::cmp::Reverse(below[root]));
        let (mut half_of, mut loads) = (vec![None; nodes.len()], [0; 2]);
        for root in roots {
            let lighter = usize::from(loads[1] < loads[0]);
            loads[lighter] += below[root];
            half_of[root] = Some(lighter);
        }
        for (node, &(_, parent)) in nodes.iter().enumerate().rev() {
            half_of[node] = half_of[node].or(parent.and_then(|parent| half_of[parent]));
        }
        let members = |half| {
            (0..nodes.len())
                .filter(|&node| half_of[node] == half)
                .collect()
        };
        Self {
            halves: [Some(0), Some(1)].map(members),
            top: members(None),
        }
    }
}
