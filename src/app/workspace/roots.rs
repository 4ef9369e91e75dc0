//! Dragging the start and the goal.

use bevy_egui::egui::{CursorIcon, PointerButton, Response};

use super::Stage;
use crate::app::desk::Desk;
use crate::picture::{Item, Point};
use crate::planner::Tree;
use crate::world::World;

const GRIP_RADIUS: f32 = 14.0;

/// Returns whether a root has the drag. A root stays at its last free place while the pointer is over an obstacle.
pub fn drag(response: &Response, desk: &mut Desk<'_>, stage: &Stage, extras: &mut Vec<Item>) -> bool {
    let scene = desk.document.scene().clone();
    let root_at = |point: Point| {
        let gaps = Tree::BOTH
            .into_iter()
            .zip([&scene.start, &scene.goal])
            .map(|(tree, state)| (tree, stage.locate(state).distance(point)));
        gaps.filter(|(_, gap)| *gap < GRIP_RADIUS && scene.dimension() == 2)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(tree, _)| tree)
    };
    if response.drag_started_by(PointerButton::Primary) {
        desk.workspace.dragged_root =
            response.ctx.input(|input| input.pointer.press_origin()).and_then(|origin| root_at(stage.point(origin)));
    }
    let dragged = desk.workspace.dragged_root;
    desk.workspace.dragged_root.take_if(|_| !response.dragged());
    desk.document.is_being_dragged = desk.workspace.dragged_root.is_some();
    let (Some(tree), Some(pointer)) = (dragged, response.interact_pointer_pos().map(|pointer| stage.point(pointer)))
    else {
        if response.hover_pos().is_some_and(|pointer| root_at(stage.point(pointer)).is_some()) {
            response.ctx.set_cursor_icon(CursorIcon::Grab);
        }
        return false;
    };
    let position = stage.lens.unproject(pointer).to_array();
    let state: Vec<f64> =
        scene.bounds.spans().zip(position).map(|((min, max), value)| stage.lens.tidy(value).clamp(min, max)).collect();
    if scene.world().state_is_free(&state) {
        response.ctx.set_cursor_icon(CursorIcon::Grabbing);
        desk.document.edit(|scene| *if tree == Tree::Forward { &mut scene.start } else { &mut scene.goal } = state);
    } else {
        response.ctx.set_cursor_icon(CursorIcon::NotAllowed);
        extras.push(Item::dot(pointer, 9.0, desk.workspace.theme.blocked.with_opacity(0.7)));
    }
    true
}
