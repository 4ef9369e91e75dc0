//! kiddo's tree, whose dimension is fixed at compile time, behind one run-time interface.

use std::ops::Range;

use kiddo::{ImmutableKdTree, SquaredEuclidean};

use super::{Index, NodeId};

/// kiddo may round a squared distance differently from the space, which has the last word.
const SLACK: f64 = 1.0 + 1e-9;

pub fn build(width: usize, states: &[f64], first: NodeId) -> Box<dyn Index> {
    macro_rules! by_width {
        ($($known:literal)*) => {
            match width {
                $($known => Tree::<$known>::build(states, first),)*
                _ => None,
            }
        };
    }
    by_width!(2 3 4 5 6 7 8 9 10 11 12 13 14 15 16)
        .unwrap_or_else(|| Box::new(Unindexed(first..first + (states.len() / width) as NodeId)))
}

/// The immutable tree, because the mutable one refuses many points in one place.
struct Tree<const WIDTH: usize> {
    tree: ImmutableKdTree<f64, WIDTH>,
    first: NodeId,
}

impl<const WIDTH: usize> Tree<WIDTH> {
    fn build(states: &[f64], first: NodeId) -> Option<Box<dyn Index>> {
        let tree = ImmutableKdTree::new_from_slice(states.as_chunks::<WIDTH>().0).ok()?;
        Some(Box::new(Self { tree, first }))
    }
}

impl<const WIDTH: usize> Index for Tree<WIDTH> {
    fn candidates(&self, state: &[f64], radius: f64, found: &mut Vec<NodeId>) {
        let center: [f64; WIDTH] = std::array::from_fn(|axis| state[axis]);
        self.tree
            .query(&center)
            .within::<SquaredEuclidean<f64>>(radius * radius * SLACK)
            .unsorted()
            .visit(|hit| found.push(self.first + hit.item));
    }
}

/// Offers every node, which is slow but right, for states that kiddo turns down.
struct Unindexed(Range<NodeId>);

impl Index for Unindexed {
    fn candidates(&self, _: &[f64], _: f64, found: &mut Vec<NodeId>) {
        found.extend(self.0.clone());
    }
}
