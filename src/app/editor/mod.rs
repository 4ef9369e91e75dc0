//! Editing the scene with the mouse. Start and goal can be dragged even while the editor is closed.

mod dragging;
mod drawing;
pub mod outlines;

use bevy::prelude::*;
use bevy_egui::egui::Response;
use parry3d::math::Vector;

use super::desk::Desk;
use super::workspace::Stage;
use crate::picture::{Item, Lens};
use crate::planner::Tree;
use crate::scene::grips::position;
use crate::scene::{Scene, validate};
use crate::space::Bounds;
use crate::words::round_number_below;
use crate::world::Shape;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Select,
    Box,
    Ball,
    Polygon,
    Wall,
    Cylinder,
    Robot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Obstacle(usize),
    Root(Tree),
    Bounds,
}

#[derive(Resource, Default)]
pub struct Editor {
    pub is_open: bool,
    pub tool: Tool,
    pub selection: Option<Target>,
    pub snaps: bool,
    /// `None` picks one to suit the scene.
    pub spacing: Option<f64>,
    pub wall_thickness: Option<f64>,
    /// Edits restart the animation, where by default they show the new result at once.
    pub replays: bool,
    drag: Option<dragging::Drag>,
    /// The points so far of the shape being drawn.
    sketch: Vec<Vector>,
}

impl Editor {
    /// Forgets all that belonged to the last scene.
    pub fn reset(&mut self) {
        *self = Self { is_open: self.is_open, snaps: self.snaps, replays: self.replays, ..default() };
    }

    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    /// Drops the shape being drawn, or else the tool and the selection.
    pub fn cancel(&mut self) {
        if std::mem::take(&mut self.sketch).is_empty() {
            (self.tool, self.selection) = (Tool::Select, None);
        }
    }

    pub fn spacing(&self, scene: &Scene) -> f64 {
        self.spacing.unwrap_or_else(|| round_number_below(scene.bounds.longest_side() / 30.0))
    }

    pub fn wall_thickness(&self, scene: &Scene) -> f64 {
        self.wall_thickness.unwrap_or_else(|| round_number_below(scene.bounds.longest_side() / 70.0))
    }

    fn snap(&self, point: Vector, scene: &Scene, lens: &Lens) -> Vector {
        let spacing = self.spacing(scene);
        if self.snaps { (point / spacing).round() * spacing } else { point.map(|value| lens.tidy(value)) }
    }
}

impl Target {
    /// Roots and bounds are edited as if they were shapes too. `None` if an undo has taken the obstacle away.
    pub fn shape(self, scene: &Scene) -> Option<Shape> {
        match self {
            Self::Obstacle(place) => scene.obstacles.get(place).cloned(),
            Self::Root(tree) => {
                Some(Shape::Ball { center: scene.root(tree as usize)[..scene.dimension()].into(), radius: 0.0 })
            }
            Self::Bounds => Some(Shape::Box { extent: scene.bounds.clone(), degrees: [0.0; 3] }),
        }
    }
}

/// Digits beyond a billionth of the scene are the dust of arithmetic.
fn tidy(shape: Shape, scene: &Scene) -> Shape {
    shape.rounded((9.0 - scene.bounds.longest_side().log10().floor()).max(0.0) as usize)
}

impl Desk<'_> {
    pub fn set_editing(&mut self, is_open: bool) {
        (self.editor.is_open, self.editor.tool, self.editor.selection) = (is_open, Tool::Select, None);
        self.editor.sketch.clear();
        self.panels.hides_setup &= !is_open;
        if is_open && !self.editor.replays {
            self.planner.run_to_end();
        }
    }

    /// In 2D this picks up a tool to draw with. Above that it puts the shape in the middle of the scene.
    pub fn use_tool(&mut self, tool: Tool) {
        self.set_editing(true);
        let scene = self.document.scene().clone();
        let (center, size) = (scene.bounds.center(), round_number_below(scene.bounds.longest_side() / 10.0));
        match (tool, scene.dimension()) {
            (Tool::Cylinder, 3) => self.add_obstacle(Shape::Cylinder {
                center: position(&center).into(),
                radius: size,
                height: 3.0 * size,
                degrees: [0.0; 3],
            }),
            (Tool::Cylinder, _) => self.panels.complain("A cylinder needs a 3D scene."),
            (_, 2) | (Tool::Select, _) => self.editor.tool = tool,
            (Tool::Box, _) => self.add_obstacle(Shape::Box {
                extent: Bounds::around(center.len(), [&center]).grown(size),
                degrees: [0.0; 3],
            }),
            (Tool::Ball, _) => self.add_obstacle(Shape::Ball { center, radius: size }),
            (Tool::Polygon | Tool::Wall | Tool::Robot, _) => {
                self.panels.complain("Polygons, walls and robots are drawn in a 2D scene.")
            }
        }
    }

    fn add_obstacle(&mut self, shape: Shape) {
        let scene = self.document.scene().clone();
        let shape = tidy(shape, &scene);
        match validate::shape(&shape, scene.dimension()) {
            Err(fault) => self.panels.complain(format!("That shape was not added: {}.", fault.cause)),
            Ok(()) if scene.obstacles.len() >= validate::MAX_OBSTACLES => {
                self.panels.complain("The scene has as many obstacles as it may.")
            }
            Ok(()) => {
                self.editor.selection = Some(Target::Obstacle(scene.obstacles.len()));
                self.document.edit(|scene| scene.obstacles.push(shape));
            }
        }
    }

    /// `outline` is where the robot stands at the start.
    fn set_robot(&mut self, outline: &[Vector]) {
        let mut scene = Scene::clone(self.document.scene());
        let start =
            crate::space::rigid::pose(&[scene.start[0], scene.start[1], scene.start.get(2).copied().unwrap_or(0.0)]);
        let points = outline.iter().map(|&point| start.inverse_transform_point(point).truncate().into()).collect();
        scene.set_robot(vec![tidy(Shape::Polygon { points }, &scene)]);
        match scene.first_fault() {
            Ok(()) => self.document.replace(scene),
            Err(fault) => self.panels.complain(format!("The robot was not changed: {}.", fault.cause)),
        }
    }

    pub fn delete_selection(&mut self) {
        if self.editor.sketch.pop().is_none()
            && let Some(place) = self.selected_obstacle()
        {
            (self.editor.selection, self.editor.drag) = (None, None);
            self.document.edit(|scene| scene.remove_obstacle(place));
        }
    }

    pub fn duplicate_selection(&mut self) {
        let scene = self.document.scene();
        if let Some(mut shape) = self.selected_obstacle().map(|place| scene.obstacles[place].clone()) {
            shape.translate(Vector::new(1.0, -1.0, 0.0) * self.editor.spacing(scene));
            self.add_obstacle(shape);
        }
    }

    pub fn selected_obstacle(&self) -> Option<usize> {
        let Some(Target::Obstacle(place)) = self.editor.selection else { return None };
        (place < self.document.scene().obstacles.len()).then_some(place)
    }
}

/// Returns whether the editor has taken the pointer, which otherwise moves the camera.
pub fn handle(response: &Response, desk: &mut Desk<'_>, stage: &Stage, extras: &mut Vec<Item>) -> bool {
    match desk.editor.tool {
        Tool::Select => dragging::handle(response, desk, stage, extras),
        _ => drawing::handle(response, desk, stage, extras),
    }
}
