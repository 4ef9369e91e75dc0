//! Replanning that keeps the samples, and whatever of both trees still holds. `docs/replanning.md` has the rules.
//!
//! A repair keeps these invariants, in each tree:
//! - Every edge is free, and no member costs less than its parent and its edge do.
//! - No free edge from a node that a repair has closed saves a neighbour more than [`LEAST_SAVING`].
//!
//! So the search is Dijkstra's from both ends, and may stop once the two cheapest open nodes together cost as much as
//! the best meeting.

mod difference;
mod edge_cache;
mod event;
mod expand;
mod graph;
mod pseudocode;
mod replanner;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod tree;
mod update;
mod zone;

use std::sync::Arc;

pub use event::{Member, RepairEvent};
use graph::{Graph, Near};
pub use pseudocode::{RepairOp, listings};
pub use replanner::Replanner;
use tree::RepairTree;

use super::data::Counts;
use super::termination::TerminationCondition;
use super::{Neighborhood, NodePath, Planner, PlannerSpec, Reason, Shortcut, Solution, Tree};
use crate::error::Result;
use crate::options::{Options, Termination};
use crate::platform::clock::Instant;
use crate::platform::threads::CancelToken;
use crate::scene::Scene;
use crate::space::{Slot, Space};
use crate::words::{counted, rounded};
use crate::world::SceneChecker;

/// A member changes its parent only to save more than this fraction of the radius.
const LEAST_SAVING: f64 = 0.01;

#[derive(Clone, Copy)]
struct Meeting {
    slot: Slot,
    cost: f64,
}

/// The trees of a finished run, and the step machine that repairs them.
pub struct Repairer {
    scene: Arc<Scene>,
    spec: &'static PlannerSpec,
    checker: SceneChecker,
    graph: Graph,
    /// By tree. FMT*'s backward tree is its root alone, which stays open and is never expanded.
    trees: [RepairTree; 2],
    meeting: Option<Meeting>,
    least_saving: f64,
    last_expanded: Tree,
    cancel: CancelToken,
    termination: TerminationCondition,
    /// These three are of the latest change alone. There is no reason while its repair goes on.
    counts: Counts,
    seconds: f64,
    reason: Option<Reason>,
    /// The result of the run whose trees these were.
    first_solution: Solution,
    /// Buffers that neighbour searches reuse.
    z_near: Vec<Near>,
    x_near: Vec<Near>,
}

impl Repairer {
    /// Takes over the trees of `planner`, which has run on `scene` to its end.
    pub fn new(planner: &Planner, scene: Arc<Scene>, cancel: CancelToken) -> Result<Self> {
        let members = planner.repairable_trees().ok_or_else(|| Self::refusal(&scene))?;
        let checker = scene.checker();
        let mut graph = Graph::new(planner, &scene, &checker);
        let mut trees = Tree::BOTH.map(|side| RepairTree::new(side, graph.slot_count() as usize));
        for tree in &mut trees {
            tree.attach(graph.root(tree.side), None, 0.0);
        }
        let spec = scene.options.algorithm().spec();
        if !spec.has_two_trees {
            trees[Tree::Backward as usize].open(graph.root(Tree::Backward), super::GOAL);
        }
        for member in members {
            let tree = &mut trees[member.tree as usize];
            let [slot, parent] = [member.node, member.parent].map(|node| graph.slots()[node as usize]);
            if slot != parent {
                tree.attach(slot, Some(parent), member.cost);
                tree.edges.remember(parent, slot, true);
                if graph.neighborhood.k().is_some() {
                    graph.longest_edge = graph.longest_edge.max(graph.length(member.tree, parent, slot));
                }
            }
            if member.is_open {
                tree.open(slot, member.node);
            }
        }
        for tree in &mut trees {
            tree.reach = tree.next_cost();
        }
        let first_solution = planner.solution();
        let meeting = first_solution.cost.map(|cost| {
            let node = first_solution.meet.unwrap_or(super::GOAL);
            Meeting { slot: graph.slots()[node as usize], cost }
        });
        Ok(Self {
            spec,
            checker,
            least_saving: LEAST_SAVING * graph.typical_radius,
            graph,
            trees,
            meeting,
            last_expanded: Tree::Backward,
            termination: TerminationCondition::new(&scene.options, cancel.clone()),
            cancel,
            counts: Counts::default(),
            seconds: 0.0,
            reason: Some(first_solution.reason),
            first_solution,
            z_near: Vec::new(),
            x_near: Vec::new(),
            scene,
        })
    }

    fn refusal(scene: &Scene) -> crate::error::Error {
        scene.error("only a plain run of bfmt or fmt has trees that can be repaired")
    }

    pub fn set_cancel_token(&mut self, cancel: CancelToken) {
        self.cancel = cancel;
    }

    /// The first step of a repair: lines 1 to 4 of Repair. `checker` is that of `scene`, which must
    /// [have the graph](Scene::has_graph_of) of the scene before. A root in collision gives no path.
    pub fn begin(&mut self, scene: Arc<Scene>, checker: SceneChecker, emit: &mut impl FnMut(RepairEvent)) {
        let began = Instant::now();
        self.termination = TerminationCondition::new(&scene.options, self.cancel.clone());
        self.counts = Counts::default();
        self.checker = checker;
        self.last_expanded = Tree::Backward;
        let before = std::mem::replace(&mut self.scene, scene);
        self.update(&before, emit);
        self.meeting = self.best_meeting();
        emit(RepairEvent::Meeting(self.meeting()));
        self.decide_whether_to_stop(emit);
        self.seconds = began.elapsed().as_secs_f64();
    }

    pub fn has_ended(&self) -> bool {
        self.reason.is_some()
    }

    /// Runs up to so many Expands.
    pub fn run(&mut self, steps: usize, emit: &mut impl FnMut(RepairEvent)) {
        let began = Instant::now();
        for _ in 0..steps {
            let side = self.choose_tree();
            let Some(z) = self.trees[side as usize].next().filter(|_| !self.has_ended()) else { break };
            self.expand(side, z, emit);
            self.last_expanded = side;
            self.decide_whether_to_stop(emit);
        }
        self.seconds += began.elapsed().as_secs_f64();
    }

    /// Line 6: a tree catches up before either grows, and otherwise they take turns.
    fn choose_tree(&self) -> Tree {
        match self.trees.each_ref().map(RepairTree::is_behind) {
            _ if !self.spec.has_two_trees => Tree::Forward,
            [true, false] => Tree::Forward,
            [false, true] => Tree::Backward,
            _ => self.last_expanded.other(),
        }
    }

    /// Line 5.
    fn decide_whether_to_stop(&mut self, emit: &mut impl FnMut(RepairEvent)) {
        // With a local radius the first meeting may be a very dear one.
        let takes_first_path = self.scene.options.termination.unwrap_or_default() == Termination::FirstPath
            && !self.graph.space().has_local_radius();
        let is_settled = self.trees[0].next_cost() + self.trees[1].next_cost() >= self.meeting_cost();
        self.reason = match self.meeting {
            None if is_settled || !self.has_free_roots() => Some(Reason::WavefrontsEmpty),
            Some(_) if is_settled && !self.spec.has_two_trees => Some(Reason::GoalReached),
            Some(_) if is_settled => Some(Reason::BestPath),
            Some(_) if takes_first_path && self.spec.has_two_trees && !self.trees.iter().any(RepairTree::is_behind) => {
                Some(Reason::FirstPath)
            }
            _ => self.termination.check().err(),
        };
        // A saving may have yet to reach the meeting, and its path costs what its edges do.
        if self.has_ended()
            && let Some(meeting) = self.meeting
        {
            let cost = self.trees.iter().map(|tree| self.branch_cost(tree, meeting.slot)).sum();
            if cost != meeting.cost {
                self.meeting = Some(Meeting { cost, ..meeting });
                emit(RepairEvent::Meeting(self.meeting()));
            }
        }
    }

    /// Added from the root down, as the tree adds it.
    fn branch_cost(&self, tree: &RepairTree, member: Slot) -> f64 {
        let branch: Vec<Slot> = tree.branch(member).collect();
        branch.windows(2).rev().fold(0.0, |cost, edge| cost + self.graph.length(tree.side, edge[1], edge[0]))
    }

    fn has_free_roots(&self) -> bool {
        Tree::BOTH.iter().all(|&tree| self.graph.is_free.has(self.graph.root(tree)))
    }

    /// Infinite unless the node is in both trees.
    #[inline]
    fn cost_through(&self, slot: Slot) -> f64 {
        self.trees[0].cost(slot) + self.trees[1].cost(slot)
    }

    fn meeting_cost(&self) -> f64 {
        self.meeting.map_or(f64::INFINITY, |meeting| meeting.cost)
    }

    /// Line 4. The meeting from before wins a tie, and then the lower number.
    fn best_meeting(&self) -> Option<Meeting> {
        let at = |slot: Slot| Meeting { slot, cost: self.cost_through(slot) };
        let mut best = at(self.meeting.map_or(0, |meeting| meeting.slot));
        for &slot in self.graph.slots() {
            if self.cost_through(slot) < best.cost {
                best = at(slot);
            }
        }
        Some(best).filter(|best| best.cost.is_finite())
    }

    /// The best meeting's node and cost. FMT*'s is the goal.
    pub fn meeting(&self) -> Option<(u32, f64)> {
        self.meeting.map(|meeting| (self.graph.number(meeting.slot), meeting.cost))
    }

    pub fn scene(&self) -> &Arc<Scene> {
        &self.scene
    }

    /// The edges tested since the change.
    pub fn checks(&self) -> u64 {
        self.counts.checks
    }

    pub fn neighborhood(&self) -> Neighborhood {
        self.graph.neighborhood
    }

    /// By node: its state, and whether it is free.
    pub fn nodes(&self) -> impl Iterator<Item = (&[f64], bool)> {
        self.graph.slots().iter().map(|&slot| (self.graph.state(slot), self.graph.is_free.has(slot)))
    }

    /// By tree and then by node.
    pub fn members(&self) -> impl Iterator<Item = Member> {
        let graph = &self.graph;
        self.spec.trees().iter().map(|&side| &self.trees[side as usize]).flat_map(move |tree| {
            graph.slots().iter().filter(|&&slot| tree.contains(slot)).map(move |&slot| Member {
                tree: tree.side,
                node: graph.number(slot),
                parent: graph.number(tree.parent(slot).unwrap_or(slot)),
                cost: tree.cost(slot),
                is_open: tree.open.has(slot),
            })
        })
    }

    /// The result of the latest repair, which counts that repair's work alone.
    pub fn solution(&self) -> Solution {
        let graph = &self.graph;
        let branch = |tree: usize, slot| self.trees[tree].branch(slot).map(|slot| graph.number(slot));
        let nodes =
            self.meeting.map(|meeting| NodePath::join_branches(branch(0, meeting.slot), branch(1, meeting.slot)));
        let nodes = nodes.unwrap_or_default();
        let path: Vec<Vec<f64>> =
            nodes.iter().map(|&node| graph.state(graph.slots()[node as usize]).to_vec()).collect();
        let shortcut = (self.scene.options.shortcut == Some(true) && !path.is_empty()).then(|| {
            let termination = TerminationCondition::new(&Options::default(), self.cancel.clone());
            Shortcut::of(&path, &self.scene, &self.checker, &termination)
        });
        Solution {
            solved: self.meeting.is_some(),
            cost: self.meeting.map(|meeting| meeting.cost),
            path,
            nodes,
            meet: self.meeting().filter(|_| self.spec.has_two_trees).map(|(node, _)| node),
            expansions: self.counts.expansions,
            inserted: 0,
            blocked: self.counts.blocked,
            checks: self.counts.checks,
            state_checks: self.counts.state_checks,
            reason: self.reason.unwrap_or(Reason::TimeLimit),
            seconds: self.seconds,
            shortcut,
            advice: None,
            foreign_ending: self.ending(),
            ..self.first_solution.clone()
        }
    }

    /// `None` for the words that all planners share.
    fn ending(&self) -> Option<String> {
        let is_blocked = |tree: &Tree| !self.graph.is_free.has(self.graph.root(*tree));
        Some(match (self.meeting, Tree::BOTH.into_iter().find(is_blocked)) {
            _ if self.reason == Some(Reason::TimeLimit) => return None,
            (Some(_), _) if self.scene.start == self.scene.goal => "The robot is at the goal.".into(),
            (Some(meeting), _) => format!(
                "The repair took {} and {}, and the path costs {}.",
                counted(self.counts.expansions, "Expand"),
                counted(self.counts.checks, "edge check"),
                rounded(meeting.cost)
            ),
            (None, Some(Tree::Forward)) => "No path: the start is not free.".into(),
            (None, Some(Tree::Backward)) => "No path: the goal is not free.".into(),
            (None, None) => "No path found, by repair or by planning afresh. The trees are kept.".into(),
        })
    }
}

impl Solution {
    /// This result, which also took the work that `other` counts.
    pub(crate) fn with_work_of(mut self, other: &Self) -> Self {
        self.expansions += other.expansions;
        self.blocked += other.blocked;
        self.checks += other.checks;
        self.state_checks += other.state_checks;
        self.seconds += other.seconds;
        self
    }
}
