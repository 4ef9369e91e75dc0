//! The select tool: picking things, and dragging them or their handles.

use bevy_egui::egui::{CursorIcon, PointerButton, Response};
use parry3d::math::Vector;

use super::handles::{Handle, HandleKind};
use super::{Editing, Editor, Target, round_shape};
use crate::app::state::{DocumentCommand, ShowNotice, ViewCommand, ViewPane};
use crate::picture::{Item, Point, Theme};
use crate::planner::Tree;
use crate::scene::Scene;
use crate::space::Bounds;
use crate::world::{CollisionChecker, PointChecker, Shape, position};

/// In points: how near a handle, a root and a shape the pointer must be, and how far off a shape its handles stand.
const HANDLE_RADIUS: f32 = 8.0;
const ROOT_RADIUS: f32 = 14.0;
const SHAPE_RADIUS: f32 = 3.0;
const HANDLE_GAP: f32 = 30.0;

pub struct Drag {
    target: Target,
    handle: Handle,
    /// As it was when the drag began, so that rounding does not build up.
    shape: Shape,
    /// From the handle to where the pointer pressed.
    offset: Point,
}

impl Editor {
    pub(super) fn handles(&self, scene: &Scene, pane: &ViewPane) -> Vec<(Target, Handle)> {
        let gap = pane.transform.span(HANDLE_GAP);
        let target = match self.selection {
            _ if !self.is_open || scene.dimension() > 3 => return Vec::new(),
            Some(target) => target,
            None if scene.dimension() == 2 => Target::Bounds,
            None => return Vec::new(),
        };
        let mut handles = target.shape(scene).map(|shape| shape.handles(scene.dimension(), gap)).unwrap_or_default();
        handles.retain(|handle| match target {
            Target::Obstacle(_) | Target::Region(_) => true,
            Target::Root(_) => handle.kind == HandleKind::Body,
            Target::Bounds => matches!(handle.kind, HandleKind::Side(_)),
        });
        if let Target::Root(tree) = target
            && let Some(pose) = scene.robot.pose(scene.root(tree as usize))
            && scene.dimension() == 2
        {
            let position = pose * (Vector::X * 1.5 * gap);
            handles.push(Handle { kind: HandleKind::Turn, position, rail: None });
        }
        handles.into_iter().map(|handle| (target, handle)).collect()
    }

    fn begin_drag(&self, origin: Point, scene: &Scene, pane: &ViewPane) -> Option<Drag> {
        let (target, handle) = self.target_at(origin, scene, pane)?;
        // In 3D most drags are meant to orbit, so there an obstacle must be selected before it moves.
        if pane.transform.is_spatial() && !matches!(target, Target::Root(_)) && self.selection != Some(target) {
            return None;
        }
        let offset = origin - pane.transform.project(handle.position).0;
        Some(Drag { target, handle, shape: target.shape(scene)?, offset })
    }

    fn target_at(&self, point: Point, scene: &Scene, pane: &ViewPane) -> Option<(Target, Handle)> {
        self.handle_at(point, scene, pane).or_else(|| self.obstacle_at(point, scene, pane))
    }

    /// Roots come first, since they can sit on a corner of the bounds.
    fn handle_at(&self, point: Point, scene: &Scene, pane: &ViewPane) -> Option<(Target, Handle)> {
        let can_move_roots =
            if pane.transform.is_spatial() { scene.dimension() == 3 && self.is_open } else { scene.dimension() == 2 };
        let root = |tree: Tree| {
            (
                Target::Root(tree),
                Handle {
                    kind: HandleKind::Body,
                    position: position(&scene.root(tree as usize)[..scene.dimension()]),
                    rail: None,
                },
            )
        };
        let nearest = |handles: Vec<(Target, Handle)>, radius: f32| {
            let gap = |(_, handle): &(Target, Handle)| pane.transform.project(handle.position).0.distance(point);
            handles
                .into_iter()
                .filter(|handle| can_move_roots && gap(handle) < radius)
                .min_by(|a, b| gap(a).total_cmp(&gap(b)))
        };
        // An arm's roots are dragged by its links.
        let roots = if scene.robot.is_arm() { Vec::new() } else { Tree::BOTH.map(root).into() };
        nearest(roots, ROOT_RADIUS).or_else(|| nearest(self.handles(scene, pane), HANDLE_RADIUS))
    }

    /// The selected obstacle if it is under the point; or else the one on top, or nearest to the eye; or else a region.
    fn obstacle_at(&self, point: Point, scene: &Scene, pane: &ViewPane) -> Option<(Target, Handle)> {
        let dimension = Some(scene.dimension()).filter(|&dimension| self.is_open && dimension <= 3)?;
        let [near, far] = pane.transform.sight_line(point).map(|end| end.to_array()[..dimension].to_vec());
        let ray_bounds = Bounds::around(dimension, [&near, &far]);
        let radius = pane.transform.span(SHAPE_RADIUS);
        let is_hit = |shape: &Shape| {
            let is_near =
                shape.bounds().grown(radius).spans().zip(ray_bounds.spans()).all(|(a, b)| a.0 <= b.1 && b.0 <= a.1);
            is_near
                && !PointChecker::new(&ray_bounds.clone().grown(radius), std::slice::from_ref(shape), radius)
                    .motion_is_free(&near, &far)
        };
        let rank = |&(target, shape): &(Target, &Shape)| {
            let depth = pane.transform.project(shape.center()).1.to_bits();
            (matches!(target, Target::Region(_)), self.selection != Some(target), depth)
        };
        let regions = scene.regions.iter().enumerate().map(|(index, region)| (Target::Region(index), &region.shape));
        let obstacles = scene.obstacles.iter().enumerate().map(|(index, shape)| (Target::Obstacle(index), shape));
        let (target, shape) = regions.chain(obstacles).rev().filter(|(_, shape)| is_hit(shape)).min_by_key(rank)?;
        Some((target, Handle { kind: HandleKind::Body, position: shape.anchor(), rail: None }))
    }
}

/// Returns whether a drag has the pointer.
pub fn handle(
    response: &Response,
    editing: &mut Editing<'_>,
    pane: &ViewPane,
    theme: &Theme,
    preview: &mut Vec<Item>,
) -> bool {
    let scene = editing.scene();
    let editor = &mut *editing.editor;
    let pointer = response.interact_pointer_pos().or(response.hover_pos()).map(|pointer| pane.point(pointer));
    let hovered = pointer.and_then(|pointer| editor.handle_at(pointer, &scene, pane));
    if response.drag_started_by(PointerButton::Primary)
        && let Some(origin) = response.ctx.input(|input| input.pointer.press_origin())
    {
        editor.drag = editor.begin_drag(pane.point(origin), &scene, pane);
        if let Some(drag) = &editor.drag
            && editor.is_open
        {
            editor.selection = Some(drag.target);
        }
    } else if response.clicked() && editor.is_open {
        editor.selection =
            pointer.and_then(|pointer| editor.target_at(pointer, &scene, pane)).map(|(target, _)| target);
    }
    if response.secondary_clicked()
        && let Some((target, Handle { kind: HandleKind::Vertex(vertex), .. })) = hovered
    {
        remove_vertex(editing, target, vertex);
    }
    let Some((drag, pointer)) = editing.editor.drag.take().zip(pointer) else {
        if hovered.is_some() {
            response.ctx.set_cursor_icon(CursorIcon::Grab);
        }
        return false;
    };
    if apply(&drag, pointer, editing, pane).is_some() {
        response.ctx.set_cursor_icon(CursorIcon::Grabbing);
    } else {
        response.ctx.set_cursor_icon(CursorIcon::NotAllowed);
        preview.push(Item::dot(pointer, 9.0, theme.blocked.with_opacity(0.7)));
    }
    if response.dragged() {
        editing.editor.drag = Some(drag);
    }
    true
}

fn remove_vertex(editing: &mut Editing<'_>, target: Target, vertex: usize) {
    if let Some(Shape::Polygon { mut points }) = target.shape(&editing.scene()) {
        points.remove(vertex);
        if let Err(cause) = editing.reshape(target, Shape::Polygon { points }) {
            editing.notices.show_error(format!("That vertex must stay: {cause}."));
        }
    }
}

/// Where the handle goes for this position of the pointer.
fn destination(drag: &Drag, pointer: Point, editor: &Editor, scene: &Scene, pane: &ViewPane) -> Option<Vector> {
    let from = drag.handle.position;
    let transform = &pane.transform;
    let aim = pointer - drag.offset;
    let Some(rail) = drag.handle.rail else {
        let free = transform.on_level(aim, from.z)?;
        return Some(if drag.handle.kind == HandleKind::Turn {
            free
        } else {
            editor.snap(free, scene, transform).with_z(from.z)
        });
    };
    let unit = scene.bounds.longest_side() / 10.0;
    let origin = transform.project(from).0;
    let shown = transform.project(from + rail * unit).0 - origin;
    let travel = unit * f64::from((aim - origin).dot(shown) / shown.length_squared().max(25.0));
    // What snaps is the shape's anchor when it is lifted, and the handle itself otherwise.
    let along = if drag.handle.kind == HandleKind::Body { drag.shape.anchor() } else { from }.dot(rail);
    Some(from + rail * (editor.snap(Vector::splat(along + travel), scene, transform).x - along))
}

/// `None` if the result would be no valid scene, which then stays as it last was.
fn apply(drag: &Drag, pointer: Point, editing: &mut Editing<'_>, pane: &ViewPane) -> Option<()> {
    let scene = editing.scene();
    let to = destination(drag, pointer, &editing.editor, &scene, pane)?;
    let turn_step = if editing.editor.snaps { 15.0 } else { 0.5 };
    let mut edited = Scene::clone(&scene);
    match (drag.target, round_shape(drag.shape.dragged(drag.handle.kind, drag.handle.position, to, turn_step), &scene))
    {
        (Target::Root(tree), Shape::Ball { center, .. }) => {
            let mut state = scene.root(tree as usize).clone();
            if drag.handle.kind == HandleKind::Turn {
                let degrees = (to - position(&center)).truncate().to_angle().to_degrees();
                state[2] = ((degrees / turn_step).round() * turn_step).to_radians();
            } else {
                for (axis, ((min, max), value)) in scene.bounds.spans().zip(&center).enumerate() {
                    state[axis] = value.clamp(min, max);
                }
            }
            if !scene.checker().state_is_free(&state) {
                return None;
            }
            *edited.root_mut(tree as usize) = state;
        }
        (Target::Bounds, Shape::Box { extent, .. }) => {
            if !scene.robot.is_arm() && (!extent.contains(&scene.start) || !extent.contains(&scene.goal)) {
                return None;
            }
            edited.bounds = extent;
            edited.first_fault_for_saving().ok()?;
        }
        (Target::Obstacle(_) | Target::Region(_), shape) => return editing.reshape(drag.target, shape).ok(),
        _ => return None,
    }
    if edited != *scene {
        editing.send(DocumentCommand::replace(edited));
        if drag.target == Target::Bounds {
            editing.view.write(ViewCommand::HoldStill);
        }
    }
    Some(())
}
