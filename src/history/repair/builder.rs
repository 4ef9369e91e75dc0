//! Builds the part of a run that is one repair, from the trees that it starts with and from its events.

use std::sync::Arc;

use super::{Logged, Repair, Version};
use crate::history::builder::{HistoryBuilder, RunStart};
use crate::history::{Attempt, History, Meeting, Membership, NEVER, Outcome, Step, StepKind, StepNumber};
use crate::planner::repair::{Member, RepairEvent, Repairer};
use crate::planner::{Event, START, Tree};
use crate::scene::Scene;
use crate::space::NodeId;

/// The trees as a part finds them.
pub struct Inherited {
    members: Vec<Member>,
    meeting: Option<(NodeId, f64)>,
}

impl Inherited {
    pub fn of(repairer: &Repairer) -> Self {
        Self { members: repairer.members().collect(), meeting: repairer.meeting() }
    }
}

/// Why a part begins.
#[derive(Clone, Copy)]
pub enum Cause {
    /// With its time, if the robot is driving.
    Change(Option<f64>),
    /// The repair before it found no path.
    FreshRun,
}

impl History {
    /// The part that follows this one, with its first step begun. `repairer` has the new scene and its nodes.
    pub(super) fn next_part(
        mut self,
        run_scene: &Arc<Scene>,
        repairer: &Repairer,
        inherited: &Inherited,
        cause: Cause,
    ) -> Self {
        let samples: Vec<f64> = repairer.nodes().skip(2).flat_map(|(state, _)| state).copied().collect();
        let is_afresh = matches!(cause, Cause::FreshRun);
        let mut part = HistoryBuilder::new(RunStart {
            scene: repairer.scene().clone(),
            planner: self.planner,
            samples: &samples,
            origins: if is_afresh { &[] } else { &self.origins },
            neighborhood: repairer.neighborhood(),
            sample_count: self.samples,
        })
        .into_history();
        part.counts.members = [0; 2];
        part.counts.checks = self.counts.checks;
        part.counts.blocked = self.counts.blocked;
        part.counts.inserted = self.counts.inserted;
        part.digest = self.digest.clone();
        part.count_note = self.count_note.clone();

        let before = self.repair.as_deref();
        let seconds = match cause {
            Cause::Change(seconds) => seconds,
            Cause::FreshRun => before.and_then(|before| before.seconds),
        };
        let mut trail = before.map(|before| before.trail.clone()).unwrap_or_default();
        trail.extend(seconds.iter().flat_map(|_| &self.scene.start));
        let mut repair = Repair {
            number: before.map_or(0, |before| before.number) + usize::from(!is_afresh),
            seconds,
            is_afresh,
            trail,
            steps_before: self.last_step(),
            checks_before: before.filter(|_| is_afresh).map_or(self.counts.checks, |before| before.checks_before),
            run_scene: run_scene.clone(),
            earlier: Vec::new(),
            size: before.map_or(self.own_size(), |before| before.size) + part.own_size(),
            is_free: repairer.nodes().map(|(_, is_free)| is_free).collect(),
            events: Vec::new(),
            first_events: Vec::new(),
            versions: Default::default(),
            meetings: Vec::new(),
            fresh_checks: before.filter(|_| is_afresh).map(|before| before.fresh_checks.clone()).unwrap_or_default(),
            repairer: Default::default(),
        };
        repair.earlier = self.repair.as_mut().map(|before| std::mem::take(&mut before.earlier)).unwrap_or_default();
        self.is_followed = true;
        repair.earlier.push(Arc::new(self));

        let mut builder = PartBuilder { part: &mut part, repair: &mut repair };
        builder.inherit(inherited);
        builder.begin_step(StepKind::Change, Tree::Forward, START, 0.0);
        part.repair = Some(Box::new(repair));
        part
    }

    /// Adds a step's events to this repair. `checks` counts the edges tested since its change.
    pub(super) fn add_repair_events(&mut self, events: &[RepairEvent], checks: u64) {
        let Some(mut repair) = self.repair.take() else { return };
        let mut builder = PartBuilder { part: self, repair: &mut repair };
        for &event in events {
            builder.apply(event);
        }
        self.counts.checks = repair.checks_before + checks;
        self.repair = Some(repair);
    }
}

/// A part, and its repair while that is taken out of it.
struct PartBuilder<'a> {
    part: &'a mut History,
    repair: &'a mut Repair,
}

impl PartBuilder<'_> {
    fn step(&self) -> StepNumber {
        self.repair.steps_before + self.part.steps.len() as StepNumber
    }

    /// Their edges come first in the log, before any step.
    fn inherit(&mut self, inherited: &Inherited) {
        let step = self.step();
        for &Member { tree, node, parent, cost, is_open } in &inherited.members {
            let attempts = if node == parent { 0 } else { self.log(tree, node, parent, Outcome::Joined) };
            let closed = if is_open { NEVER } else { step };
            self.part.memberships[tree as usize][node as usize] =
                Membership { cost, parent, joined: step, closed, attempts };
            self.part.counts.members[tree as usize] += 1;
            self.part.counts.closed[tree as usize] += u32::from(!is_open);
            self.part.max_cost = self.part.max_cost.max(cost);
        }
        let meeting = inherited.meeting.map(|(node, cost)| Meeting { step, node, cost, attempts: 0 });
        self.repair.meetings.push((0, meeting));
    }

    fn begin_step(&mut self, kind: StepKind, tree: Tree, z: NodeId, radius: f64) {
        let part = &mut *self.part;
        let step = Step::next_in(part, kind, tree, z, radius);
        part.steps.push(step);
        part.digest.add(Event::Expand { tree, node: z, cost: 0.0, radius });
        self.repair.first_events.push(self.repair.events.len() as u32);
    }

    /// Returns the length of the log.
    fn log(&mut self, tree: Tree, node: NodeId, parent: NodeId, outcome: Outcome) -> u32 {
        self.part.attempts.push(Attempt { step: self.step(), tree, node, parent, outcome });
        self.part.attempts.len() as u32
    }

    fn apply(&mut self, event: RepairEvent) {
        let step = self.step();
        match event {
            RepairEvent::Cover { .. } | RepairEvent::Revive { .. } | RepairEvent::Retest { is_free: true, .. } => {}
            RepairEvent::Retest { tree, node, parent, .. } | RepairEvent::Blocked { tree, node, parent } => {
                self.log(tree, node, parent, Outcome::Blocked);
                self.part.counts.blocked += 1;
            }
            RepairEvent::Cut { tree, node } => self.revise(tree, node, |_| Membership::NONE),
            RepairEvent::Reopen { tree, node } => self.revise(tree, node, |old| Membership { closed: NEVER, ..old }),
            RepairEvent::Close { tree, node } => self.revise(tree, node, |old| Membership { closed: step, ..old }),
            RepairEvent::Expand { tree, node, radius } => self.begin_step(StepKind::Expand, tree, node, radius),
            RepairEvent::Attach { tree, node, parent, cost, .. } => {
                let is_member = self.part.membership(tree, node).is_some();
                let attempts = self.log(tree, node, parent, if is_member { Outcome::Rewired } else { Outcome::Joined });
                self.revise(tree, node, |old| Membership {
                    cost,
                    parent,
                    joined: old.joined.min(step),
                    closed: NEVER,
                    attempts,
                });
                self.part.max_cost = self.part.max_cost.max(cost);
                self.part.digest.add(Event::Join { tree, node, parent, cost });
            }
            RepairEvent::Meeting(meeting) => {
                let attempts = self.part.attempts.len() as u32;
                let meeting = meeting.map(|(node, cost)| Meeting { step, node, cost, attempts });
                self.part.meetings.extend(meeting);
                self.repair.meetings.push((self.repair.events.len() as u32 + 1, meeting));
                if let Some(Meeting { node, cost, .. }) = meeting {
                    self.part.digest.add(Event::Meet { node, cost });
                }
            }
        }
        self.repair.events.push(Logged { event, attempts: self.part.attempts.len() as u32 });
    }

    /// The part's own record of a node is always the latest.
    fn revise(&mut self, tree: Tree, node: NodeId, change: impl FnOnce(Membership) -> Membership) {
        let latest = &mut self.part.memberships[tree as usize][node as usize];
        let (old, new) = (*latest, change(*latest));
        *latest = new;
        let versions = self.repair.versions[tree as usize].entry(node);
        let versions = versions.or_insert_with(|| vec![Version { events: 0, membership: old }]);
        versions.push(Version { events: self.repair.events.len() as u32 + 1, membership: new });
        let counts = &mut self.part.counts;
        counts.members[tree as usize] += u32::from(new.joined != NEVER);
        counts.members[tree as usize] -= u32::from(old.joined != NEVER);
        counts.closed[tree as usize] += u32::from(new.closed != NEVER);
        counts.closed[tree as usize] -= u32::from(old.closed != NEVER);
    }
}
