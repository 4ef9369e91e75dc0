//! Builds a history from events alone, and checks each, so that no order of them can make one that is unsound.

mod batches;

use std::sync::Arc;

use super::revisions::Revision;
use super::{Attempt, Counts, Epoch, History, Insertion, Meeting, Membership, NEVER, Outcome, Step, StepKind};
use crate::planner::{Event, GOAL, Neighborhood, Origin, PlannerSpec, Solution, Tree};
use crate::scene::Scene;
use crate::space::NodeId;
use crate::words::grouped;

/// A gigabyte of log. A radius far too large can make events by the billion.
const MAX_ATTEMPTS: usize = 64_000_000;
/// Rejected draws are kept for the picture until they take 32 MB.
const MAX_REJECTION_NUMBERS: usize = 4_000_000;

/// An error says why an event cannot follow the ones before. The history is then as it was before that event.
type Checked = Result<(), String>;

fn require(holds: bool, fault: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(fault()) }
}

/// What is known of a run before its first step.
pub struct RunStart<'a> {
    pub scene: Arc<Scene>,
    pub planner: &'static PlannerSpec,
    /// The states of the samples that are drawn before the search, which are nodes 2 and up, laid end to end.
    pub samples: &'a [f64],
    /// By node. Empty if all were plain uniform draws.
    pub origins: &'a [Origin],
    /// For a planner with no radius, its range.
    pub neighborhood: Neighborhood,
    /// The size of the batch, or the iterations allowed.
    pub sample_count: usize,
}

pub struct HistoryBuilder {
    history: History,
    has_ended: bool,
    /// Those of the path that is being given.
    waypoints: Vec<NodeId>,
}

impl HistoryBuilder {
    pub fn new(start: RunStart<'_>) -> Self {
        let scene = start.scene;
        let batch: Arc<[f64]> = scene.start.iter().chain(&scene.goal).chain(start.samples).copied().collect();
        let nodes = batch.len() / scene.start.len();
        let history = History {
            planner: start.planner,
            space: scene.space(),
            origins: start.origins.into(),
            rejections: Vec::new(),
            epochs: Vec::new(),
            batches: Default::default(),
            batch,
            later: Vec::new(),
            memberships: Tree::BOTH.map(|_| vec![Membership::NONE; nodes]),
            revisions: Default::default(),
            attempts: Vec::new(),
            steps: Vec::new(),
            meetings: Vec::new(),
            insertions: Vec::new(),
            counts: Counts { nodes: nodes as u32, ..Counts::default() },
            max_cost: 0.0,
            solution: None,
            samples: start.sample_count,
            count_note: None,
            digest: Default::default(),
            digest_warning: None,
            replayed: None,
            repair: None,
            is_followed: false,
            scene,
        };
        let mut builder = Self { history, has_ended: false, waypoints: Vec::new() };
        builder.begin_epoch(start.neighborhood);
        for &tree in builder.history.planner.trees() {
            builder.add_member(tree, tree.root(), tree.root(), 0.0);
        }
        builder
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    /// For what is said of the run, as against what happened in it.
    pub(super) fn history_mut(&mut self) -> &mut History {
        &mut self.history
    }

    pub fn into_history(self) -> History {
        self.history
    }

    /// The steps from the next one on have this neighbourhood.
    pub fn begin_epoch(&mut self, neighborhood: Neighborhood) {
        let first_step = self.history.last_step() + 1;
        self.history.epochs.push(Epoch { first_step, neighborhood });
    }

    /// Makes `state` a node, with the next number. It must come before any event that names the node.
    pub fn add_node(&mut self, state: &[f64]) -> Checked {
        let history = &mut self.history;
        let state_len = history.scene.start.len();
        require(state.len() == state_len, || format!("a state has {} numbers, not {state_len}", state.len()))?;
        require(state.iter().all(|value| value.is_finite()), || "a state is not finite".into())?;
        history.later.extend_from_slice(state);
        for tree in &mut history.memberships {
            tree.push(Membership::NONE);
        }
        Ok(())
    }

    pub fn push(&mut self, event: Event) -> Checked {
        self.check(event)?;
        self.apply(event);
        self.history.digest.add(event);
        Ok(())
    }

    /// Ends a step. `checks` counts the edges tested in the whole run, and `rejected` holds the states, laid end to
    /// end, of the first few draws that the latest Insert turned down.
    pub fn end_step(&mut self, checks: u64, rejected: &[f64]) {
        let history = &mut self.history;
        history.counts.checks = checks;
        history.counts.nodes = history.node_count() as u32;
        let step = history.last_step();
        if let Some(insertion) = history.insertions.last_mut()
            && insertion.step == step
            && history.rejections.len() < MAX_REJECTION_NUMBERS
        {
            history.rejections.extend_from_slice(rejected);
            insertion.kept_until = history.rejections.len();
        }
    }

    pub fn finish(&mut self, solution: Solution) {
        self.has_ended = true;
        self.history.solution = Some(solution);
    }

    fn check(&self, event: Event) -> Checked {
        let history = &self.history;
        require(!self.has_ended, || "an event follows the end of the run".into())?;
        require(history.attempts.len() <= MAX_ATTEMPTS, || {
            let limit = grouped(MAX_ATTEMPTS);
            format!("the run has over {limit} events, too many to record; use a smaller radius, or `bfmt plan`")
        })?;
        let step = history.last_step();
        match event {
            Event::Expand { tree, node, radius, .. } => {
                self.check_node(node)?;
                require(radius >= 0.0, || format!("the radius is {radius}"))?;
                if history.planner.has_wavefronts {
                    let is_open = history.membership(tree, node).is_some_and(|member| member.closed == NEVER);
                    require(is_open, || format!("node {node} is expanded, but is not open in the {tree} tree"))?;
                }
                Ok(())
            }
            // A start that is the goal is joined before any step.
            Event::Join { tree, node, parent, cost } if step > 0 || node == GOAL => {
                self.check_join(tree, node, parent, cost)
            }
            Event::Meet { node, cost } => {
                self.check_member(Tree::Forward, node)?;
                self.check_member(Tree::Backward, node)?;
                check_cost(cost)
            }
            Event::End { .. } => Ok(()),
            Event::Batch { .. } => self.check_batch_event(event),
            _ if step == 0 => Err("an event comes before the first step".into()),
            Event::Join { tree, node, parent, cost } | Event::Insert { tree, node, parent, cost, .. } => {
                self.check_join(tree, node, parent, cost)
            }
            Event::Blocked { node, parent: other, .. } | Event::Link { node, other } => {
                self.check_node(node)?;
                self.check_node(other)
            }
            Event::Stranded { node, .. } | Event::Draw { node } => self.check_node(node),
            Event::Rewire { tree, node, parent, cost } => {
                self.check_member(tree, node)?;
                self.check_edge(tree, node, parent, cost)
            }
            Event::Transfer { tree, node, parent, cost } => {
                self.check_member(tree.other(), node)?;
                require(node != tree.other().root(), || "a root leaves its tree".into())?;
                self.check_join(tree, node, parent, cost)
            }
            Event::Improve { cost } => {
                self.check_member(Tree::Forward, GOAL)?;
                check_cost(cost)
            }
            _ => self.check_batch_event(event),
        }
    }

    fn check_node(&self, node: NodeId) -> Checked {
        require((node as usize) < self.history.node_count(), || format!("node {node} has no state"))
    }

    fn check_member(&self, tree: Tree, node: NodeId) -> Checked {
        require(self.history.end().contains(tree, node), || format!("node {node} is not in the {tree} tree"))
    }

    fn check_join(&self, tree: Tree, node: NodeId, parent: NodeId, cost: f64) -> Checked {
        self.check_node(node)?;
        require(!self.history.end().contains(tree, node), || format!("node {node} joins the {tree} tree twice"))?;
        self.check_edge(tree, node, parent, cost)
    }

    fn check_edge(&self, tree: Tree, node: NodeId, parent: NodeId, cost: f64) -> Checked {
        self.check_member(tree, parent)?;
        check_cost(cost)?;
        // Only a node that has been in the tree can have children there, and so close a cycle.
        if self.history.membership(tree, node).is_some() {
            let has_cycle = self.history.end().branch(tree, parent).any(|ancestor| ancestor == node);
            require(!has_cycle, || format!("node {node} would be its own ancestor in the {tree} tree"))?;
        }
        Ok(())
    }

    fn apply(&mut self, event: Event) {
        match event {
            Event::Expand { tree, node, radius, .. } => self.begin_step(StepKind::Expand, tree, node, radius),
            Event::Join { tree, node, parent, cost } => {
                self.log(tree, node, parent, Outcome::Joined);
                self.add_member(tree, node, parent, cost);
            }
            Event::Blocked { tree, node, parent } => {
                self.log(tree, node, parent, Outcome::Blocked);
                self.history.counts.blocked += 1;
            }
            Event::Stranded { tree, node } => self.log(tree, node, node, Outcome::Stranded),
            Event::Meet { node, cost } => self.add_meeting(node, cost),
            Event::Improve { cost } => self.add_meeting(GOAL, cost),
            Event::Insert { tree, node, parent, cost, rejected } => {
                self.log(tree, node, parent, Outcome::Inserted);
                self.add_member(tree, node, parent, cost);
                let history = &mut self.history;
                let kept_until = history.rejections.len();
                history.insertions.push(Insertion { step: history.last_step(), tree, node, rejected, kept_until });
                history.counts.inserted += 1;
            }
            Event::Draw { node } => {
                if let Some(step) = self.history.steps.last_mut() {
                    step.target = Some(node);
                }
            }
            Event::Link { node, other } => {
                self.log(Tree::Forward, other, node, Outcome::Linked);
                self.history.counts.links += 1;
            }
            Event::Rewire { tree, node, parent, .. } => {
                self.log(tree, node, parent, Outcome::Rewired);
                self.revise(tree, node, Some(parent));
                self.history.counts.revisions += 1;
            }
            Event::Transfer { tree, node, parent, cost } => {
                self.log(tree, node, parent, Outcome::Transferred);
                self.remove_member(tree.other(), node);
                self.add_member(tree, node, parent, cost);
                self.history.counts.revisions += 1;
            }
            Event::End { .. } => self.has_ended = true,
            _ => self.apply_batch_event(event),
        }
    }

    fn begin_step(&mut self, kind: StepKind, tree: Tree, z: NodeId, radius: f64) {
        let history = &mut self.history;
        let oldest_before = history.steps.last().map_or(0, |last| last.oldest_open);
        let is_not_open = |attempt: &&Attempt| {
            !attempt.made_edge() || history.memberships[attempt.tree as usize][attempt.node as usize].closed != NEVER
        };
        let passed = history.attempts[oldest_before as usize..].iter().take_while(is_not_open).count();
        let step = Step::next_in(history, kind, tree, z, radius);
        history.steps.push(Step { oldest_open: oldest_before + passed as u32, ..step });
        if history.planner.has_wavefronts && kind == StepKind::Expand {
            history.memberships[tree as usize][z as usize].closed = history.last_step();
            history.counts.closed[tree as usize] += 1;
        }
    }

    fn log(&mut self, tree: Tree, node: NodeId, parent: NodeId, outcome: Outcome) {
        let step = self.history.last_step();
        self.history.attempts.push(Attempt { step, tree, node, parent, outcome });
    }

    fn add_meeting(&mut self, node: NodeId, cost: f64) {
        let history = &mut self.history;
        history.meetings.push(Meeting {
            step: history.last_step(),
            node,
            cost,
            attempts: history.attempts.len() as u32,
        });
    }

    fn revise(&mut self, tree: Tree, node: NodeId, parent: Option<NodeId>) {
        let attempts = self.history.attempts.len() as u32;
        self.history.revisions.add(tree, node, Revision { attempts, parent });
    }

    fn add_member(&mut self, tree: Tree, node: NodeId, parent: NodeId, cost: f64) {
        if self.history.membership(tree, node).is_some() {
            self.revise(tree, node, Some(parent));
        } else {
            let joined = self.history.last_step();
            let attempts = self.history.attempts.len() as u32;
            self.history.memberships[tree as usize][node as usize] =
                Membership { cost, parent, joined, closed: NEVER, attempts };
        }
        self.history.counts.members[tree as usize] += 1;
        self.history.max_cost = self.history.max_cost.max(cost);
    }

    fn remove_member(&mut self, tree: Tree, node: NodeId) {
        self.revise(tree, node, None);
        self.history.counts.members[tree as usize] -= 1;
    }
}

fn check_cost(cost: f64) -> Checked {
    require(cost.is_finite() && cost >= 0.0, || format!("a cost is {cost}"))
}

#[cfg(test)]
mod tests;
