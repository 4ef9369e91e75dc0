//! The camera, the layers and the theme.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use super::{ApplySet, Document, EditorStatus, Planner, RegisterExt, SceneOpened, ViewPane, Viewport};
use crate::picture::{
    Camera, Layer, Point, Projection, SceneGeometry, Theme, ThemeName, View, ViewKind, ViewTransform,
};
use crate::scene::Scene;

/// In points: how far a key moves the camera.
const KEY_SHIFT: f32 = 40.0;
const TRAVEL_SECONDS: f64 = 4.0;

pub fn plugin(app: &mut App) {
    app.init_resource::<ViewState>();
    app.add_command::<ViewCommand>();
    app.add_systems(EguiPrimaryContextPass, apply.after(super::document::apply).in_set(ApplySet::State));
    app.busy_while(|view: Res<ViewState>| view.is_travelling);
}

#[derive(Resource, Default, Deref)]
pub struct ViewState {
    #[deref]
    pub view: View,
    /// The fraction of the path along which the robot has travelled or been slid.
    pub robot_along: Option<f64>,
    pub is_travelling: bool,
}

#[derive(Message)]
pub enum ViewCommand {
    SetCamera(ViewKind, Camera),
    /// The first view, by this factor, about its middle.
    Zoom(f64),
    /// Moves the first view's camera as a short drag in the opposite direction would.
    Look(Point),
    /// Centres each view on this state, if it lies outside.
    Reveal(Vec<f64>),
    /// Moves the camera so that the picture keeps still although this frame's edit changes the bounds.
    HoldStill,
    SetTheme(ThemeName),
    ToggleLayer(Layer),
    SetAxes(Vec<usize>),
    SetKinds(Vec<ViewKind>),
    /// Also stops the robot's travel.
    SetRobotAlong(Option<f64>),
    /// The robot waits for a path, and then sets out.
    Travel,
}

impl ViewState {
    pub fn theme(&self) -> &'static Theme {
        self.view.theme.theme()
    }

    fn open(&mut self, opened: &SceneOpened) {
        let saved = &opened.run.view;
        self.stop_robot_at(None);
        if opened.run.moment.is_some() {
            // --step and --paused give a plain scene a moment too, but no theme of its own.
            let theme = if opened.base.is_some() { self.view.theme } else { saved.theme };
            self.view = View { theme, ..saved.clone() };
        } else {
            self.view.camera = saved.camera;
            self.view.joint_camera = saved.joint_camera;
            self.view.axes.clear();
            self.view.kinds = super::opening_views(&opened.run.scene);
        }
    }

    fn stop_robot_at(&mut self, fraction: Option<f64>) {
        self.robot_along = fraction;
        self.is_travelling = false;
    }

    fn travel(&mut self, planner: &Planner, seconds: f64) {
        if planner.snapshot().is_some_and(|snapshot| snapshot.best_path().is_some()) {
            // The first frame after a pause reports the whole pause as its length.
            self.robot_along =
                Some(self.robot_along.map_or(0.0, |fraction| fraction + seconds.min(0.2) / TRAVEL_SECONDS));
        } else if !planner.is_playing() && !planner.runs.is_recording() {
            self.stop_robot_at(None);
        }
        if self.robot_along > Some(1.0) {
            self.stop_robot_at(None);
        }
    }

    /// `viewport` is as it was last drawn. Before that, commands that move a camera relative to it do nothing.
    fn perform(&mut self, command: &ViewCommand, viewport: &Viewport, scene: &Arc<Scene>) {
        let views = viewport.views();
        match command {
            ViewCommand::SetCamera(kind, camera) => self.view.set_camera(*kind, *camera),
            ViewCommand::SetTheme(theme) => self.view.theme = *theme,
            ViewCommand::ToggleLayer(layer) => self.view.layers.toggle(*layer),
            ViewCommand::SetAxes(axes) => self.view.axes = axes.clone(),
            ViewCommand::SetKinds(kinds) => self.view.kinds = kinds.clone(),
            ViewCommand::SetRobotAlong(fraction) => self.stop_robot_at(*fraction),
            ViewCommand::Travel => self.is_travelling = true,
            ViewCommand::Zoom(factor) => self.move_camera(views.first(), |camera, transform| {
                camera.zoom_about(transform, transform.visible.center(), *factor);
            }),
            ViewCommand::Look(direction) => self.move_camera(views.first(), |camera, transform| {
                let shift = *direction * -KEY_SHIFT;
                if transform.is_spatial() { camera.orbit(shift) } else { camera.pan(transform, shift) }
            }),
            ViewCommand::Reveal(state) => {
                for pane in views.iter().filter(|pane| pane.geometry.scene.start.len() == state.len()) {
                    self.reveal(pane, state);
                }
            }
            ViewCommand::HoldStill => {
                if let Some(before) = viewport.workspace().filter(|pane| pane.geometry.scene.has_states_of(scene)) {
                    let geometry =
                        SceneGeometry::new(scene.clone(), before.geometry.projection.clone(), Some(&before.geometry));
                    let after = ViewPane::new(Arc::new(geometry), before.fit.clone(), &self.view, before.area);
                    self.view.camera.hold_still(&before.transform, &after.transform);
                }
            }
        }
    }

    fn reveal(&mut self, pane: &ViewPane, state: &[f64]) {
        let at = pane.locate(state);
        if !pane.transform.visible.contains(at) {
            self.move_camera(Some(pane), |camera, transform| camera.pan(transform, transform.visible.center() - at));
        }
    }

    fn move_camera(&mut self, pane: Option<&ViewPane>, change: impl FnOnce(&mut Camera, &ViewTransform)) {
        let Some(pane) = pane else { return };
        let mut camera = self.view.camera_of(pane.kind());
        change(&mut camera, &pane.transform);
        self.view.set_camera(pane.kind(), camera);
    }
}

fn apply(
    mut view: ResMut<ViewState>,
    viewport: Res<Viewport>,
    document: Res<Document>,
    editor: Res<EditorStatus>,
    planner: Res<Planner>,
    time: Res<Time<Real>>,
    mut commands: MessageReader<ViewCommand>,
    mut openings: MessageReader<SceneOpened>,
) {
    let scene = document.scene();
    // egui may run its pass twice in a frame, but the time changes only once.
    if view.is_travelling && time.is_changed() {
        view.travel(&planner, time.delta_secs_f64());
    }
    for command in commands.read() {
        view.perform(command, &viewport, scene);
    }
    for opened in openings.read() {
        view.open(opened);
    }
    // The editor works in the plane, and an undo can take away the robot that had an angle.
    if !Projection::allows(scene, &view.axes) || (editor.is_open && scene.dimension() == 2 && view.axes.len() == 3) {
        view.view.axes.clear();
    }
    if !view.kinds.iter().all(|kind| kind.suits(scene)) {
        view.view.kinds.clear();
    }
}
