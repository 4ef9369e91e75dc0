//! Each node as its cost to come and its distance to the goal, which makes sense in any dimension.

use std::sync::Arc;

use crate::history::{History, Recorder, StepNumber};
use crate::planner::{Cancel, Tree};
use crate::scene::{Algorithm, Scene};
use crate::space::{NodeId, Space};

/// More would be a solid blot. Samples are in random order, so the first of them are a fair share.
const MOST_NODES: usize = 6000;

/// A backward node has its distance from the start and its cost to go, so that the trees approach each other.
#[derive(Clone, Debug, Default)]
pub struct Spread {
    /// By tree: the step at which each member joined, and its point.
    pub trees: [Vec<(StepNumber, [f64; 2])>; 2],
    /// FMT*'s whole tree on the same samples, and its count of nodes, if this run is BFMT*'s.
    pub one_tree: Option<(Vec<[f64; 2]>, u32)>,
}

fn members(history: &History, tree: Tree) -> Vec<(StepNumber, [f64; 2])> {
    let space = history.scene.space();
    let point = |node: NodeId| {
        let (member, rest) = (
            history.end().membership(tree, node)?,
            space.distance(history.state(node), history.state(tree.other().root())),
        );
        Some((member.joined, if tree == Tree::Forward { [member.cost, rest] } else { [rest, member.cost] }))
    };
    (0..history.batch_size().min(MOST_NODES))
        .chain((history.batch_size()..history.node_count()).take(MOST_NODES))
        .filter_map(|node| point(node as NodeId))
        .collect()
}

impl Spread {
    pub fn of(history: &History, cancel: &Cancel, progress: impl FnOnce(&Self)) -> Self {
        let spread = Self { trees: Tree::BOTH.map(|tree| members(history, tree)), one_tree: None };
        progress(&spread);
        let mut scene = Scene::clone(&history.scene);
        scene.options.planner = Some(Algorithm::Fmt);
        let alone = (history.algorithm == Algorithm::Bfmt)
            .then(|| Recorder::new(Arc::new(scene), cancel.clone()).and_then(Recorder::finish).ok())
            .flatten();
        let points = |alone: History| {
            (
                members(&alone, Tree::Forward).into_iter().map(|(_, point)| point).collect(),
                alone.end().counts().members[0],
            )
        };
        Self { one_tree: alone.map(points), ..spread }
    }
}
