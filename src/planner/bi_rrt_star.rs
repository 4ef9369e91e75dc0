//! Bidirectional RRT*, after Jordan and Perez (2013).
//!
//! The trees take turns at a step of RRT*. Its new node also joins the other tree, if that gives a cheaper path.

use super::incremental::{IncrementalSearch, delegate_to_search, describe_blocked_step, describe_improvement};
use super::rewiring::{RewiredTree, mark_near, mark_offers, walk_join, walk_rewires};
use super::steering_lines::{begin_iteration, steer_to_draw, swap_trees};
use super::step_planner::StepPlanner;
use super::{
    Annotation, Edge, Event, Listing, PlannerOption, PlannerSpec, Problem, Reason, RecordedStep, StepSummary, Tree,
    Verdict, Walk, rrt_star,
};
use crate::space::{Neighbor, NodeId, Space};
use crate::words::{counted, rounded};
use crate::world::CollisionChecker;

pub const SPEC: PlannerSpec = PlannerSpec {
    title: "Bi-RRT*",
    has_two_trees: true,
    options: &[PlannerOption::Range, PlannerOption::Sampler],
    annotation: Some(Annotation::Nodes("in both trees", shared_nodes)),
    pseudocode: |_| vec![Listing { title: SPEC.title, lines: pseudocode() }],
    walk,
    describe_step,
    ..rrt_star::SPEC
};

fn pseudocode() -> Vec<&'static str> {
    let opening = ["T, T′ ← trees at the start and the goal", "n times, a step each:", " s ← a draw"];
    let connection = [
        "  Y_near ← the nodes of T′ near x",
        "  for y in Y_near that gives a better path:",
        "   if the edge from y to x is free:",
        "    add x to T′ too, and stop",
        " swap T and T′",
        "return the path by the best meeting",
    ];
    [&opening, &rrt_star::PSEUDOCODE[3..13], &connection].concat()
}

fn walk(walk: &mut Walk<'_>) {
    let Some(step) = begin_iteration(walk) else { return };
    if let Some(edge) = steer_to_draw(walk, &step) {
        walk_join(walk, &step, edge);
        walk_rewires(walk, &step, edge.node);
        walk_connection(walk, &step, edge.node);
    }
    swap_trees(walk, &step, 18);
    walk.ending(19, 19);
}

/// Lines 14 to 17.
fn walk_connection(walk: &mut Walk<'_>, step: &StepSummary, x: NodeId) {
    let other = step.tree.other();
    let near = mark_near(walk, step, other, x, other.to_parents());
    mark_offers(walk, other, x);
    let stand_in = if walk.marks.set.is_empty() { ", so its nearest stands in, if that is within range" } else { "" };
    walk.line(14, format!("The {other} tree has {near} of x{stand_in}."));
    let best = walk.run.earlier_best_cost().map(|cost| format!(" The best before this step cost {}.", rounded(cost)));
    let best = best.unwrap_or_default();
    if walk.peek().is_none() {
        walk.line(15, format!("No node gives a better path through x.{best}"));
    }
    while let Some(edge) = walk.peek().map(Edge::from) {
        let y = edge.parent;
        let total = rounded(walk.cost(step.tree, x) + walk.edge_cost(edge) + walk.cost(other, y));
        walk.marks.name(y, "y");
        walk.marks.hold(edge, Verdict::Untested);
        walk.line(15, format!("The path through x and y = node {y} would cost {total}.{best}"));
        if walk.test_edge(16, edge) {
            walk.take();
            walk.line(17, format!("Node {x} joins the {other} tree too, and is the best meeting, at {total}."));
        }
    }
}

/// Any of them may become the best meeting again, when a rewiring shortens its branches.
fn shared_nodes(run: &dyn RecordedStep) -> Vec<(Tree, NodeId, f64)> {
    let done = run.attempts().len();
    let is_shared = |&node: &NodeId| Tree::BOTH.into_iter().all(|tree| run.parent(done, tree, node).is_some());
    (0..run.node_count() as NodeId).filter(is_shared).map(|node| (Tree::Forward, node, 1.0)).collect()
}

fn describe_step(step: &StepSummary) -> String {
    let Some((new, parent)) = step.first_join else { return describe_blocked_step(step) };
    let meets = if step.joined > 1 { ", and meets the other tree there" } else { "" };
    format!(
        "The {} tree adds node {new} through node {parent}, rewires {}{meets}{}",
        step.tree,
        counted(step.rewired, "neighbour"),
        describe_improvement(step),
    )
}

pub struct BiRrtStar<S, C> {
    search: IncrementalSearch<S, C>,
    /// By tree.
    trees: [RewiredTree<S>; 2],
    turn: Tree,
    /// The nodes that are in both trees.
    shared: Vec<NodeId>,
    best_cost: f64,
}

impl<S: Space, C: CollisionChecker> BiRrtStar<S, C> {
    pub fn new(problem: Problem<S, C>) -> crate::error::Result<Self> {
        let connection = problem.connection;
        let search = IncrementalSearch::new(problem);
        let trees = Tree::BOTH.map(|tree| RewiredTree::new(&search, tree, connection));
        Ok(Self { search, trees, turn: Tree::Forward, shared: Vec::new(), best_cost: f64::INFINITY })
    }

    fn cost_through(&self, node: NodeId) -> f64 {
        self.search.trees[0].cost(node) + self.search.trees[1].cost(node)
    }

    /// A rewiring can make any meeting cheaper.
    fn review_meetings(&mut self, emit: &mut impl FnMut(Event)) {
        let totals = self.shared.iter().map(|&node| Neighbor::new(node, self.cost_through(node)));
        if let Some(best) = totals.min_by(Neighbor::order).filter(|best| best.distance < self.best_cost) {
            self.best_cost = best.distance;
            self.search.meeting = Some(best.node);
            emit(Event::Meet { node: best.node, cost: best.distance });
        }
    }

    /// Joins `new`, of the other tree, to `tree` as well, if a free edge gives a cheaper path than the best.
    fn connect(&mut self, tree: Tree, new: NodeId, emit: &mut impl FnMut(Event)) {
        let search = &mut self.search;
        let rewired = &mut self.trees[tree as usize];
        let to_beat = self.best_cost - search.tree(tree.other()).cost(new);
        if search.least_cost(tree, tree.root(), new) >= to_beat {
            return;
        }
        rewired.update_neighborhood(search);
        rewired.find_near(search, new, tree.to_parents());
        if rewired.near.is_empty() {
            let nearest = rewired.nearest(search.data.state(new));
            let edge = Neighbor::new(nearest.node, search.edge_cost(tree, nearest.node, new));
            rewired.near.extend((nearest.distance <= search.range).then_some(edge));
        }
        if let Some(parent) = rewired.cheapest_parent(search, new, to_beat, emit) {
            search.join(tree, new, parent, emit);
            rewired.index(search.data.state(new), new);
            self.shared.push(new);
            self.best_cost = self.cost_through(new);
        }
    }
}

impl<S: Space, C: CollisionChecker> StepPlanner for BiRrtStar<S, C> {
    fn step(&mut self, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        let tree = self.turn;
        self.turn = tree.other();
        let search = &mut self.search;
        let rewired = &mut self.trees[tree as usize];
        let target = search.draw()?;
        let nearest = rewired.nearest(search.data.state(target));
        rewired.update_neighborhood(search);
        search.begin_step(tree, nearest.node, emit);
        emit(Event::Draw { node: target });
        if let Some(new) = search.steer(tree, nearest, target, emit) {
            rewired.join_cheapest(search, new, nearest.node, emit);
            rewired.rewire(search, new, nearest.node, emit);
            self.review_meetings(emit);
            self.connect(tree.other(), new, emit);
        }
        self.search.check_budget()
    }

    delegate_to_search!();
}
