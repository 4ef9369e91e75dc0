//! What has been planned: one run, or the two to four of a race. Each has a pane, and one pane has the focus.

use std::sync::Arc;

use super::runner::Runner;
use crate::error::Error;
use crate::history::{History, Pace, Tick};
use crate::planner::{MAX_RACE_PLANNERS, PlannerConfig};
use crate::scene::Scene;

pub struct Runs {
    /// By pane. There is always one.
    runners: Vec<Runner>,
    focused: usize,
    race: Vec<PlannerConfig>,
    /// What the runners' scenes were made from.
    followed_scene: Arc<Scene>,
    followed_race: Vec<PlannerConfig>,
    offered: Option<Arc<History>>,
}

impl Runs {
    pub(super) fn new(scene: Arc<Scene>) -> Self {
        let runners = vec![Runner::new(scene.clone())];
        Self { runners, focused: 0, race: Vec::new(), followed_scene: scene, followed_race: Vec::new(), offered: None }
    }

    /// Each pane's planner and options. Empty unless there is a race.
    pub fn race(&self) -> &[PlannerConfig] {
        &self.race
    }

    pub fn is_racing(&self) -> bool {
        !self.race.is_empty()
    }

    /// The number of panes.
    pub fn count(&self) -> usize {
        self.runners.len()
    }

    /// The pane that the left panel and the debugger are about.
    pub fn focused(&self) -> usize {
        self.focused
    }

    /// The focused run's scene, with that run's options.
    pub fn scene(&self) -> &Arc<Scene> {
        self.runners[self.focused].scene()
    }

    /// Each pane's scene.
    pub(super) fn scenes(&self) -> impl Iterator<Item = &Arc<Scene>> {
        self.runners.iter().map(Runner::scene)
    }

    /// The focused run, as far as it has been recorded.
    pub fn history(&self) -> Option<&Arc<History>> {
        self.history_of(self.focused)
    }

    pub fn history_of(&self, pane: usize) -> Option<&Arc<History>> {
        self.runners.get(pane)?.history()
    }

    /// Why the focused run could not be planned.
    pub fn failure(&self) -> Option<&Error> {
        self.failure_of(self.focused)
    }

    pub(super) fn failure_of(&self, pane: usize) -> Option<&Error> {
        self.runners[pane].failure()
    }

    /// Whether any step machine is still at work.
    pub fn is_recording(&self) -> bool {
        self.runners.iter().any(Runner::is_busy)
    }

    pub(super) fn histories(&self) -> impl Iterator<Item = &Arc<History>> {
        self.runners.iter().filter_map(Runner::history)
    }

    /// How far playback can go: to the end of the longest run, unless another is yet to be recorded that far.
    pub(super) fn last_tick(&self, pace: Pace) -> Tick {
        let end = |runner: &Runner| runner.history().map_or(0, |history| history.end().tick(pace));
        if let Some(shortest) = self.runners.iter().filter(|runner| !runner.is_over()).map(end).min() {
            return shortest;
        }
        let longest = self.runners.iter().map(end).max().unwrap_or(0);
        // Tick 0 is before the first step, so even a run with no checks needs a tick 1.
        if pace == Pace::Checks { longest.max(1) } else { longest }
    }

    /// So that a race lasts about as long by checks as by steps.
    pub(super) fn ticks_per_step(&self, pace: Pace) -> f32 {
        let longest = |pace| self.histories().map(|history| history.end().tick(pace)).max().unwrap_or(1).max(1);
        longest(pace) as f32 / longest(Pace::Steps) as f32
    }

    /// Fewer than two planners end the race. Call [`Self::follow`] next.
    pub(super) fn set_race(&mut self, race: &[PlannerConfig]) {
        self.race = if race.len() < 2 { Vec::new() } else { race.to_vec() };
        self.race.truncate(MAX_RACE_PLANNERS);
        self.focused = self.focused.min(self.race.len().saturating_sub(1));
    }

    pub(super) fn set_focus(&mut self, pane: usize) {
        self.focused = pane;
    }

    /// A pane whose next scene is that of `history` takes it, and plans nothing.
    pub(super) fn offer(&mut self, history: Option<Arc<History>>) {
        self.offered = history;
    }

    /// Whether `scene` replays a later state of the file that is on show.
    pub(super) fn is_reloaded_in(&self, scene: &Scene) -> bool {
        let files = self.followed_scene.replayed().zip(scene.replayed());
        files.is_some_and(|(shown, new)| !Arc::ptr_eq(shown, new) && shown.path.is_some() && shown.path == new.path)
    }

    /// Plans `scene` from now on, and returns whether any run is a new one. [`Runner::follow`] explains `is_live`.
    pub(super) fn follow(&mut self, scene: &Arc<Scene>, is_live: bool) -> bool {
        let is_same_scene = Arc::ptr_eq(scene, &self.followed_scene);
        let count = self.race.len().max(1);
        let mut is_new = self.runners.len() != count;
        self.runners.resize_with(count, || Runner::new(scene.clone()));
        for (pane, runner) in self.runners.iter_mut().enumerate() {
            let pane_scene = match self.race.get(pane) {
                None => scene.clone(),
                config if is_same_scene && config == self.followed_race.get(pane) => runner.scene().clone(),
                Some(config) => Arc::new(config.scene(scene)),
            };
            is_new |= runner.follow(&pane_scene, is_live, self.offered.as_ref());
        }
        self.followed_scene = scene.clone();
        self.followed_race.clone_from(&self.race);
        is_new
    }
}
