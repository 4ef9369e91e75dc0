//! Planners as step machines, and the events that they emit.

mod collision_test;
mod draws;
mod event;
mod incremental;
mod ledger;
mod marching;
mod neighborhood;
mod optimum;
mod prm;
mod run;
mod sampler;
mod shortcut;
mod solution;
mod stop;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::time::Instant;

use collision_test::Both;
pub use collision_test::CollisionTest;
pub use event::{Event, Reason, Tree};
use incremental::{RrtConnect, RrtStar, Sbl};
use marching::Marching;
pub use neighborhood::{Neighborhood, Reaches};
pub use optimum::Optimum;
use prm::Prm;
pub use run::Route;
use run::Run;
pub use sampler::Origin;
pub use shortcut::Shortcut;
pub use solution::Solution;
pub use stop::Cancel;
use stop::Stop;

use crate::error::Result;
use crate::scene::{Algorithm, Scene};
use crate::space::{AnySpace, NodeId, Space};
use crate::words::tuple;
use crate::world::World;

pub const START: NodeId = 0;
pub const GOAL: NodeId = 1;

/// One run on one scene, taken a step at a time or all at once.
#[non_exhaustive]
pub struct Planner {
    run: Box<dyn Run>,
    algorithm: Algorithm,
    reason: Option<Reason>,
    /// Waits for the path, if shortcutting is on.
    shortener: Option<Shortener>,
    shortcut: Option<Shortcut>,
    seconds: f64,
}

type Shortener = Box<dyn FnOnce(&[Vec<f64>]) -> Shortcut + Send>;

fn machine(space: impl Space, world: impl World, scene: &Scene, stop: Stop) -> Result<Box<dyn Run>> {
    Ok(match scene.options.algorithm() {
        // The marching planner ends such a run before its first step, for all of them.
        _ if space.distance(&scene.start, &scene.goal) == 0.0 => Box::new(Marching::new(space, world, scene, stop)?),
        Algorithm::Bfmt | Algorithm::Fmt => Box::new(Marching::new(space, world, scene, stop)?),
        Algorithm::PrmStar => Box::new(Prm::new(space, world, scene, stop)?),
        Algorithm::RrtStar => Box::new(RrtStar::new(space, world, scene, stop)),
        Algorithm::RrtConnect => Box::new(RrtConnect::new(space, world, scene, stop)),
        Algorithm::Sbl => Box::new(Sbl::new(space, world, scene, stop)),
    })
}

impl Planner {
    /// Draws and indexes the samples. It fails if the start or goal is not free, or if no samples can be had.
    pub fn new(scene: &Scene) -> Result<Self> {
        Self::cancellable(scene, Cancel::default())
    }

    /// As [`Self::new`], but a state or a motion must pass `test` as well as the scene's bounds and obstacles.
    pub fn with_collision_test(scene: &Scene, test: impl CollisionTest) -> Result<Self> {
        let (began, obstacles) = (Instant::now(), scene.world());
        scene.validate_query(&obstacles)?;
        let roots = [("start", &scene.start), ("goal", &scene.goal)];
        if let Some((name, state)) = roots.into_iter().find(|(_, state)| !test.state_is_free(state)) {
            return Err(scene.error(format!("the {name} {} is not free by the collision test", tuple(state))));
        }
        Self::begin(scene, Both(obstacles, Arc::new(test)), Cancel::default(), began, |world, stop| {
            machine(scene.space(), world, scene, stop)
        })
    }

    pub(crate) fn cancellable(scene: &Scene, cancel: Cancel) -> Result<Self> {
        let (began, world) = (Instant::now(), scene.world());
        scene.validate_query(&world)?;
        Self::begin(scene, world, cancel, began, |world, stop| match scene.space() {
            AnySpace::Euclidean(space) => machine(space, world, scene, stop),
            space => machine(space, world, scene, stop),
        })
    }

    fn begin<W: World + Clone>(
        scene: &Scene,
        world: W,
        cancel: Cancel,
        began: Instant,
        make: impl FnOnce(W, Stop) -> Result<Box<dyn Run>>,
    ) -> Result<Self> {
        let stop = Stop::new(&scene.options, cancel.clone());
        let shortener = (scene.options.shortcut == Some(true)).then(|| -> Shortener {
            let (scene, world, stop) = (scene.clone(), world.clone(), Stop::new(&Default::default(), cancel));
            Box::new(move |path| Shortcut::of(path, &scene, &world, &stop))
        });
        let run = make(world, stop)?;
        Ok(Self {
            run,
            algorithm: scene.options.algorithm(),
            reason: None,
            shortener,
            shortcut: None,
            seconds: began.elapsed().as_secs_f64(),
        })
    }

    /// Checks that a run on `scene` can start.
    pub(crate) fn rehearse(scene: &Scene) -> Result<()> {
        /// Enough to show that there is free space.
        const SAMPLES: usize = 8;
        let mut trial = scene.clone();
        if trial.options.sample_file.is_none() {
            trial.options.samples = Some(SAMPLES);
        }
        Self::new(&trial).map(drop)
    }

    /// Runs one Expand and the Insert that may follow it, or one iteration of another planner, telling `observer`
    /// what happens. Returns whether there is another step to take.
    pub fn step(&mut self, mut observer: impl FnMut(Event)) -> bool {
        if self.reason.is_none() {
            self.reason = self.timed(|run| run.step(&mut observer).err());
            self.reason.into_iter().for_each(|reason| observer(Event::End { reason }));
        }
        self.reason.is_none()
    }

    /// Runs to the end.
    pub fn solve(&mut self) -> Solution {
        self.reason = self.reason.or_else(|| Some(self.timed(|run| run.finish())));
        let solution = self.solution();
        if let Some(shorten) = self.shortener.take().filter(|_| solution.solved) {
            self.shortcut = Some(shorten(&solution.path));
        }
        Solution { shortcut: self.shortcut.clone(), ..solution }
    }

    fn solution(&self) -> Solution {
        let ((ledger, counts), route) = (self.run.books(), self.run.best_route());
        let (cost, meet) = (route.as_ref().map(|route| route.cost), route.as_ref().and_then(|route| route.meet));
        let nodes = route.map(|route| route.nodes).unwrap_or_default();
        Solution {
            solved: cost.is_some(),
            cost,
            path: nodes.iter().map(|&node| ledger.state(node).to_vec()).collect(),
            nodes,
            meet,
            expansions: counts.expansions,
            inserted: counts.inserted,
            blocked: counts.blocked,
            checks: counts.checks,
            state_checks: counts.state_checks,
            planner: self.algorithm,
            samples: ledger.samples,
            radius: ledger.neighborhood.and_then(Neighborhood::radius),
            k: ledger.neighborhood.and_then(Neighborhood::k),
            range: ledger.range,
            reason: self.reason.unwrap_or(Reason::TimeLimit),
            seconds: self.seconds,
            shortcut: None,
        }
    }

    /// The state of a node, if the run has one of that number.
    pub fn state(&self, node: u32) -> Option<&[f64]> {
        self.states().chunks_exact(self.run.books().0.width).nth(node as usize)
    }

    /// Every node's state, laid end to end.
    pub(crate) fn states(&self) -> &[f64] {
        &self.run.books().0.states
    }

    /// By node, for the batch. Empty if all were plain uniform draws.
    pub(crate) fn origins(&self) -> &[Origin] {
        &self.run.books().0.origins
    }

    /// The first few of the draws that the last Insert turned down, laid end to end.
    pub(crate) fn rejected(&self) -> &[f64] {
        &self.run.books().0.rejected
    }

    /// The edges tested so far.
    pub(crate) fn checks(&self) -> u64 {
        self.run.books().1.checks
    }

    /// An incremental planner starts with its range.
    pub(crate) fn neighborhood(&self) -> Neighborhood {
        let ledger = self.run.books().0;
        ledger.neighborhood.unwrap_or(Neighborhood::Radius(ledger.range.unwrap_or(0.0)))
    }

    fn timed<T>(&mut self, work: impl FnOnce(&mut dyn Run) -> T) -> T {
        let began = Instant::now();
        let result = work(self.run.as_mut());
        self.seconds += began.elapsed().as_secs_f64();
        result
    }
}
