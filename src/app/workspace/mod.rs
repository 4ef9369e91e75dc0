//! The middle of the window: the picture, its legend, and what the mouse does to them.

mod inspect;
mod navigate;
mod paint;

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{self, Sense, Ui, emath::GuiRounding};

use super::canvas::{Canvas, Easel};
use super::desk::Desk;
use super::{editor, style};
use crate::history::Snapshot;
use crate::picture::{Highlights, Layer, Lens, Picture, Point, Projection, Rect, Scenery, Theme, View};
use crate::scene::Scene;

/// Between the bounds and the edge of the workspace.
const MARGIN: f32 = 14.0;

#[derive(Resource, Default)]
pub struct Workspace {
    pub view: View,
    /// As of the last frame.
    pub stage: Option<Stage>,
    pub canvas: Canvas,
    /// How far along the path a rigid body has been slid.
    pub robot_along: Option<f64>,
    /// Whether the pointer has moved since the run last played.
    is_pointing: bool,
}

/// A scene, placed in the window.
#[derive(Clone)]
pub struct Stage {
    pub scenery: Arc<Scenery>,
    pub lens: Lens,
    pub area: egui::Rect,
}

impl Stage {
    /// From the window to the picture.
    pub fn point(&self, position: egui::Pos2) -> Point {
        Point::new(position.x - self.area.left(), position.y - self.area.top())
    }

    /// Where a state is in the picture.
    pub fn locate(&self, state: &[f64]) -> Point {
        self.lens.project(self.scenery.projection.position(state)).0
    }

    fn picture<'a>(
        &'a self,
        view: &'a View,
        theme: &'a Theme,
        snapshot: Option<Snapshot<'a>>,
        highlights: Highlights<'a>,
    ) -> Picture<'a> {
        // A larger window is usually a larger screen, seen from farther away.
        let weight = (self.area.height().min(self.area.width() / 1.6) / 560.0).clamp(0.85, 1.6);
        Picture {
            scenery: &self.scenery,
            snapshot,
            view,
            theme,
            lens: &self.lens,
            highlights,
            weight,
            label_size: 15.0 * weight,
        }
    }
}

impl Workspace {
    pub fn theme(&self) -> &'static Theme {
        self.view.theme.theme()
    }

    pub fn zoom(&mut self, factor: f64) {
        if let Some(stage) = &self.stage {
            self.view.camera.zoom_about(&stage.lens, stage.lens.visible.center(), factor);
        }
    }

    /// Centres the view on a state that lies outside it.
    pub fn bring_into_view(&mut self, state: &[f64]) {
        if let Some(stage) = self.stage.as_ref().filter(|stage| {
            stage.scenery.scene.start.len() == state.len() && !stage.lens.visible.contains(stage.locate(state))
        }) {
            self.view.camera.pan(&stage.lens, stage.lens.visible.center() - stage.locate(state));
        }
    }

    /// Moves the camera so that the picture keeps still although `scene` has other bounds than `before`'s.
    pub fn hold_still(&mut self, scene: &Arc<Scene>, before: &Stage) {
        let after = self.set_stage(scene, before.scenery.projection.clone(), before.area);
        self.view.camera.hold_still(&before.lens, &after.lens);
    }

    fn set_stage(&mut self, scene: &Arc<Scene>, projection: Projection, area: egui::Rect) -> Stage {
        let scenery = match self.stage.take().map(|stage| stage.scenery) {
            Some(scenery) if Arc::ptr_eq(&scenery.scene, scene) && scenery.projection == projection => scenery,
            earlier => Arc::new(Scenery::new(scene.clone(), projection, earlier.as_deref())),
        };
        let visible = Rect::sized(area.width(), area.height());
        let lens = Lens::new(&self.view.camera, &scenery, visible.grown(-MARGIN), visible);
        self.stage.insert(Stage { scenery, lens, area }).clone()
    }
}

pub fn show(ui: &mut Ui, desk: &mut Desk<'_>, easel: &mut Easel<'_>) {
    desk.follow_document();
    if let Some(stage) = &desk.workspace.stage {
        let (view, theme) = (&shown_view(&desk.workspace, desk.editor.is_open), desk.workspace.theme());
        let picture = Picture {
            weight: 1.0,
            ..stage.picture(view, theme, desk.planner.snapshot(), desk.debugger.highlights(&desk.planner))
        };
        let frame = egui::Frame::NONE.fill(style::color(theme.backdrop)).inner_margin(egui::Margin {
            left: 14,
            right: 14,
            top: 0,
            bottom: 6,
        });
        egui::Panel::bottom("legend")
            .frame(frame)
            .show_separator_line(false)
            .show(ui, |ui| paint::legend(ui, &picture));
    }
    let area = ui.available_rect_before_wrap().round_to_pixels(ui.pixels_per_point());
    if area.size().min_elem() < 2.0 {
        return;
    }
    // egui gives this response only the input that no panel, menu or dialog has taken.
    let response = ui.interact(area, egui::Id::new("workspace"), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, "Workspace"));
    let mut extras = Vec::new();
    let stage = stage_in(area, desk);
    if !inspect::draw_region(&response, desk, &stage) && !editor::handle(&response, desk, &stage, &mut extras) {
        navigate::drag(&response, &stage, &mut desk.workspace.view.camera);
    }
    navigate::zoom(&response, &stage, &mut desk.workspace.view.camera);

    desk.follow_document();
    desk.debugger.update(&desk.planner, desk.workspace.view.layers);
    let stage = stage_in(area, desk);
    editor::outlines::draw(desk, &stage, &mut extras);
    inspect::pick(&response, desk, &stage);
    let workspace = &mut *desk.workspace;
    let view = shown_view(workspace, desk.editor.is_open);
    let highlights = Highlights { robot_along: workspace.robot_along, ..desk.debugger.highlights(&desk.planner) };
    let picture = stage.picture(&view, workspace.theme(), desk.planner.snapshot(), highlights);
    workspace.canvas.show(ui, area, easel, &picture, extras);
    paint::labels(&ui.painter_at(area), area.min, &picture.labels(), workspace.theme());
}

fn stage_in(area: egui::Rect, desk: &mut Desk<'_>) -> Stage {
    let (scene, view) = (desk.document.scene(), &mut desk.workspace.view);
    // The editor works in the plane, and an undo can take away the robot that had an angle.
    if !Projection::allows(scene, &view.axes) || (desk.editor.is_open && scene.dimension() == 2) {
        view.axes.clear();
    }
    let projection = view.projection(scene, desk.planner.history().map(AsRef::as_ref), desk.debugger.selected);
    desk.workspace.set_stage(scene, projection, area)
}

/// The editor marks its selection in the colour of the current step, so that is left out while editing.
fn shown_view(workspace: &Workspace, is_editing: bool) -> View {
    let hidden: &[Layer] = if is_editing { &[Layer::Step] } else { &[] };
    View { layers: workspace.view.layers.changed(&[], hidden), ..workspace.view.clone() }
}
