//! A race in a saved run.

use super::SavedRun;
use crate::history::Pace;
use crate::planner::{MAX_RACE_PLANNERS, PlannerConfig};
use crate::scene::Scene;

/// With one, a saved run's scene is what the panes share, and its step is a tick of their clock.
/// Its line, selected node, breakpoints and digest are those of the focused pane.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Race {
    /// Two to four.
    pub planners: Vec<PlannerConfig>,
    pub pace: Pace,
    pub focused: usize,
}

impl Race {
    /// What is wrong with one that came from a file, and under which key.
    pub(super) fn fault(&self, scene: &Scene) -> Option<(&'static str, String)> {
        if !(2..=MAX_RACE_PLANNERS).contains(&self.planners.len()) {
            Some(("race", "a `race` has two to four planners".into()))
        } else if self.focused >= self.planners.len() {
            Some(("pane", format!("`pane` must be from 1 to {}", self.planners.len())))
        } else if scene.replay.is_none() && self.planners.iter().any(PlannerConfig::is_replay) {
            Some(("race", "the `race` names `replay`, but the file holds no replay".into()))
        } else {
            None
        }
    }

    pub(super) fn focused_scene(&self, shared: &Scene) -> Scene {
        self.planners[self.focused].scene(shared)
    }
}

impl SavedRun {
    /// Makes this a race on `shared`, in place of the run of its focused pane.
    pub fn set_race(&mut self, race: Race, shared: &Scene) {
        self.scene = shared.clone();
        // The panes share one sample count, so no options can stop each where the clock did.
        if race.planners.iter().any(|config| config.scene(shared).options.runs_until_time_limit()) {
            self.digest = None;
        } else {
            self.scene.options.time_limit = None;
        }
        if let Some(moment) = &mut self.moment {
            moment.line.take_if(|_| race.pace != Pace::Steps);
        }
        self.race = Some(race);
    }

    /// The run of the focused pane alone. A count of checks names no step, so that gives way to the run's end.
    pub(super) fn into_focused_pane(mut self) -> Self {
        if let Some(race) = self.race.take() {
            self.scene = race.focused_scene(&self.scene);
            self.moment.take_if(|_| race.pace != Pace::Steps);
        }
        self
    }
}
