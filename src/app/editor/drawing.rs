//! The tools that draw new shapes in 2D.

use bevy_egui::egui::{CursorIcon, Key, PointerButton, Pos2, Response};
use parry3d::math::Vector;

use super::{Tool, outlines};
use crate::app::desk::Desk;
use crate::app::workspace::Stage;
use crate::picture::{Item, Point};
use crate::space::Bounds;
use crate::world::Shape;

/// In points. A click this near a polygon's first or last vertex closes it.
const CLOSING_REACH: f32 = 9.0;

pub fn handle(response: &Response, desk: &mut Desk<'_>, stage: &Stage, extras: &mut Vec<Item>) -> bool {
    if response.hovered() {
        response.ctx.set_cursor_icon(CursorIcon::Crosshair);
    }
    let place = |pointer: Pos2| {
        desk.editor.snap(stage.lens.unproject(stage.point(pointer)), desk.document.scene(), &stage.lens)
    };
    let origin = response.ctx.input(|input| input.pointer.press_origin()).map(place);
    let pointer = response.interact_pointer_pos().or(response.hover_pos()).map(place);
    if matches!(desk.editor.tool, Tool::Polygon | Tool::Robot) {
        polygon(response, pointer, desk, stage, extras);
    } else if desk.editor.tool != Tool::Wall && is_entered(response) {
        desk.add_in_middle(desk.editor.tool);
    } else {
        if response.drag_started_by(PointerButton::Primary) {
            desk.editor.sketch = Vec::from_iter(origin);
        }
        let shape = desk.editor.sketch.first().zip(pointer).and_then(|(&from, to)| spanned(desk, from, to));
        if response.drag_stopped() {
            desk.editor.sketch.clear();
            shape.into_iter().for_each(|shape| finish(desk, shape));
        } else if let Some(shape) = shape {
            outlines::shape(&shape, stage, desk.workspace.theme(), extras);
        }
    }
    response.dragged_by(PointerButton::Primary) || response.clicked()
}

/// An Enter that no control or dialog has a claim to.
fn is_entered(response: &Response) -> bool {
    let is_claimed = response.ctx.memory(|memory| memory.focused().is_some() || memory.top_modal_layer().is_some());
    !is_claimed && response.ctx.input(|input| input.key_pressed(Key::Enter))
}

fn spanned(desk: &Desk<'_>, from: Vector, to: Vector) -> Option<Shape> {
    (from != to).then(|| match desk.editor.tool {
        Tool::Ball => Shape::Ball {
            center: vec![from.x, from.y],
            radius: crate::words::rounded(from.distance(to)).parse().unwrap_or(0.0),
        },
        Tool::Wall => Shape::wall(from, to, desk.editor.wall_thickness(desk.document.scene())),
        _ => Shape::Box { extent: Bounds::around(2, [from.to_array(), to.to_array()]), degrees: [0.0; 3] },
    })
}

/// Walls come in numbers, so that tool stays in hand. After any other shape the next wish is to adjust it.
fn finish(desk: &mut Desk<'_>, shape: Shape) {
    desk.add_shape(shape);
    if desk.editor.tool != Tool::Wall {
        desk.editor.tool = Tool::Select;
    }
}

fn polygon(response: &Response, pointer: Option<Vector>, desk: &mut Desk<'_>, stage: &Stage, extras: &mut Vec<Item>) {
    let at = |position: &Vector| stage.lens.project(*position).0;
    let sketch = &mut desk.editor.sketch;
    // A click with a slip of the hand arrives as a short drag.
    let click = pointer.filter(|_| response.clicked() || response.drag_stopped_by(PointerButton::Primary));
    let is_on_end = |click: &Vector| {
        [sketch.first(), sketch.last()].into_iter().flatten().any(|end| at(end).distance(at(click)) < CLOSING_REACH)
    };
    let is_closing = click.as_ref().is_some_and(is_on_end)
        || response.secondary_clicked()
        || response.ctx.input(|input| input.key_pressed(Key::Enter));
    sketch.extend(click.filter(|_| !is_closing));
    if is_closing && sketch.len() >= 3 {
        let outline = std::mem::take(sketch);
        if std::mem::take(&mut desk.editor.tool) == Tool::Robot {
            return desk.set_robot(&outline);
        }
        return finish(desk, Shape::Polygon { points: outline.iter().map(|point| [point.x, point.y]).collect() });
    }
    let (color, points): (_, Vec<Point>) =
        (desk.workspace.theme().current, sketch.iter().chain(&pointer).map(at).collect());
    extras.extend(Item::polyline(&points, 2.5, color));
    extras.extend(points.iter().map(|&point| Item::dot(point, 4.0, color)));
}
