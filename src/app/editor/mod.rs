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
use crate::scene::{Region, Scene, validate};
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
    Region(usize),
    Root(Tree),
    Bounds,
}

#[derive(Resource, Default)]
pub struct Editor {
    pub is_open: bool,
    pub tool: Tool,
    pub selection: Option<Target>,
    pub adds_regions: bool,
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

/// What a region costs until the user says otherwise.
const NEW_REGION_COST: f64 = 2.0;

impl Target {
    /// `None` unless it is an obstacle or a region.
    pub fn shape_mut(self, scene: &mut Scene) -> Option<&mut Shape> {
        match self {
            Self::Obstacle(place) => scene.obstacles.get_mut(place),
            Self::Region(place) => scene.regions.get_mut(place).map(|region| &mut region.shape),
            Self::Root(_) | Self::Bounds => None,
        }
    }

    /// Roots and bounds are edited as if they were shapes too. `None` if an undo has taken the obstacle away.
    pub fn shape(self, scene: &Scene) -> Option<Shape> {
        match self {
            Self::Obstacle(place) => scene.obstacles.get(place).cloned(),
            Self::Region(place) => scene.regions.get(place).map(|region| region.shape.clone()),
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
        if self.document.scene().dimension() == 2 && tool != Tool::Cylinder {
            self.editor.tool = tool;
        } else {
            self.add_in_middle(tool);
        }
    }

    fn add_in_middle(&mut self, tool: Tool) {
        self.editor.tool = Tool::Select;
        let scene = self.document.scene().clone();
        let (center, size) = (scene.bounds.center(), round_number_below(scene.bounds.longest_side() / 10.0));
        match (tool, scene.dimension()) {
            (Tool::Cylinder, 3) => self.add_shape(Shape::Cylinder {
                center: position(&center).into(),
                radius: size,
                height: 3.0 * size,
                degrees: [0.0; 3],
            }),
            (Tool::Cylinder, _) => self.panels.complain("A cylinder needs a 3D scene."),
            (Tool::Select, _) => {}
            (Tool::Box, _) => self.add_shape(Shape::Box {
                extent: Bounds::around(center.len(), [&center]).grown(size),
                degrees: [0.0; 3],
            }),
            (Tool::Ball, _) => self.add_shape(Shape::Ball { center, radius: size }),
            (Tool::Polygon | Tool::Wall | Tool::Robot, _) => {
                self.panels.complain("Polygons, walls and robots are drawn in a 2D scene.")
            }
        }
    }

    fn add_shape(&mut self, shape: Shape) {
        self.add(shape, self.editor.adds_regions.then_some((Some(NEW_REGION_COST), None)));
    }

    /// With a cost and a density it is a region, and otherwise an obstacle.
    fn add(&mut self, shape: Shape, numbers: Option<(Option<f64>, Option<f64>)>) {
        let mut scene = Scene::clone(self.document.scene());
        let shape = tidy(shape, &scene);
        let target = if numbers.is_some() {
            Target::Region(scene.regions.len())
        } else {
            Target::Obstacle(scene.obstacles.len())
        };
        match numbers {
            Some((cost, density)) => scene.regions.push(Region { shape, cost, density }),
            None => scene.obstacles.push(shape),
        }
        match scene.first_fault() {
            Err(fault) => self.panels.complain(format!("That shape was not added: {}.", fault.cause)),
            Ok(()) => {
                self.editor.selection = Some(target);
                self.document.replace(scene);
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
            && let Some((target, _)) = self.selected_shape()
        {
            (self.editor.selection, self.editor.drag) = (None, None);
            self.document.edit(|scene| match target {
                Target::Obstacle(place) => scene.remove_obstacle(place),
                Target::Region(place) => scene.remove_region(place),
                Target::Root(_) | Target::Bounds => {}
            });
        }
    }

    pub fn duplicate_selection(&mut self) {
        let scene = self.document.scene();
        if let Some((target, mut shape)) = self.selected_shape() {
            shape.translate(Vector::new(1.0, -1.0, 0.0) * self.editor.spacing(scene));
            let region = if let Target::Region(place) = target { Some(&scene.regions[place]) } else { None };
            self.add(shape, region.map(|region| (region.cost, region.density)));
        }
    }

    /// The selected obstacle or region, unless an undo has taken it away.
    pub fn selected_shape(&self) -> Option<(Target, Shape)> {
        let target =
            self.editor.selection.filter(|target| matches!(target, Target::Obstacle(_) | Target::Region(_)))?;
        Some((target, target.shape(self.document.scene())?))
    }

    /// Gives an obstacle or a region another shape, or says why it cannot have that one.
    pub fn reshape(&mut self, target: Target, shape: Shape) -> Result<(), String> {
        validate::shape(&shape, self.document.scene().dimension()).map_err(|fault| fault.cause)?;
        self.document.edit(|scene| target.shape_mut(scene).into_iter().zip([shape]).for_each(|(old, new)| *old = new));
        Ok(())
    }
}

/// Returns whether the editor has taken the pointer, which otherwise moves the camera.
pub fn handle(response: &Response, desk: &mut Desk<'_>, stage: &Stage, extras: &mut Vec<Item>) -> bool {
    match desk.editor.tool {
        Tool::Select => dragging::handle(response, desk, stage, extras),
        _ => drawing::handle(response, desk, stage, extras),
    }
}
