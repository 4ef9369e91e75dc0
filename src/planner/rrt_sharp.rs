//! RRT#, after Arslan and Tsiotras (2013).
//!
//! It draws the nodes that RRT* does, but keeps every edge between neighbours. After each step it passes savings on
//! through that graph, in the order of A*, until the goal's cost is the least that the graph allows.
//! An edge is tested only if it would be taken, and a node that can never be on a cheaper path gets none but its parent's.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::incremental::{
    GoalBias, IncrementalSearch, delegate_to_search, describe_blocked_step, describe_improvement,
};
use super::rewiring::{RewiredTree, mark_near, walk_join, walk_rewire};
use super::steering_lines::{begin_iteration, steer_to_draw};
use super::step_planner::StepPlanner;
use super::{
    Annotation, Event, GOAL, Listing, PlannerSpec, Problem, Reason, RecordedStep, START, Solution, StepSummary, Tree,
    Walk, rrt_star,
};
use crate::space::{Neighbor, NodeId, Space};
use crate::words::{counted, rounded};
use crate::world::CollisionChecker;

pub const SPEC: PlannerSpec = PlannerSpec {
    title: "RRT#",
    annotation: Some(Annotation::Nodes("promising", promising_nodes)),
    pseudocode: |_| vec![Listing { title: SPEC.title, lines: [&rrt_star::PSEUDOCODE[..10], &REPLAN].concat() }],
    walk,
    describe_step,
    describe_ending,
    ..rrt_star::SPEC
};

/// From line 11.
const REPLAN: [&str; 6] = [
    "  link x with X_near, if it can help; queue x",
    "  for each promising u queued, best first:",
    "   for y linked to u that u makes cheaper:",
    "    if the edge from u to y is free:",
    "     y’s parent ← u; queue y",
    "return the branch to the goal",
];

const TREE: Tree = Tree::Forward;
/// Each way counts, so this is over three gigabytes. A radius far too large would fill any memory.
const MAX_LINKS: usize = 200_000_000;

fn walk(walk: &mut Walk<'_>) {
    let Some(step) = begin_iteration(walk) else { return };
    if let Some(edge) = steer_to_draw(walk, &step) {
        walk_join(walk, &step, edge);
        walk_link(walk, &step, edge.node);
        // The log has only the nodes that left the queue and found a saving.
        while let Some(u) = walk.peek().map(|next| next.parent) {
            walk.marks.clear();
            walk.marks.name(u, "u");
            let cost = walk.cost(TREE, u);
            let key = rounded(cost + walk.run.space().least_cost(walk.run.state(u), walk.run.state(GOAL)));
            walk.line(12, format!("u = node {u} is the next with a saving to pass on; its cost + h is {key}."));
            while let Some(next) = walk.peek().filter(|next| next.parent == u) {
                walk_rewire(walk, 13, next.into());
            }
        }
        walk.marks.clear();
        walk.line(12, "No promising node has a saving left to pass on, so the graph holds no cheaper path.");
    }
    walk.ending(16, 16);
}

/// Line 11.
fn walk_link(walk: &mut Walk<'_>, step: &StepSummary, x: NodeId) {
    let run = walk.run;
    let least: f64 =
        [(START, x), (x, GOAL)].map(|(from, to)| run.space().least_cost(run.state(from), run.state(to))).iter().sum();
    if let Some(best) = run.earlier_best_cost().filter(|&best| least >= best) {
        let [least, best] = [least, best].map(rounded);
        return walk
            .line(11, format!("A path through x costs at least {least}, and the best is {best}, so x gets no links."));
    }
    let near = mark_near(walk, step, TREE, x, TREE.to_children());
    walk.line(11, format!("The graph keeps x's edges to {near}, for this step and every later one."));
}

/// The nodes whose cost, with the least cost to go, is below the best path's. Before there is one, all would be.
fn promising_nodes(run: &dyn RecordedStep) -> Vec<(Tree, NodeId, f64)> {
    let done = run.attempts().len();
    let Some(best) = run.cost(done, TREE, GOAL) else { return Vec::new() };
    let mut children = vec![Vec::new(); run.node_count()];
    for node in GOAL..run.node_count() as NodeId {
        if let Some(siblings) = run.parent(done, TREE, node).and_then(|parent| children.get_mut(parent as usize)) {
            siblings.push(node);
        }
    }
    // A node's parent is at least as promising as it is.
    let mut promising = Vec::new();
    let mut pending = vec![(START, 0.0)];
    while let Some((node, cost)) = pending.pop() {
        if cost + run.space().least_cost(run.state(node), run.state(GOAL)) < best {
            promising.push((TREE, node, 0.5));
            let through = |&child: &NodeId| (child, cost + run.space().distance(run.state(node), run.state(child)));
            pending.extend(children[node as usize].iter().map(through));
        }
    }
    promising
}

fn describe_step(step: &StepSummary) -> String {
    let Some((new, parent)) = step.first_join else { return describe_blocked_step(step) };
    format!(
        "Node {new} joins through node {parent}, and passing its savings on through the graph takes {}{}",
        counted(step.rewired, "rewiring"),
        describe_improvement(step),
    )
}

fn describe_ending(solution: &Solution) -> Option<String> {
    (solution.reason == Reason::RoadmapTooLarge).then(|| match solution.cost {
        Some(cost) => format!("The graph outgrew its limit; the best path by then costs {}.", rounded(cost)),
        None => "No path found: the graph outgrew its limit.".into(),
    })
}

#[derive(Clone)]
struct Vertex {
    /// The edges out of it that are not known to be blocked, each with its cost.
    successors: Vec<Neighbor>,
    /// Its cost when it last left the queue: the paper's g. Its cost in the tree is the paper's lmc.
    passed_on: f64,
}

const UNLINKED: Vertex = Vertex { successors: Vec::new(), passed_on: f64::INFINITY };

pub struct RrtSharp<S, C> {
    search: IncrementalSearch<S, C>,
    tree: RewiredTree<S>,
    goal_bias: GoalBias,
    /// By node.
    graph: Vec<Vertex>,
    links: usize,
    max_links: usize,
    /// By cost plus the least cost to go, and then by cost. A node may be in it more than once.
    queue: BinaryHeap<Reverse<(u64, u64, NodeId)>>,
}

impl<S: Space, C: CollisionChecker> RrtSharp<S, C> {
    pub fn new(problem: Problem<S, C>) -> crate::error::Result<Self> {
        let goal_bias = GoalBias::new(&problem.options);
        let connection = problem.connection;
        let search = IncrementalSearch::new(problem);
        Ok(Self {
            tree: RewiredTree::new(&search, TREE, connection),
            search,
            goal_bias,
            graph: vec![UNLINKED; 2],
            links: 0,
            max_links: MAX_LINKS,
            queue: BinaryHeap::new(),
        })
    }

    fn cost(&self, node: NodeId) -> f64 {
        self.search.tree(TREE).cost(node)
    }

    /// Adds the edges of `new`, which has just joined and left its possible parents in `near`.
    fn link(&mut self, new: NodeId, nearest: NodeId) {
        let Self { search, tree, graph, .. } = self;
        graph.resize(search.data.node_count(), UNLINKED);
        if tree.near.iter().all(|near| near.node != nearest) {
            tree.near.push(Neighbor::new(nearest, search.edge_cost(TREE, nearest, new)));
        }
        // An edge that would have made it cheaper has been found blocked.
        let members = search.tree(TREE);
        tree.near.retain(|near| members.cost(near.node) + near.distance >= members.cost(new));
        for near in &tree.near {
            graph[near.node as usize].successors.push(Neighbor { node: new, ..*near });
        }
        self.links += tree.near.len();
        if !search.space.is_symmetric() {
            tree.find_near(search, new, TREE.to_children());
            tree.near.retain(|near| near.node != new);
        }
        // Rewirings go by node number, whatever order the search found them in.
        tree.near.sort_unstable_by_key(|near| near.node);
        graph[new as usize].successors.clone_from(&tree.near);
        self.links += tree.near.len();
    }

    /// A node that is not promising is left out. Only a saving can make it so, and that queues it.
    fn enqueue(&mut self, node: NodeId) {
        let cost = self.cost(node);
        let key = cost + self.search.least_cost(TREE, node, GOAL);
        if key < self.cost(GOAL) {
            self.queue.push(Reverse((key.to_bits(), cost.to_bits(), node)));
        }
    }

    /// The paper's ReduceInconsistency.
    fn replan(&mut self, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        while let Some(Reverse((key, _, node))) = self.queue.pop()
            && f64::from_bits(key) < self.cost(GOAL)
        {
            if self.cost(node) < self.graph[node as usize].passed_on {
                self.pass_on(node, emit);
                self.search.termination.check()?;
            }
        }
        self.queue.clear();
        Ok(())
    }

    /// Offers a node's cost to its successors, and queues each that is cheaper than when it last did the same.
    fn pass_on(&mut self, parent: NodeId, emit: &mut impl FnMut(Event)) {
        let cost = self.cost(parent);
        self.graph[parent as usize].passed_on = cost;
        let mut successors = std::mem::take(&mut self.graph[parent as usize].successors);
        successors.retain(|&Neighbor { node, distance, .. }| {
            if cost + distance > self.cost(node) {
                return true;
            }
            if cost + distance < self.cost(node) {
                if !self.search.edge_is_free(TREE, parent, node, emit) {
                    return false;
                }
                let cost = self.search.trees[TREE as usize].attach(node, parent, distance);
                emit(Event::Rewire { tree: TREE, node, parent, cost });
            }
            if self.cost(node) < self.graph[node as usize].passed_on {
                self.enqueue(node);
            }
            true
        });
        self.graph[parent as usize].successors = successors;
    }
}

impl<S: Space, C: CollisionChecker> StepPlanner for RrtSharp<S, C> {
    fn step(&mut self, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        let cost_before = self.cost(GOAL);
        let Self { search, tree, goal_bias, .. } = self;
        let target = goal_bias.draw(search)?;
        let nearest = tree.nearest(search.data.state(target));
        tree.update_neighborhood(search);
        search.begin_step(TREE, nearest.node, emit);
        emit(Event::Draw { node: target });
        let mut replanned = Ok(());
        if let Some(new) = search.steer(TREE, nearest, target, emit) {
            tree.join_cheapest(search, new, nearest.node, emit);
            tree.index(search.data.state(new), new);
            if search.least_cost(TREE, START, new) + search.least_cost(TREE, new, GOAL) < cost_before {
                self.link(new, nearest.node);
                self.enqueue(new);
                replanned = self.replan(emit);
            }
        }
        if self.cost(GOAL) < cost_before {
            emit(Event::Improve { cost: self.cost(GOAL) });
        }
        replanned?;
        if self.links > self.max_links { Err(Reason::RoadmapTooLarge) } else { self.search.check_budget() }
    }

    delegate_to_search!();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planner::testing::{empty_scene, problem};

    #[test]
    fn a_graph_that_outgrows_its_limit_ends_the_run_and_keeps_its_path() {
        let mut scene = empty_scene(2);
        scene.options.planner = Some(crate::options::Algorithm::RrtSharp);
        // A path that is far from straight leaves every node a chance to be on a cheaper one.
        scene.obstacles = vec![crate::world::Shape::aligned_box(vec![0.5, 0.2], vec![0.5, 1.0])];
        let mut planner = RrtSharp::new(problem(&scene, scene.space(), scene.checker())).unwrap();
        planner.max_links = 10_000;
        assert_eq!(planner.run_to_end(), Reason::RoadmapTooLarge);
        assert!(planner.stats().expansions < 1000 && planner.path().is_some());
    }
}
