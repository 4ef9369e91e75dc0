//! RRT-Connect, after Kuffner and LaValle (2000).
//!
//! One tree extends towards a draw. If it gets anywhere, the other heads straight for the new node
//! until it arrives or is blocked. Then they swap.

use super::incremental::{IncrementalSearch, delegate_to_search, describe_blocked_step};
use super::steering_lines::{add_node, begin_iteration, steer_to_draw, swap_trees};
use super::step_planner::StepPlanner;
use super::{Counter, Event, Listing, PlannerOption, PlannerSpec, Problem, Reason, StepSummary, Tree, Walk};
use crate::space::{Neighbor, NodeId, Samples, Slot, Space};
use crate::words::counted;
use crate::world::CollisionChecker;

pub static SPEC: PlannerSpec = PlannerSpec {
    title: "RRT-Connect",
    has_two_trees: true,
    has_batch: false,
    has_wavefronts: false,
    has_lazy_trees: false,
    needs_symmetry: false,
    radius_rule: None,
    options: &[PlannerOption::Range, PlannerOption::Sampler],
    counter: Counter::Checks,
    has_roadmap: false,
    steers_to_draws: true,
    moved_edge_label: None,
    annotation: None,
    one_tree_variant: None,
    pseudocode: |_| vec![Listing { title: SPEC.title, lines: PSEUDOCODE.into() }],
    walk,
    describe_step,
    describe_ending: |_| None,
};

const PSEUDOCODE: [&str; 13] = [
    "T, T′ ← trees at the start and the goal",
    "up to n times, a step each:",
    " s ← a draw",
    " z ← T’s node nearest to s",
    " x ← from z towards s, within the range",
    " if the edge from z to x is free:",
    "  add x to T",
    "  y ← the node of T′ nearest to x",
    "  while y’s next edge towards x is free:",
    "   y ← that edge’s end; add it to T′",
    "   if y is x: return the path",
    " swap T and T′",
    "fail",
];

fn walk(walk: &mut Walk<'_>) {
    let Some(step) = begin_iteration(walk) else { return };
    if let Some(extension) = steer_to_draw(walk, &step).and_then(|_| add_node(walk, 7))
        && let Some(first) = walk.peek()
    {
        let x = extension.node;
        walk.marks.clear();
        walk.marks.name(x, "x");
        walk.marks.name(first.parent, "y");
        walk.line(8, format!("y = node {} is the {} tree's nearest to x.", first.parent, first.tree));
        while let Some(next) = walk.peek().filter(|&next| walk.test_edge(9, next.into())) {
            walk.marks.name(next.node, "y");
            if add_node(walk, 10).is_none() || next.node == x {
                break;
            }
            walk.line(11, "y has not reached x yet.");
        }
    }
    swap_trees(walk, &step, 12);
    walk.ending(11, 13);
}

fn describe_step(step: &StepSummary) -> String {
    let Some((new, _)) = step.first_join else { return describe_blocked_step(step) };
    format!(
        "The {} tree extends to node {new}; the {} tree heads for it, and is blocked after {}",
        step.tree,
        step.tree.other(),
        counted(step.joined - 1, "edge")
    )
}

pub struct RrtConnect<S, C> {
    search: IncrementalSearch<S, C>,
    /// By tree.
    indexes: [Samples<S>; 2],
    scratch: Vec<Slot>,
    turn: Tree,
}

impl<S: Space, C: CollisionChecker> RrtConnect<S, C> {
    pub fn new(problem: Problem<S, C>) -> crate::error::Result<Self> {
        let search = IncrementalSearch::new(problem);
        let indexes = Tree::BOTH.map(|tree| search.index_for(tree));
        Ok(Self { search, indexes, scratch: Vec::new(), turn: Tree::Forward })
    }

    fn nearest(&mut self, tree: Tree, target: NodeId) -> Neighbor {
        let state = self.search.data.state(target);
        self.indexes[tree as usize].nearest(state, tree.to_parents(), &mut self.scratch).expect("a tree has its root")
    }

    fn extend(&mut self, tree: Tree, from: Neighbor, target: NodeId, emit: &mut impl FnMut(Event)) -> Option<NodeId> {
        let node = self.search.steer(tree, from, target, emit)?;
        self.search.join(tree, node, from.node, emit);
        self.indexes[tree as usize].add(self.search.data.state(node), node);
        Some(node)
    }
}

impl<S: Space, C: CollisionChecker> StepPlanner for RrtConnect<S, C> {
    fn step(&mut self, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        let tree = self.turn;
        let target = self.search.draw()?;
        let nearest = self.nearest(tree, target);
        self.search.begin_step(tree, nearest.node, emit);
        emit(Event::Draw { node: target });
        if let Some(new) = self.extend(tree, nearest, target, emit) {
            // Each node on the way is the nearest to `new` yet, so only the first is searched for.
            let mut from = self.nearest(tree.other(), new);
            while let Some(node) = self.extend(tree.other(), from, new, emit).filter(|&node| node != new) {
                from = Neighbor::new(node, self.search.edge_length(tree.other(), node, new));
                self.search.termination.check()?;
            }
        }
        self.turn = tree.other();
        self.search.end_step()
    }

    delegate_to_search!();
}
