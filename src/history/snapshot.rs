//! A run as it stood at one moment. Making one takes constant time.

use super::{Attempt, Counts, History, Meeting, Membership, Step, StepNumber};
use crate::planner::{GOAL, Solution, Status, Tree};
use crate::space::NodeId;

#[derive(Clone, Copy)]
pub struct Snapshot<'a> {
    pub history: &'a History,
    pub step: StepNumber,
    /// How much of the log has happened.
    pub attempts: usize,
    /// How much of it has been checked for a meeting.
    pub(super) compared: usize,
    /// The last step whose Expand has updated its wavefront.
    pub(super) settled: StepNumber,
    /// Whether the whole of `step` has happened.
    pub is_whole: bool,
}

impl History {
    /// The run after `step`, or at its end if it has fewer.
    pub fn after(&self, step: StepNumber) -> Snapshot<'_> {
        let step = step.min(self.last_step());
        let attempts = self.attempts_of(step).end;
        Snapshot { history: self, step, attempts, compared: attempts, settled: step, is_whole: true }
    }
}

impl<'a> Snapshot<'a> {
    /// The step's Expand; `None` before the first.
    pub fn expand(&self) -> Option<&'a Step> {
        self.history.step(self.step)
    }

    /// What has been tried so far in this step.
    pub fn step_attempts(&self) -> &'a [Attempt] {
        &self.history.attempts[self.history.attempts_of(self.step).start..self.attempts]
    }

    /// The nodes that exist by now are `0..node_count()`.
    pub fn node_count(&self) -> usize {
        let exists = |insertion: &super::Insertion| self.membership(insertion.tree, insertion.node).is_some();
        self.history.batch_size() + self.history.insertions.partition_point(exists)
    }

    #[inline]
    pub fn membership(&self, tree: Tree, node: NodeId) -> Option<&'a Membership> {
        self.history.membership(tree, node).filter(|membership| membership.attempts as usize <= self.attempts)
    }

    #[inline]
    pub fn status(&self, tree: Tree, node: NodeId) -> Status {
        match self.membership(tree, node) {
            None => Status::Unvisited,
            Some(membership) if membership.joined > self.settled => Status::Joined,
            Some(membership) if membership.closed > self.settled => Status::Open,
            Some(_) => Status::Closed,
        }
    }

    /// The open nodes, by number.
    pub fn wavefront(&self, tree: Tree) -> impl Iterator<Item = NodeId> {
        (0..self.history.node_count() as NodeId).filter(move |&node| self.status(tree, node) == Status::Open)
    }

    /// The totals as of the last whole step.
    pub fn counts(&self) -> Counts {
        let next = self.step + StepNumber::from(self.is_whole);
        self.history.step(next).map_or(self.history.counts, |step| step.counts_before)
    }

    /// The cheapest meeting so far.
    pub fn meeting(&self) -> Option<&'a Meeting> {
        let meetings = &self.history.meetings;
        meetings[..meetings.partition_point(|meeting| meeting.attempts as usize <= self.compared)].last()
    }

    /// The cheapest path so far: a node on it, for [`History::path_through`], and its cost.
    pub fn best_path(&self) -> Option<(NodeId, f64)> {
        let reached_goal = || Some((GOAL, self.membership(Tree::Forward, GOAL)?.cost));
        self.meeting().map(|meeting| (meeting.node, meeting.cost)).or_else(reached_goal)
    }

    /// The result, if the run has ended by now.
    pub fn ending(&self) -> Option<&'a Solution> {
        self.history.solution.as_ref().filter(|_| self.is_whole && self.step == self.history.last_step())
    }
}
