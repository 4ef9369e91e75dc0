//! Planners as step machines, and the events that they emit.

mod draws;
mod event;
mod expand;
mod insert;
mod marching;
mod neighborhood;
mod solution;
mod stop;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod tree;

use std::time::Instant;

pub use event::{Event, Reason, Tree};
use marching::Marching;
pub use neighborhood::{Neighborhood, Reaches};
pub use solution::Solution;
pub use stop::Cancel;
use stop::Stop;
pub use tree::Status;

use crate::error::Result;
use crate::scene::Scene;
use crate::space::{AnySpace, NodeId};

pub const START: NodeId = 0;
pub const GOAL: NodeId = 1;

/// A run, whatever its algorithm, space and world.
trait Run: Send {
    /// Takes one step of a run that has not ended.
    fn step(&mut self, observer: &mut dyn FnMut(Event));
    /// Takes all the remaining steps, with no observer to pay for.
    fn finish(&mut self);
    fn reason(&self) -> Option<Reason>;
    fn states(&self) -> &[f64];
    fn neighborhood(&self) -> Neighborhood;
    fn solution(&self) -> Solution;
    #[cfg(test)]
    fn members(&self) -> testing::Members;
}

/// One run on one scene, taken a step at a time or all at once.
#[non_exhaustive]
pub struct Planner {
    run: Box<dyn Run>,
    width: usize,
    seconds: f64,
}

impl Planner {
    /// Draws and indexes the samples. It fails if the start or goal is not free, or if no samples can be had.
    pub fn new(scene: &Scene) -> Result<Self> {
        Self::cancellable(scene, Cancel::default())
    }

    pub(crate) fn cancellable(scene: &Scene, cancel: Cancel) -> Result<Self> {
        let began = Instant::now();
        let stop = Stop::new(scene.options.time_limit, cancel);
        let world = scene.world();
        scene.validate_query(&world)?;
        let run: Box<dyn Run> = match scene.space() {
            AnySpace::Euclidean(space) => Box::new(Marching::new(space, world, scene, stop)?),
            AnySpace::Rigid(space) => Box::new(Marching::new(space, world, scene, stop)?),
        };
        Ok(Self { run, width: scene.start.len(), seconds: began.elapsed().as_secs_f64() })
    }

    /// Runs one Expand, and the Insert that may follow it, telling `observer` what happens.
    /// Returns whether there is another step to take.
    pub fn step(&mut self, mut observer: impl FnMut(Event)) -> bool {
        if self.run.reason().is_none() {
            self.timed(|run| run.step(&mut observer));
        }
        self.run.reason().is_none()
    }

    /// Runs to the end.
    pub fn solve(&mut self) -> Solution {
        self.timed(|run| run.finish());
        Solution { seconds: self.seconds, ..self.run.solution() }
    }

    /// The state of a node, if the run has one of that number.
    pub fn state(&self, node: u32) -> Option<&[f64]> {
        self.states().chunks_exact(self.width).nth(node as usize)
    }

    /// Every node's state, laid end to end.
    pub(crate) fn states(&self) -> &[f64] {
        self.run.states()
    }

    pub(crate) fn neighborhood(&self) -> Neighborhood {
        self.run.neighborhood()
    }

    fn timed(&mut self, work: impl FnOnce(&mut dyn Run)) {
        let began = Instant::now();
        work(self.run.as_mut());
        self.seconds += began.elapsed().as_secs_f64();
    }
}
