//! The price of laziness: how much dearer each node is than in the graph with every edge checked.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::history::History;
use crate::planner::{Cancel, Reaches, Tree};
use crate::space::{Neighbor, NodeId, Reach};
use crate::world::World;

/// Sums of the same edges in another order may differ by this share.
const ROUNDING: f64 = 1e-9;

/// For the marching planners. The graph has all of the run's samples, inserted ones too. With k-nearest, two are joined if
/// either is among the other's k nearest.
#[derive(Debug)]
pub struct Laziness {
    /// By tree and node: the least cost from the root.
    least: [Vec<f64>; 2],
    /// The members that cost more than that.
    pub overpriced: Vec<(Tree, NodeId)>,
}

impl Laziness {
    pub fn of(history: &History, cancel: &Cancel) -> Self {
        let nodes = 0..history.node_count() as NodeId;
        let (samples, world) = (history.index(nodes.clone()), history.scene.world());
        let mut reaches = Reaches::new(history.neighborhood);
        let reaches: Vec<Reach> =
            nodes.clone().take_while(|_| !cancel.is_raised()).map(|node| reaches.of_node(&samples, node)).collect();
        let farthest = reaches.iter().map(|reach| reach.distance).fold(0.0, f64::max);
        let dijkstra = |tree: Tree| {
            let mut least = vec![f64::INFINITY; nodes.len()];
            least[tree.root() as usize] = 0.0;
            let mut queue =
                BinaryHeap::from_iter(history.membership(tree, tree.root()).map(|_| Reverse((0, tree.root()))));
            let mut near = Vec::new();
            while let Some(Reverse((cost, from))) = queue.pop().filter(|_| !cancel.is_raised()) {
                let (cost, state) = (f64::from_bits(cost), samples.state(from));
                if cost > least[from as usize] {
                    continue;
                }
                samples.candidates(state, farthest, &mut near);
                for &to in &near {
                    let edge = samples.neighbor(state, to);
                    let is_edge = reaches[from as usize].includes(edge)
                        || reaches[to as usize].includes(Neighbor { node: from, ..edge });
                    if is_edge
                        && cost + edge.distance < least[to as usize]
                        && world.motion_is_free(state, samples.state(to))
                    {
                        least[to as usize] = cost + edge.distance;
                        queue.push(Reverse((least[to as usize].to_bits(), to)));
                    }
                }
            }
            least
        };
        let mut laziness = Self { least: Tree::BOTH.map(dijkstra), overpriced: Vec::new() };
        let members = Tree::BOTH.into_iter().flat_map(|tree| nodes.clone().map(move |node| (tree, node)));
        laziness.overpriced = members.filter(|&(tree, node)| laziness.excess(history, tree, node).is_some()).collect();
        laziness
    }

    /// What a member pays over its least cost, if anything.
    pub fn excess(&self, history: &History, tree: Tree, node: NodeId) -> Option<f64> {
        let cost = history.membership(tree, node)?.cost;
        Some(cost - self.least[tree as usize].get(node as usize)?).filter(|excess| *excess > ROUNDING * cost)
    }
}
