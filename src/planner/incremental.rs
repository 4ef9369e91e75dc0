//! What the planners that draw as they go have in common. A step of theirs is one iteration.

use super::data::PlannerData;
use super::sample_source::SampleSource;
use super::search_tree::SearchTree;
use super::step_planner::NodePath;
use super::termination::TerminationCondition;
use super::{Event, GOAL, Problem, Reason, START, StepSummary, Tree};
use crate::options::Options;
use crate::options::limits::{GOAL_BIAS, RANGE};
use crate::space::{Neighbor, NodeId, Random, Samples, Space};
use crate::words::{grouped, rounded};
use crate::world::CollisionChecker;

/// The trees and the nodes of an incremental planner. Every state that it draws or steers to becomes a node.
pub struct IncrementalSearch<S, C> {
    /// Steps and neighbourhoods are measured in this, with no regard to cost regions.
    pub space: S,
    /// Edges are priced in this.
    costed_space: S,
    pub checker: C,
    pub termination: TerminationCondition,
    pub source: SampleSource,
    pub data: PlannerData,
    /// The longest step, as a distance.
    pub range: f64,
    /// By tree. The backward one is empty for a planner with one tree.
    pub trees: [SearchTree; 2],
    /// The node of both trees that the path goes through.
    pub meeting: Option<NodeId>,
    /// Room for one state.
    pub state: Vec<f64>,
}

impl<S: Space, C: CollisionChecker> IncrementalSearch<S, C> {
    pub fn new(problem: Problem<S, C>) -> Self {
        let Problem { space: costed_space, checker, start, goal, options, source, termination, .. } = problem;
        let space = costed_space.without_cost_field();
        let range = options.range.unwrap_or(RANGE.default) * space.extent();
        let backward = options.algorithm().spec().has_two_trees.then(|| SearchTree::rooted_at(GOAL));
        let data = PlannerData {
            states: [&start[..], &goal].concat(),
            state_len: space.state_len(),
            samples: options.sample_budget(),
            range: Some(range),
            ..PlannerData::default()
        };
        let trees = [SearchTree::rooted_at(START), backward.unwrap_or_default()];
        Self { space, costed_space, checker, termination, source, data, range, trees, meeting: None, state: start }
    }

    pub fn tree(&self, tree: Tree) -> &SearchTree {
        &self.trees[tree as usize]
    }

    /// A neighbour search that holds one tree's root.
    pub fn index_for(&self, tree: Tree) -> Samples<S> {
        let mut index = Samples::new(self.space.clone(), Vec::new());
        index.add(self.data.state(tree.root()), tree.root());
        index
    }

    /// The length of an edge, with no regard to cost regions.
    pub fn edge_length(&self, tree: Tree, parent: NodeId, child: NodeId) -> f64 {
        let (from, to) = tree.motion(parent, child);
        self.space.distance(self.data.state(from), self.data.state(to))
    }

    pub fn edge_cost(&self, tree: Tree, parent: NodeId, child: NodeId) -> f64 {
        let (from, to) = tree.motion(parent, child);
        self.costed_space.distance(self.data.state(from), self.data.state(to))
    }

    /// A lower bound on the cost of any branch from `ancestor` to `node`.
    pub fn least_cost(&self, tree: Tree, ancestor: NodeId, node: NodeId) -> f64 {
        let (from, to) = tree.motion(ancestor, node);
        self.costed_space.least_cost(self.data.state(from), self.data.state(to))
    }

    pub fn has_cost_field(&self) -> bool {
        self.costed_space.has_cost_field()
    }

    /// A new node from the sample source, which may not be free.
    pub fn draw(&mut self) -> Result<NodeId, Reason> {
        if !self.source.next(&self.space, &self.checker, &mut self.data.counts, &mut self.state) {
            return Err(Reason::SampleFileEnded);
        }
        Ok(self.data.add(&self.state))
    }

    /// Begins a step that works from `node`, a member of `tree`.
    pub fn begin_step(&mut self, tree: Tree, node: NodeId, emit: &mut impl FnMut(Event)) {
        self.data.counts.expansions += 1;
        emit(Event::Expand { tree, node, cost: self.tree(tree).cost(node), radius: self.range });
    }

    /// Ends the run if the trees have met, or the iterations or the time are spent.
    pub fn end_step(&self) -> Result<(), Reason> {
        if self.meeting.is_some() { Err(Reason::FirstPath) } else { self.check_budget() }
    }

    /// Ends the run if the iterations or the time are spent.
    pub fn check_budget(&self) -> Result<(), Reason> {
        if self.data.counts.expansions >= self.data.samples {
            return Err(Reason::IterationsSpent);
        }
        self.termination.report(|| format!("{} iterations", grouped(self.data.counts.expansions)));
        self.termination.check()
    }

    /// Goes from a tree's node towards `target`, no farther than the range. Returns where it ends, if the edge is free.
    /// `parent` holds the length of the edge that would reach `target`.
    pub fn steer(
        &mut self,
        tree: Tree,
        parent: Neighbor,
        target: NodeId,
        emit: &mut impl FnMut(Event),
    ) -> Option<NodeId> {
        let mut node = target;
        if parent.distance > self.range {
            let fraction = self.range / parent.distance;
            let ends = [parent.node, target].map(|node| self.data.state(node));
            go_part_way(&self.space, tree, ends, fraction, &mut self.state);
            node = self.data.add(&self.state);
        }
        self.edge_is_free(tree, parent.node, node, emit).then_some(node)
    }

    /// Tests an edge, and reports it if it is blocked.
    pub fn edge_is_free(&mut self, tree: Tree, parent: NodeId, node: NodeId, emit: &mut impl FnMut(Event)) -> bool {
        let (from, to) = tree.motion(parent, node);
        self.data.counts.checks += 1;
        let is_free = self.checker.motion_is_free(self.data.state(from), self.data.state(to));
        if !is_free {
            self.data.counts.blocked += 1;
            emit(Event::Blocked { tree, node, parent });
        }
        is_free
    }

    /// Adds `node` to `tree`. If it is in the other tree too, the trees have met.
    pub fn join(&mut self, tree: Tree, node: NodeId, parent: NodeId, emit: &mut impl FnMut(Event)) {
        let length = self.edge_cost(tree, parent, node);
        let cost = self.trees[tree as usize].attach(node, parent, length);
        emit(Event::Join { tree, node, parent, cost });
        if self.tree(tree.other()).contains(node) {
            self.meeting = Some(node);
            emit(Event::Meet { node, cost: self.trees[0].cost(node) + self.trees[1].cost(node) });
        }
    }

    pub fn path(&self) -> Option<NodePath> {
        let [forward, backward] = &self.trees;
        let node = self.meeting.unwrap_or(GOAL);
        forward.contains(node).then(|| NodePath {
            nodes: NodePath::join_branches(forward.branch(node), backward.branch(node)),
            cost: forward.cost(node) + self.meeting.map_or(0.0, |node| backward.cost(node)),
            meet: self.meeting,
        })
    }

    #[cfg(test)]
    pub fn members(&self) -> super::testing::Members {
        let mut members = super::testing::Members::new();
        for (index, tree) in self.trees.iter().enumerate() {
            for node in (0..self.data.node_count() as NodeId).filter(|&node| tree.contains(node)) {
                members.insert((index, node), (tree.parent(node).unwrap_or(node), tree.cost(node), false));
            }
        }
        members
    }
}

/// Fills `state` with the one at `fraction` of the way along a tree's edge, from its parent's end.
pub fn go_part_way(space: &impl Space, tree: Tree, [near, far]: [&[f64]; 2], fraction: f64, state: &mut [f64]) {
    if tree == Tree::Forward || space.is_symmetric() {
        space.interpolate(near, far, fraction, state);
    } else {
        space.interpolate(far, near, 1.0 - fraction, state);
    }
}

/// Makes some draws the goal, until the forward tree has it.
pub struct GoalBias {
    share: f64,
    random: Random,
}

impl GoalBias {
    pub fn new(options: &Options) -> Self {
        Self { share: options.goal_bias.unwrap_or(GOAL_BIAS.default), random: Random::new(!options.seed.unwrap_or(0)) }
    }

    pub fn draw(
        &mut self,
        search: &mut IncrementalSearch<impl Space, impl CollisionChecker>,
    ) -> Result<NodeId, Reason> {
        let aims_at_goal = !search.tree(Tree::Forward).contains(GOAL) && self.random.unit() < self.share;
        if aims_at_goal { Ok(GOAL) } else { search.draw() }
    }
}

/// The words for what a step steers towards.
pub fn target_name(step: &StepSummary) -> &'static str {
    if step.target == Some(GOAL) { "the goal" } else { "a draw" }
}

/// The end of a step's sentence, if it has found a better path.
pub fn describe_improvement(step: &StepSummary) -> String {
    step.improvement.map(|(_, cost)| format!("; the path now costs {}", rounded(cost))).unwrap_or_default()
}

/// The sentence for a step whose first edge is blocked.
pub fn describe_blocked_step(step: &StepSummary) -> String {
    format!("The {} tree steers from node {} towards {}, and is blocked", step.tree, step.z, target_name(step))
}

/// The methods of [`StepPlanner`](super::step_planner::StepPlanner) that a field `search` answers.
macro_rules! delegate_to_search {
    () => {
        fn data(&self) -> &crate::planner::data::PlannerData {
            &self.search.data
        }

        fn path(&self) -> Option<crate::planner::NodePath> {
            self.search.path()
        }

        #[cfg(test)]
        fn members(&self) -> crate::planner::testing::Members {
            self.search.members()
        }
    };
}
pub(super) use delegate_to_search;
