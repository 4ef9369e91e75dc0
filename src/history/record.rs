//! Runs a planner and writes down its events.

use std::sync::Arc;

use super::{Attempt, Counts, History, Insertion, Meeting, Membership, NEVER, Outcome, Step};
use crate::error::Result;
use crate::planner::{Cancel, Event, Planner, Tree};
use crate::scene::{Algorithm, Scene};
use crate::space::NodeId;
use crate::words::grouped;

/// A gigabyte of log. A radius far too large can make events by the billion.
const MAX_ATTEMPTS: usize = 64_000_000;

pub struct Recorder {
    planner: Planner,
    history: History,
}

impl Recorder {
    pub fn new(scene: Arc<Scene>, cancel: Cancel) -> Result<Self> {
        let planner = Planner::cancellable(&scene, cancel)?;
        let nodes = planner.states().len() / scene.start.len();
        let mut history = History {
            neighborhood: planner.neighborhood(),
            batch: planner.states().into(),
            inserted: Vec::new(),
            memberships: Tree::BOTH.map(|_| vec![Membership::NONE; nodes]),
            attempts: Vec::new(),
            steps: Vec::new(),
            meetings: Vec::new(),
            insertions: Vec::new(),
            counts: Counts::default(),
            dearest: 0.0,
            solution: None,
            scene,
        };
        history.add_member(Tree::Forward, Tree::Forward.root(), Tree::Forward.root(), 0.0);
        if history.scene.options.planner.unwrap_or_default() == Algorithm::Bfmt {
            history.add_member(Tree::Backward, Tree::Backward.root(), Tree::Backward.root(), 0.0);
        }
        Ok(Self { planner, history })
    }

    /// Records one more step. Returns whether there is another.
    pub fn step(&mut self) -> Result<bool> {
        let history = &mut self.history;
        let goes_on = self.planner.step(|event| history.observe(event));
        history.inserted.extend_from_slice(&self.planner.states()[history.batch.len() + history.inserted.len()..]);
        if !goes_on {
            history.solution = Some(self.planner.solve());
        } else if history.attempts.len() > MAX_ATTEMPTS {
            let limit = grouped(MAX_ATTEMPTS);
            return Err(history.scene.error(format!(
                "the run has over {limit} events, too many to record; use a smaller radius, or `bfmt plan`"
            )));
        }
        Ok(goes_on)
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn finish(mut self) -> Result<History> {
        while self.step()? {}
        Ok(self.history)
    }
}

impl History {
    /// A whole run.
    #[cfg(test)]
    pub fn record(scene: Arc<Scene>) -> Result<Self> {
        Recorder::new(scene, Cancel::default())?.finish()
    }

    fn observe(&mut self, event: Event) {
        let step = self.last_step();
        let mut log = |tree, node, parent, outcome| self.attempts.push(Attempt { step, tree, node, parent, outcome });
        match event {
            Event::Expand { tree, node, radius, .. } => {
                let first_attempt = self.attempts.len() as u32;
                self.steps.push(Step { tree, z: node, radius, first_attempt, counts_before: self.counts });
                self.memberships[tree as usize][node as usize].closed = step + 1;
                self.counts.closed[tree as usize] += 1;
            }
            Event::Join { tree, node, parent, cost } => {
                log(tree, node, parent, Outcome::Joined);
                self.add_member(tree, node, parent, cost);
            }
            Event::Blocked { tree, node, parent } => {
                log(tree, node, parent, Outcome::Blocked);
                self.counts.blocked += 1;
            }
            Event::Stranded { tree, node } => log(tree, node, node, Outcome::Stranded),
            Event::Meet { node, cost } => {
                self.meetings.push(Meeting { step, node, cost, attempts: self.attempts.len() as u32 })
            }
            Event::Insert { tree, node, parent, cost, rejected } => {
                log(tree, node, parent, Outcome::Inserted);
                self.memberships.iter_mut().for_each(|tree| tree.push(Membership::NONE));
                self.add_member(tree, node, parent, cost);
                self.insertions.push(Insertion { step, tree, node, rejected });
                self.counts.inserted += 1;
            }
            Event::End { .. } => {}
        }
    }

    fn add_member(&mut self, tree: Tree, node: NodeId, parent: NodeId, cost: f64) {
        let (joined, attempts) = (self.last_step(), self.attempts.len() as u32);
        self.memberships[tree as usize][node as usize] = Membership { cost, parent, joined, closed: NEVER, attempts };
        self.counts.members[tree as usize] += 1;
        self.dearest = self.dearest.max(cost);
    }
}
