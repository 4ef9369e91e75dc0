//! The middle of the window: the picture, its legend, and what the mouse does to them.

mod inspect;
mod navigate;
mod paint;
mod race;

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{self, Sense, Ui, emath::GuiRounding};

use super::canvas::{Canvas, Easel};
use super::desk::Desk;
use super::{editor, style};
use crate::history::Snapshot;
use crate::picture::{Highlights, Layer, LegendEntry, Lens, Picture, Point, Projection, Rect, Scenery, Theme, View};
use crate::scene::Scene;

/// Between the bounds and the edge of the workspace.
const MARGIN: f32 = 14.0;
const KEY_SHIFT: f32 = 40.0;

#[derive(Resource, Default)]
pub struct Workspace {
    pub view: View,
    /// As of the last frame.
    pub stage: Option<Stage>,
    /// By lane. None is ever dropped, so that its texture is not left behind.
    canvases: Vec<Canvas>,
    /// Whether all of the last pictures have been drawn.
    pub is_drawn: bool,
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

    /// Moves the camera as a short drag the other way would.
    pub fn look(&mut self, direction: Point) {
        match &self.stage {
            Some(stage) if stage.lens.is_spatial() => self.view.camera.orbit(direction * -KEY_SHIFT),
            Some(stage) => self.view.camera.pan(&stage.lens, direction * -KEY_SHIFT),
            None => {}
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
    let backdrop = style::color(desk.workspace.theme().backdrop);
    let frame = |top: i8, bottom: i8| {
        egui::Frame::NONE.fill(backdrop).inner_margin(egui::Margin { left: 14, right: 14, top, bottom })
    };
    if desk.planner.is_racing() && !desk.screen.is_presenting && desk.classroom.lesson().is_none() {
        egui::Panel::top("race").frame(frame(6, 0)).show_separator_line(false).show(ui, |ui| race::bar(ui, desk));
    }
    egui::Panel::bottom("legend").frame(frame(3, 3)).show_separator_line(false).show(ui, |ui| legend(ui, desk));
    let whole = ui.available_rect_before_wrap().round_to_pixels(ui.pixels_per_point());
    if whole.size().min_elem() < 2.0 {
        return;
    }
    if desk.planner.is_racing() {
        ui.painter().rect_filled(whole, 0.0, backdrop);
    }
    let shape = desk.workspace.stage.as_ref().map_or(Point::ONE, |stage| stage.lens.fitted);
    let panes = race::panes(ui, whole, desk.planner.lane_count(), shape.to_array().into());

    // egui gives these responses only the input that no panel, menu or dialog has taken.
    let respond = |(lane, area): (usize, &egui::Rect)| {
        let response = ui.interact(*area, egui::Id::new(("workspace", lane)), Sense::CLICK | Sense::DRAG);
        let name = if lane == 0 { "Workspace".into() } else { format!("Workspace {}", lane + 1) };
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, &name));
        response
    };
    let responses: Vec<egui::Response> = panes.iter().enumerate().map(respond).collect();
    if let Some(lane) = responses.iter().position(|response| response.is_pointer_button_down_on() || response.clicked())
    {
        desk.planner.focus_on(lane);
    }
    let (response, area) = (&responses[desk.planner.lane()], panes[desk.planner.lane()]);

    let mut extras = Vec::new();
    let stage = stage_in(area, desk);
    if !inspect::draw_region(response, desk, &stage) && !editor::handle(response, desk, &stage, &mut extras) {
        navigate::drag(response, &stage, &mut desk.workspace.view.camera);
    }
    for (response, &area) in responses.iter().zip(&panes) {
        navigate::zoom(response, &Stage { area, ..stage.clone() }, &mut desk.workspace.view.camera);
    }

    desk.follow_document();
    desk.debugger.update(&desk.planner, desk.workspace.view.layers);
    let stage = stage_in(area, desk);
    editor::outlines::draw(desk, &stage, &mut extras);
    inspect::pick(response, desk, &stage);
    desk.workspace.is_drawn = true;
    for (lane, &area) in panes.iter().enumerate() {
        let workspace = &mut *desk.workspace;
        let view = shown_view(workspace, desk.editor.is_open);
        let highlights =
            Highlights { robot_along: workspace.robot_along, ..desk.debugger.highlights(&desk.planner, lane) };
        let mut picture = stage.picture(&view, workspace.theme(), desk.planner.snapshot_of(lane), highlights);
        picture.weight *= if desk.screen.is_presenting { super::screen::PRESENTED_WEIGHT } else { 1.0 };
        workspace.canvases.extend((workspace.canvases.len()..=lane).map(Canvas::new));
        workspace.canvases[lane].show(ui, area, easel, &picture, extras.clone());
        workspace.is_drawn &= workspace.canvases[lane].is_complete();
        paint::labels(&ui.painter_at(area), area.min, &picture.labels(), workspace.theme());
    }
    panes.iter().enumerate().for_each(|(lane, &area)| race::scoreboard(ui, desk, lane, area));
}

/// Every lane's entries, each once.
fn legend(ui: &mut Ui, desk: &Desk<'_>) {
    let Some(stage) = &desk.workspace.stage else { return };
    let (view, theme) = (shown_view(&desk.workspace, desk.editor.is_open), desk.workspace.theme());
    let mut entries: Vec<LegendEntry> = Vec::new();
    for lane in 0..desk.planner.lane_count() {
        let highlights = desk.debugger.highlights(&desk.planner, lane);
        for entry in
            (Picture { weight: 1.0, ..stage.picture(&view, theme, desk.planner.snapshot_of(lane), highlights) })
                .legend()
        {
            entries.extend(entries.iter().all(|known| known.text != entry.text).then_some(entry));
        }
    }
    let unknown = desk.debugger.optimum.answer().and_then(|optimum| optimum.as_ref().err());
    let notes = stage.scenery.projection.note().into_iter().chain(unknown.map(|cause| format!("Not drawn: {cause}.")));
    notes.for_each(|note| _ = ui.vertical_centered(|ui| ui.weak(note)));
    paint::legend(ui, &entries);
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
