//! Pointing at nodes, and drawing the breakpoint region.

use bevy_egui::egui::{CursorIcon, PointerButton, Response};

use super::Stage;
use crate::app::desk::Desk;
use crate::app::panels::debugger::node;
use crate::picture::Highlights;
use crate::picture::Tab;

const BLOCKED_IN_TOOLTIP: usize = 3;

pub fn pick(response: &Response, desk: &mut Desk<'_>, stage: &Stage) {
    // A pointer that merely rests on a node while the run plays should not cover the result.
    let has_moved = response.ctx.input(|input| input.pointer.delta() != bevy_egui::egui::Vec2::ZERO);
    desk.workspace.is_pointing = !desk.planner.is_playing() && (desk.workspace.is_pointing || has_moved);
    let is_looking = desk.workspace.is_pointing || desk.debugger.tab == Some(Tab::Node) || response.clicked();
    let pointer = response.hover_pos().filter(|_| is_looking && !response.dragged() && !desk.editor.is_open);
    let picture =
        stage.picture(&desk.workspace.view, desk.workspace.theme(), desk.planner.snapshot(), Highlights::default());
    let hovered = pointer.and_then(|pointer| picture.pick(stage.point(pointer)));
    desk.debugger.hovered = hovered;
    if response.clicked() && !desk.editor.is_open {
        desk.debugger.selected = hovered;
        desk.debugger.tab = hovered.map(|_| Tab::Node).or(desk.debugger.tab);
    }
    if let Some(node) = hovered.filter(|_| hovered != desk.debugger.selected) {
        response.clone().on_hover_ui_at_pointer(|ui| node::describe(ui, desk, node, BLOCKED_IN_TOOLTIP));
    }
}

/// Returns whether the region has the drag. On the axes that are not drawn, it spans the bounds.
pub fn draw_region(response: &Response, desk: &mut Desk<'_>, stage: &Stage) -> bool {
    if !desk.debugger.is_drawing_region {
        return false;
    }
    if response.hovered() {
        response.ctx.set_cursor_icon(CursorIcon::Crosshair);
    }
    let mut region = desk.document.scene().bounds.clone();
    let floor = stage.scenery.extent.0.z;
    let ends = [response.ctx.input(|input| input.pointer.press_origin()), response.interact_pointer_pos()];
    if let [Some(from), Some(to)] = ends.map(|end| stage.lens.on_level(stage.point(end?), floor))
        && response.dragged_by(PointerButton::Primary)
    {
        for (axis, &shown) in stage.scenery.projection.axes.iter().enumerate().take(2) {
            (region.min[shown], region.max[shown]) =
                (stage.lens.tidy(from.min(to)[axis]), stage.lens.tidy(from.max(to)[axis]));
        }
        desk.planner.breakpoints.region = Some(region);
    }
    desk.debugger.is_drawing_region = !response.drag_stopped_by(PointerButton::Primary);
    response.dragged_by(PointerButton::Primary)
}
