//! The moment and the view on show, in the forms in which files store them.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::{Document, Planner, Selection, ViewState};
use crate::export::{Format, ViewOptions};
use crate::history::Moment;
use crate::picture::{Camera, Layers};
use crate::saved_run::{Race, SavedRun};
use crate::scene::Scene;
use crate::space::NodeId;

/// Read-only.
#[derive(SystemParam)]
pub struct ShownRun<'w> {
    pub document: Res<'w, Document>,
    pub planner: Res<'w, Planner>,
    pub view: Res<'w, ViewState>,
    pub selection: Res<'w, Selection>,
}

impl ShownRun<'_> {
    /// The selected node, unless the run has changed to one that lacks it.
    fn selected_node(&self) -> Option<NodeId> {
        let history = self.planner.shown_part()?;
        self.selection.selected.filter(|&node| (node as usize) < history.node_count())
    }

    pub fn is_spatial(&self) -> bool {
        self.view.is_spatial(self.document.scene())
    }

    /// As options that a command can spell. What has its default is left out.
    pub fn view_options(&self, format: Format) -> ViewOptions {
        let planner = &self.planner;
        let names_step = !format.is_clip() && !planner.has_ended();
        let is_single_run = !planner.runs.is_racing();
        let (show, hide) = self.view.layers.differences(Layers::default());
        let camera = self.view.camera;
        let joint_camera = self.view.joint_camera;
        let default = Camera::default();
        let is_spatial = self.is_spatial();
        ViewOptions {
            step: names_step.then(|| planner.shown_tick()),
            line: planner.moment().line.filter(|_| names_step && is_single_run).map(|line| line + 1),
            select: self.selected_node().filter(|_| is_single_run),
            show: Some(show),
            hide: Some(hide),
            crop: None,
            views: Some(self.view.kinds.clone()),
            joint_zoom: (!joint_camera.is_fitted).then_some(joint_camera.zoom),
            joint_offset: (joint_camera.offset != default.offset).then(|| joint_camera.offset.into()),
            axes: Some(self.view.numbered_axes()),
            zoom: (!camera.is_fitted).then_some(camera.zoom),
            offset: (camera.offset != default.offset).then(|| camera.offset.into()),
            yaw: (is_spatial && camera.yaw_degrees != default.yaw_degrees).then_some(camera.yaw_degrees),
            pitch: (is_spatial && camera.pitch_degrees != default.pitch_degrees).then_some(camera.pitch_degrees),
        }
    }

    /// The run, or the whole race.
    pub fn saved_run(&self) -> SavedRun {
        let Planner { runs, playback, .. } = &*self.planner;
        let mut run = self.focused_run();
        if runs.is_racing() {
            run.moment = Some(Moment { step: self.planner.shown_tick(), ..self.planner.moment() });
            let race = Race { planners: runs.race().into(), pace: playback.pace(), focused: runs.focused() };
            run.set_race(race, self.document.scene());
        }
        run
    }

    fn focused_run(&self) -> SavedRun {
        let moment = self.planner.moment();
        let mut scene = Scene::clone(self.planner.runs.scene());
        // The clock would stop another machine at another step, perhaps before this one.
        match self.planner.runs.history() {
            Some(history) => history.make_repeatable(&mut scene.options),
            None => scene.options.time_limit = None,
        }
        SavedRun {
            scene,
            moment: Some(moment),
            view: self.view.view.clone(),
            selected: self.selected_node(),
            breakpoints: self.planner.playback.breakpoints().clone(),
            figure: toml::Table::new(),
            digest: self.planner.runs.history().map(|history| history.digest(moment.step)),
            race: None,
        }
    }
}
