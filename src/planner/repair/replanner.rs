//! [`Replanner`]: a run that follows a changing scene.

use std::sync::Arc;

use super::Repairer;
use crate::error::Result;
use crate::planner::{Planner, Reason, Solution};
use crate::platform::clock::Instant;
use crate::platform::threads::CancelToken;
use crate::scene::Scene;
use crate::words::rounded;
use crate::world::SceneChecker;

/// Plans a scene with BFMT* or FMT*, and then repairs its trees as obstacles move, come or go, or the start or goal moves.
///
/// ```
/// use bfmt::{Options, Replanner, Scene};
///
/// let scene = Scene::open("islands")?;
/// let mut replanner = Replanner::new(&scene)?;
/// let mut moved = Options::default();
/// moved.start = Some(vec![1.5, 1.5]);
/// let solution = replanner.replan(&scene.with_options(&moved)?)?;
/// assert_eq!(solution.path[0], [1.5, 1.5]);
/// # Ok::<(), bfmt::Error>(())
/// ```
#[non_exhaustive]
pub struct Replanner {
    repairer: Repairer,
    solution: Solution,
}

impl Replanner {
    /// Plans `scene` to the result that [`Planner::solve`] gives. It fails as [`Planner::new`] does, and for other planners.
    pub fn new(scene: &Scene) -> Result<Self> {
        Self::cancellable(scene, CancelToken::default())
    }

    pub(crate) fn cancellable(scene: &Scene, cancel: CancelToken) -> Result<Self> {
        if !scene.has_repairable_planner() {
            return Err(Repairer::refusal(scene));
        }
        let began = Instant::now();
        let mut planner = Planner::cancellable(scene, cancel.clone())?;
        let solution = planner.solve();
        let repairer = Repairer::new(&planner, Arc::new(scene.clone()), cancel)?;
        Ok(Self { repairer, solution: Solution { seconds: began.elapsed().as_secs_f64(), ..solution } })
    }

    /// The result for the latest scene. Its counts and its time are those of that scene alone.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// Repairs the trees for `scene`.
    ///
    /// It plans afresh if that finds no path, or if the scene has other bounds, regions or options, or another robot.
    /// It fails if the start or goal is not free, and is then as it was before.
    pub fn replan(&mut self, scene: &Scene) -> Result<&Solution> {
        if !self.can_repair(scene) {
            *self = Self::cancellable(scene, self.repairer.cancel.clone())?;
            return Ok(&self.solution);
        }
        let began = Instant::now();
        let checker = scene.checker();
        scene.validate_query(&checker)?;
        self.repair(scene, checker, began)
    }

    pub(crate) fn can_repair(&self, scene: &Scene) -> bool {
        scene.has_graph_of(self.repairer.scene())
    }

    /// As [`Self::replan`], for a scene that it [can repair](Self::can_repair) for. A root that is not free gives no path.
    pub(crate) fn follow(&mut self, scene: &Scene) -> Result<&Solution> {
        let began = Instant::now();
        self.repair(scene, scene.checker(), began)
    }

    fn repair(&mut self, scene: &Scene, checker: SceneChecker, began: Instant) -> Result<&Solution> {
        self.repairer.begin(Arc::new(scene.clone()), checker, &mut |_| {});
        self.repairer.run(usize::MAX, &mut |_| {});
        let mut solution = self.repairer.solution();
        if let Some(mut planner) = self.repairer.fresh_run() {
            let fresh = planner.solve();
            solution = self.repairer.take_fresh_run(&planner, fresh)?;
        }
        self.solution = Solution { seconds: began.elapsed().as_secs_f64(), ..solution };
        Ok(&self.solution)
    }
}

impl Repairer {
    /// Line 8 of Repair: a run from nothing, if the repair has found no path and other samples still might.
    pub fn fresh_run(&self) -> Option<Planner> {
        let is_worth_trying = self.reason == Some(Reason::WavefrontsEmpty) && self.has_free_roots();
        is_worth_trying.then(|| Planner::cancellable(&self.scene, self.cancel.clone()).ok()).flatten()
    }

    /// Takes that run's trees if it has found a path. Returns the change's result, with the work of both.
    pub fn take_fresh_run(&mut self, planner: &Planner, fresh: Solution) -> Result<Solution> {
        let repaired = self.solution();
        if !fresh.solved {
            return Ok(repaired.with_work_of(&fresh));
        }
        *self = Self::new(planner, self.scene.clone(), self.cancel.clone())?;
        let cost = fresh.cost.map(rounded).unwrap_or_default();
        let ending = format!("The repair found no path, so the scene was planned afresh; the path costs {cost}.");
        Ok(Solution { foreign_ending: Some(ending), ..fresh }.with_work_of(&repaired))
    }
}
