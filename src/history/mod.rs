//! A recorded run. Nodes know the steps at which they joined and closed, so any past step is a
//! filter over one log, and memory is linear in the run's events.

pub mod analysis;
pub mod audit;
mod batches;
mod breakpoints;
mod builder;
mod lines;
mod pace;
mod record;
mod repair;
pub mod replay;
mod revisions;
mod sentence;
mod snapshot;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

pub use breakpoints::{Breakpoints, Hit};
pub use lines::{Focus, Line};
pub use pace::{Pace, Tick, first_difference};
use record::Recorder;
pub use repair::SceneRecorder;
pub use snapshot::Snapshot;

pub use crate::planner::{Attempt, Outcome};
use crate::planner::{Neighborhood, Origin, PlannerSpec, RunningDigest, Solution, Tree};
use crate::scene::{Digest, Scene};
use crate::space::{AnySpace, NodeId};

/// Step K is the K-th Expand with the Insert that may follow it, or another planner's K-th iteration.
/// Step 0 is before the first.
pub type StepNumber = u32;

/// The end of a step, or the end of one of its lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Moment {
    pub step: StepNumber,
    /// An index into [`History::lines`].
    pub line: Option<usize>,
}

const NEVER: u32 = u32::MAX;

/// Only a marching tree has nodes that are not closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Unvisited,
    /// Joined in the current step, and so not yet a possible parent.
    Joined,
    Open,
    Closed,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// By tree.
    pub members: [u32; 2],
    pub closed: [u32; 2],
    pub blocked: u32,
    pub inserted: u32,
    /// Edges tested.
    pub checks: u64,
    pub links: u32,
    /// Rewirings and transfers.
    pub revisions: u32,
    /// Nodes that have left a tree, and edges that have been queued.
    pub cut: u32,
    queued: u32,
    nodes: u32,
}

impl Counts {
    pub fn open(&self, tree: Tree) -> u32 {
        self.members[tree as usize].saturating_sub(self.closed[tree as usize])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    /// An Expand, or another planner's iteration. Only this kind has a tree, a z and a radius.
    Expand,
    Batch,
    /// The first step of a repair, in which the scene changes.
    Change,
    Smooth {
        round: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    pub kind: StepKind,
    pub tree: Tree,
    pub z: NodeId,
    pub radius: f64,
    /// The draw that it steers towards.
    pub target: Option<NodeId>,
    first_attempt: u32,
    /// No node that joined before this index of the log is open when the step begins.
    oldest_open: u32,
    counts_before: Counts,
    /// The digest of the steps before this one.
    crc32_before: u32,
}

impl Step {
    /// The step that follows all that `history` holds.
    fn next_in(history: &History, kind: StepKind, tree: Tree, z: NodeId, radius: f64) -> Self {
        Self {
            kind,
            tree,
            z,
            radius,
            target: None,
            first_attempt: history.attempts.len() as u32,
            oldest_open: 0,
            counts_before: history.counts,
            crc32_before: history.digest.value().crc32,
        }
    }
}

/// A node's record in one tree. The history keeps it as it first was, and a snapshot gives it as it stands.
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

/// A meeting that was cheaper than all before it in the same trees. For RRT* it is a cheaper way to the goal.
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
    /// Where the rejected draws that were kept end, in the history's list of them.
    kept_until: usize,
}

/// A stretch of steps that share a neighbourhood.
#[derive(Clone, Copy, Debug)]
struct Epoch {
    first_step: StepNumber,
    neighborhood: Neighborhood,
}

#[derive(Clone, Debug)]
pub struct History {
    pub scene: Arc<Scene>,
    pub planner: &'static PlannerSpec,
    pub space: AnySpace,
    origins: Arc<[Origin]>,
    rejections: Vec<f64>,
    /// At least one, in order.
    epochs: Vec<Epoch>,
    pub batches: batches::Batches,
    /// The states of the start, the goal and the first samples; then those of the later nodes.
    batch: Arc<[f64]>,
    later: Vec<f64>,
    memberships: [Vec<Membership>; 2],
    revisions: revisions::Revisions,
    pub attempts: Vec<Attempt>,
    steps: Vec<Step>,
    pub meetings: Vec<Meeting>,
    pub insertions: Vec<Insertion>,
    counts: Counts,
    /// The highest cost of any member.
    pub max_cost: f64,
    /// The size of the batch, or the iterations allowed.
    pub samples: usize,
    /// A sentence for the user, if that count is more than was tried first.
    pub count_note: Option<String>,
    /// `None` while the run goes on.
    pub solution: Option<Solution>,
    digest: RunningDigest,
    /// Set if this is not the saved run that its scene came from.
    pub digest_warning: Option<String>,
    /// Set if it was read from a file, and not planned.
    pub replayed: Option<replay::Replayed>,
    /// Set if it is a later part of a run that goes through several scenes. The fields above are then of this part alone.
    pub repair: Option<Box<repair::Repair>>,
    /// Whether it is a part of such a run, and not the last.
    pub is_followed: bool,
}

impl History {
    /// Its scene with the sample count that it used, so that a variant of the run has the same samples.
    pub fn scene_as_run(&self) -> Scene {
        let mut scene = Scene::clone(&self.scene);
        if scene.replay.take().is_some() && self.planner.has_batch {
            scene.use_samples(&self.batch[2 * scene.start.len()..], self.neighborhood().radius());
        }
        if scene.may_raise_sample_count() {
            scene.options.samples = Some(self.samples.max(1));
        }
        // An anytime variant that finds no path would never end.
        if scene.options.is_anytime() && self.planner.has_wavefronts {
            scene.options.batches = Some(self.batches.later.len() + 1);
        }
        scene
    }

    /// What to tell someone who sees only a picture of the run: that its count was raised, or that it has no path.
    pub fn notes(&self) -> Vec<String> {
        let failure = self.solution.as_ref().filter(|solution| !solution.solved).map(Solution::sentence);
        let of_file = self.replayed.iter().flat_map(|replayed| &replayed.notes);
        self.digest_warning.iter().chain(&self.count_note).chain(of_file).cloned().chain(failure).collect()
    }

    pub fn last_step(&self) -> StepNumber {
        self.steps_before() + self.steps.len() as StepNumber
    }

    /// `None` for step 0, and for a step of another [part](Self::part).
    pub fn step(&self, number: StepNumber) -> Option<&Step> {
        self.steps.get(number.checked_sub(self.steps_before() + 1)? as usize)
    }

    /// A step's range of the log.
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
        let state_len = self.scene.start.len();
        let offset = node as usize * state_len;
        match offset.checked_sub(self.batch.len()) {
            None => &self.batch[offset..][..state_len],
            Some(offset) => &self.later[offset..][..state_len],
        }
    }

    /// The node's record as it first joined the tree, or the last such tree if there are several. `None` if it never does.
    #[inline]
    pub fn membership(&self, tree: Tree, node: NodeId) -> Option<&Membership> {
        self.memberships[tree as usize].get(node as usize).filter(|membership| membership.joined != NEVER)
    }

    /// `None` for a root, for a node that smoothing made, and for a node of a planner that has no batch.
    pub fn origin(&self, node: NodeId) -> Option<Origin> {
        let drawn = || self.origins.get(node as usize).copied().unwrap_or(Origin::Uniform);
        let is_drawn = (node as usize) < self.batch_size() || self.later_batch_of(node).is_some();
        let origin = if is_drawn { drawn() } else { Origin::Insert };
        (node > 1 && self.planner.has_batch && !self.is_from_smoothing(node)).then_some(origin)
    }

    /// The neighbourhood of the last step.
    pub fn neighborhood(&self) -> Neighborhood {
        self.end().neighborhood()
    }

    /// The Insert that ended a step, if one did.
    pub fn insertion(&self, step: StepNumber) -> Option<&Insertion> {
        let index = self.insertions.binary_search_by_key(&step, |insertion| insertion.step).ok()?;
        Some(&self.insertions[index])
    }

    /// Whether any node has lost the parent that it joined with.
    pub fn has_revisions(&self) -> bool {
        self.counts.revisions > 0 || self.counts.cut > 0 || self.repair.is_some()
    }

    /// The first few of the draws that a step's Insert turned down.
    pub fn rejections(&self, step: StepNumber) -> impl Iterator<Item = &[f64]> {
        let index = self.insertions.binary_search_by_key(&step, |insertion| insertion.step);
        let end = |count: usize| count.checked_sub(1).map_or(0, |index| self.insertions[index].kept_until);
        self.rejections[index.map_or(0..0, |index| end(index)..end(index + 1))].chunks(self.scene.start.len())
    }

    pub fn is_bidirectional(&self) -> bool {
        self.planner.has_two_trees
    }

    /// What a saved run of step `shown` carries. It covers the whole run, unless the clock has decided how much there is.
    pub fn digest(&self, shown: StepNumber) -> Digest {
        let whole_steps = match &self.solution {
            Some(solution) if !solution.reason.is_by_clock() => return self.digest.value(),
            Some(_) => self.last_step().saturating_sub(1),
            None => self.last_step(),
        };
        self.digest_after(shown.min(whole_steps))
    }

    fn digest_after(&self, steps: StepNumber) -> Digest {
        let next = steps.saturating_add(1);
        self.part(next)
            .step(next)
            .map_or_else(|| self.digest.value(), |next| Digest { steps, crc32: next.crc32_before })
    }

    /// The run as it ended, or as far as it has got.
    pub fn end(&self) -> Snapshot<'_> {
        self.after(StepNumber::MAX)
    }
}
