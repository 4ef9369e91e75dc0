//! What each action does.

use bevy::prelude::*;

use super::Action;
use crate::app::desk::Desk;

const ZOOM_STEP: f64 = 1.4;

impl Desk<'_> {
    pub(super) fn perform(&mut self, action: Action) {
        match action {
            Action::Open => self.panels.file_dialog.pick_file(),
            Action::Quit => _ = self.exit.write(AppExit::Success),
            Action::Fit => self.workspace.view.camera = default(),
            Action::ZoomIn => self.workspace.zoom(ZOOM_STEP),
            Action::ZoomOut => self.workspace.zoom(1.0 / ZOOM_STEP),
            Action::TogglePlay => self.planner.toggle_play(),
            Action::StepForward => self.planner.step_by(1),
            Action::StepBack => self.planner.step_by(-1),
            Action::Rewind => self.planner.seek(0),
            Action::RunToEnd => self.planner.run_to_end(),
            Action::Restart => self.planner.restart(),
            Action::NextSeed => {
                self.document.edit(|scene| scene.options.seed = Some(scene.options.seed.unwrap_or(0).wrapping_add(1)))
            }
            Action::Faster => self.planner.speed = self.planner.speed.shifted(1),
            Action::Slower => self.planner.speed = self.planner.speed.shifted(-1),
            Action::ToggleHelp => self.panels.shows_help ^= true,
        }
    }
}
