//! A recorded run. Nodes know the steps at which they joined and closed, so any past step is a
//! filter over one log, and memory is linear in the run's events.

pub mod analysis;
mod breakpoints;
mod lines;
mod narration;
pub mod pseudocode;
mod record;
mod sentence;
mod snapshot;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

pub use breakpoints::{Breakpoints, Hit};
pub use lines::{Act, Focus, Line, Offer};
pub use record::Recorder;
pub use snapshot::Snapshot;

pub use crate::planner::Status;

use crate::planner::{Neighborhood, Solution, Tree};
use crate::scene::Scene;
use crate::space::NodeId;

/// Step K is the K-th Expand with the Insert that may follow it. Step 0 is before the first.
pub type StepNumber = u32;

/// The end of a step, or the end of one of its lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Moment {
    pub step: StepNumber,
    /// A place in [`History::lines`].
    pub line: Option<usize>,
}

const NEVER: u32 = u32::MAX;

/// How the attempt to add a node to a tree came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Joined,
    Blocked,
    /// It had no open node among its k nearest.
    Stranded,
    Inserted,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Attempt {
    pub step: StepNumber,
    pub tree: Tree,
    pub node: NodeId,
    /// The node itself if it is stranded.
    pub parent: NodeId,
    pub outcome: Outcome,
}

impl Attempt {
    pub fn made_edge(&self) -> bool {
        matches!(self.outcome, Outcome::Joined | Outcome::Inserted)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// By tree.
    pub members: [u32; 2],
    pub closed: [u32; 2],
    pub blocked: u32,
    pub inserted: u32,
}

impl Counts {
    pub fn open(&self, tree: Tree) -> u32 {
        self.members[tree as usize] - self.closed[tree as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    pub tree: Tree,
    pub z: NodeId,
    pub radius: f64,
    first_attempt: u32,
    counts_before: Counts,
}

/// A node's place in one tree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Membership {
    pub cost: f64,
    /// The node itself if it is the root.
    pub parent: NodeId,
    pub joined: StepNumber,
    /// Later than every step if it never closes.
    pub closed: StepNumber,
    /// The length of the log once it had joined.
    attempts: u32,
}

impl Membership {
    const NONE: Self = Self { cost: 0.0, parent: 0, joined: NEVER, closed: NEVER, attempts: NEVER };
}

/// A meeting that was cheaper than all before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Meeting {
    pub step: StepNumber,
    pub node: NodeId,
    pub cost: f64,
    attempts: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Insertion {
    pub step: StepNumber,
    pub tree: Tree,
    pub node: NodeId,
    pub rejected: u64,
}

#[derive(Clone, Debug)]
pub struct History {
    pub scene: Arc<Scene>,
    pub neighborhood: Neighborhood,
    /// The states of the start, the goal and the first samples; then those of the inserted ones.
    batch: Arc<[f64]>,
    inserted: Vec<f64>,
    memberships: [Vec<Membership>; 2],
    pub attempts: Vec<Attempt>,
    steps: Vec<Step>,
    pub meetings: Vec<Meeting>,
    pub insertions: Vec<Insertion>,
    counts: Counts,
    /// The highest cost of any member.
    pub dearest: f64,
    /// `None` while the run goes on.
    pub solution: Option<Solution>,
}

impl History {
    pub fn last_step(&self) -> StepNumber {
        self.steps.len() as StepNumber
    }

    /// `None` for step 0.
    pub fn step(&self, number: StepNumber) -> Option<&Step> {
        self.steps.get(number.checked_sub(1)? as usize)
    }

    /// A step's place in the log.
    pub fn attempts_of(&self, number: StepNumber) -> Range<usize> {
        let first = |number| self.step(number).map(|step| step.first_attempt as usize);
        first(number).unwrap_or(0)..first(number + 1).unwrap_or(self.attempts.len())
    }

    /// The start, the goal and the samples drawn before the search.
    pub fn batch_size(&self) -> usize {
        self.batch.len() / self.scene.start.len()
    }

    pub fn node_count(&self) -> usize {
        self.memberships[0].len()
    }

    #[inline]
    pub fn state(&self, node: NodeId) -> &[f64] {
        let width = self.scene.start.len();
        let offset = node as usize * width;
        match offset.checked_sub(self.batch.len()) {
            None => &self.batch[offset..][..width],
            Some(offset) => &self.inserted[offset..][..width],
        }
    }

    /// The node's place in the tree, if it ever gets one.
    #[inline]
    pub fn membership(&self, tree: Tree, node: NodeId) -> Option<&Membership> {
        self.memberships[tree as usize].get(node as usize).filter(|membership| membership.joined != NEVER)
    }

    /// From a member back to its root.
    pub fn branch(&self, tree: Tree, member: NodeId) -> impl Iterator<Item = NodeId> {
        let parent = move |&node: &NodeId| Some(self.membership(tree, node)?.parent).filter(|&parent| parent != node);
        std::iter::successors(Some(member), parent)
    }

    /// From start to goal, through a node that is in both trees or is the goal.
    pub fn path_through(&self, node: NodeId) -> Vec<NodeId> {
        let mut nodes: Vec<NodeId> = self.branch(Tree::Forward, node).collect();
        nodes.reverse();
        nodes.extend(self.branch(Tree::Backward, node).skip(1));
        nodes
    }

    pub fn is_bidirectional(&self) -> bool {
        self.counts.members[Tree::Backward as usize] > 0
    }
}
