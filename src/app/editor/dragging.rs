//! The select tool: picking things, and dragging them or their handles.

use bevy_egui::egui::{CursorIcon, PointerButton, Response};
use parry3d::math::Vector;

use super::{Editor, Target, tidy};
use crate::app::desk::Desk;
use crate::app::workspace::Stage;
use crate::picture::{Item, Point};
use crate::planner::Tree;
use crate::scene::Scene;
use crate::scene::grips::{Grip, Handle, position};
use crate::space::rigid;
use crate::world::{Obstacles, Shape, World};

/// In points: how near a handle, a root and a shape the pointer must be, and how far off a shape its handles stand.
const HANDLE_REACH: f32 = 8.0;
const ROOT_REACH: f32 = 14.0;
const SHAPE_REACH: f32 = 3.0;
const HANDLE_GAP: f32 = 30.0;

pub struct Drag {
    target: Target,
    handle: Handle,
    /// As it was when the drag began, so that rounding does not build up.
    shape: Shape,
    /// From the handle to where it was taken hold of.
    offset: Point,
}

impl Editor {
    pub(super) fn handles(&self, scene: &Scene, stage: &Stage) -> Vec<(Target, Handle)> {
        let gap = stage.lens.span(HANDLE_GAP);
        let targets = self
            .selection
            .into_iter()
            .chain((self.selection.is_none() && scene.dimension() == 2).then_some(Target::Bounds));
        let of = |target: Target| {
            let handles = target.shape(scene).map(|shape| shape.handles(scene.dimension(), gap)).unwrap_or_default();
            let applies = move |handle: &Handle| match target {
                Target::Obstacle(_) | Target::Region(_) => true,
                Target::Root(_) => handle.grip == Grip::Body,
                Target::Bounds => matches!(handle.grip, Grip::Side(_)),
            };
            let heading = match target {
                Target::Root(tree) if scene.is_rigid() && scene.dimension() == 2 => {
                    Some(rigid::pose(scene.root(tree as usize)) * (Vector::X * 1.5 * gap))
                }
                _ => None,
            };
            handles
                .into_iter()
                .filter(applies)
                .chain(heading.map(|position| Handle { grip: Grip::Turn, position, rail: None }))
                .map(move |handle| (target, handle))
        };
        targets.filter(|_| self.is_open && scene.dimension() <= 3).flat_map(of).collect()
    }

    /// Roots come first, since they can sit on a corner of the bounds.
    fn handle_at(&self, point: Point, scene: &Scene, stage: &Stage) -> Option<(Target, Handle)> {
        let can_move_roots =
            if stage.lens.is_spatial() { scene.dimension() == 3 && self.is_open } else { scene.dimension() == 2 };
        let root = |tree: Tree| {
            (
                Target::Root(tree),
                Handle {
                    grip: Grip::Body,
                    position: position(&scene.root(tree as usize)[..scene.dimension()]),
                    rail: None,
                },
            )
        };
        let nearest = |handles: Vec<(Target, Handle)>, reach: f32| {
            let gap = |(_, handle): &(Target, Handle)| stage.lens.project(handle.position).0.distance(point);
            handles
                .into_iter()
                .filter(|handle| can_move_roots && gap(handle) < reach)
                .min_by(|a, b| gap(a).total_cmp(&gap(b)))
        };
        nearest(Tree::BOTH.map(root).into(), ROOT_REACH).or_else(|| nearest(self.handles(scene, stage), HANDLE_REACH))
    }

    /// The selected obstacle if it is under the point; or else the one on top, or nearest to the eye; or else a region.
    fn obstacle_at(&self, point: Point, scene: &Scene, stage: &Stage) -> Option<(Target, Handle)> {
        let dimension = Some(scene.dimension()).filter(|&dimension| self.is_open && dimension <= 3)?;
        let [near, far] = stage.lens.sight_line(point).map(|end| end.to_array()[..dimension].to_vec());
        let (room, reach) = (crate::space::Bounds::around(dimension, [&near, &far]), stage.lens.span(SHAPE_REACH));
        let is_hit = |shape: &Shape| {
            let is_near = shape.bounds().grown(reach).spans().zip(room.spans()).all(|(a, b)| a.0 <= b.1 && b.0 <= a.1);
            is_near
                && !Obstacles::new(&room.clone().grown(reach), std::slice::from_ref(shape), reach)
                    .motion_is_free(&near, &far)
        };
        let rank = |&(target, shape): &(Target, &Shape)| {
            let depth = stage.lens.project(shape.center()).1.to_bits();
            (matches!(target, Target::Region(_)), self.selection != Some(target), depth)
        };
        let regions = scene.regions.iter().enumerate().map(|(place, region)| (Target::Region(place), &region.shape));
        let obstacles = scene.obstacles.iter().enumerate().map(|(place, shape)| (Target::Obstacle(place), shape));
        let (target, shape) = regions.chain(obstacles).rev().filter(|(_, shape)| is_hit(shape)).min_by_key(rank)?;
        Some((target, Handle { grip: Grip::Body, position: shape.anchor(), rail: None }))
    }
}

pub fn handle(response: &Response, desk: &mut Desk<'_>, stage: &Stage, extras: &mut Vec<Item>) -> bool {
    let scene = desk.document.scene().clone();
    let editor = &mut *desk.editor;
    let find = |editor: &Editor, point: Point| {
        editor.handle_at(point, &scene, stage).or_else(|| editor.obstacle_at(point, &scene, stage))
    };
    let pointer = response.interact_pointer_pos().or(response.hover_pos()).map(|pointer| stage.point(pointer));
    let hovered = pointer.and_then(|pointer| editor.handle_at(pointer, &scene, stage));
    if response.drag_started_by(PointerButton::Primary)
        && let Some(origin) = response.ctx.input(|input| input.pointer.press_origin()).map(|origin| stage.point(origin))
    {
        // In 3D most drags are meant to orbit, so there an obstacle must be selected before it moves.
        let may_move = |target: Target| {
            !stage.lens.is_spatial() || matches!(target, Target::Root(_)) || editor.selection == Some(target)
        };
        editor.drag = find(editor, origin).filter(|(target, _)| may_move(*target)).and_then(|(target, handle)| {
            Some(Drag {
                target,
                handle,
                shape: target.shape(&scene)?,
                offset: origin - stage.lens.project(handle.position).0,
            })
        });
        editor.selection = editor.drag.as_ref().map(|drag| drag.target).filter(|_| editor.is_open).or(editor.selection);
    } else if response.clicked() && editor.is_open {
        editor.selection = pointer.and_then(|pointer| find(editor, pointer)).map(|(target, _)| target);
    }
    if let (true, Some((target, Handle { grip: Grip::Vertex(vertex), .. }))) = (response.secondary_clicked(), hovered) {
        remove_vertex(desk, target, vertex);
    }
    let (Some(drag), Some(pointer)) = (desk.editor.drag.take(), pointer) else {
        hovered.inspect(|_| response.ctx.set_cursor_icon(CursorIcon::Grab));
        return false;
    };
    let is_allowed = apply(&drag, pointer, desk, stage).is_some();
    response.ctx.set_cursor_icon(if is_allowed { CursorIcon::Grabbing } else { CursorIcon::NotAllowed });
    extras.extend((!is_allowed).then(|| Item::dot(pointer, 9.0, desk.workspace.theme().blocked.with_opacity(0.7))));
    desk.editor.drag = Some(drag).filter(|_| response.dragged());
    true
}

fn remove_vertex(desk: &mut Desk<'_>, target: Target, vertex: usize) {
    if let Some(Shape::Polygon { mut points }) = target.shape(desk.document.scene()) {
        points.remove(vertex);
        if let Err(cause) = desk.reshape(target, Shape::Polygon { points }) {
            desk.panels.complain(format!("That vertex must stay: {cause}."));
        }
    }
}

/// Where the handle goes for this place of the pointer.
fn destination(drag: &Drag, pointer: Point, editor: &Editor, scene: &Scene, stage: &Stage) -> Option<Vector> {
    let (from, lens, aim) = (drag.handle.position, &stage.lens, pointer - drag.offset);
    let Some(rail) = drag.handle.rail else {
        let free = lens.on_level(aim, from.z)?;
        return Some(if drag.handle.grip == Grip::Turn { free } else { editor.snap(free, scene, lens).with_z(from.z) });
    };
    let (unit, origin) = (scene.bounds.longest_side() / 10.0, lens.project(from).0);
    let shown = lens.project(from + rail * unit).0 - origin;
    let travel = unit * f64::from((aim - origin).dot(shown) / shown.length_squared().max(25.0));
    // What snaps is the shape's anchor when it is lifted, and the handle itself otherwise.
    let along = if drag.handle.grip == Grip::Body { drag.shape.anchor() } else { from }.dot(rail);
    Some(from + rail * (editor.snap(Vector::splat(along + travel), scene, lens).x - along))
}

/// `None` if the result would be no valid scene, which then stays as it last was.
fn apply(drag: &Drag, pointer: Point, desk: &mut Desk<'_>, stage: &Stage) -> Option<()> {
    let scene = desk.document.scene().clone();
    let to = destination(drag, pointer, &desk.editor, &scene, stage)?;
    let turn_step = if desk.editor.snaps { 15.0 } else { 0.5 };
    let mut edited = Scene::clone(&scene);
    match (drag.target, tidy(drag.shape.dragged(drag.handle.grip, drag.handle.position, to, turn_step), &scene)) {
        (Target::Root(tree), Shape::Ball { center, .. }) => {
            let mut state = scene.root(tree as usize).clone();
            if drag.handle.grip == Grip::Turn {
                let degrees = (to - position(&center)).truncate().to_angle().to_degrees();
                state[2] = ((degrees / turn_step).round() * turn_step).to_radians();
            } else {
                state.splice(
                    ..center.len(),
                    scene.bounds.spans().zip(&center).map(|((min, max), value)| value.clamp(min, max)),
                );
            }
            *edited.root_mut(tree as usize) = Some(state).filter(|state| scene.world().state_is_free(state))?;
        }
        (Target::Bounds, Shape::Box { extent, .. }) => {
            edited.bounds =
                Some(extent).filter(|extent| extent.contains(&scene.start) && extent.contains(&scene.goal))?;
            edited.validate().ok()?;
        }
        (Target::Obstacle(_) | Target::Region(_), shape) => return desk.reshape(drag.target, shape).ok(),
        _ => return None,
    }
    desk.document.edit(|scene| *scene = edited);
    if drag.target == Target::Bounds {
        desk.workspace.hold_still(desk.document.scene(), stage);
    }
    Some(())
}
