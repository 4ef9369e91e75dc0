//! The editor's changes to the scene. Each is checked, and then sent to the document or refused with a notice.

use std::sync::Arc;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use parry3d::math::Vector;

use super::{Editor, Target, Tool, round_shape};
use crate::app::state::{
    Document, DocumentCommand, LayoutCommand, NoticeCommand, PlaybackCommand, ShowNotice, ViewCommand,
};
use crate::scene::{Region, Scene, validate};
use crate::space::{Bounds, PoseKind};
use crate::words::round_number_below;
use crate::world::{Shape, position};

/// What a region costs until the user says otherwise.
const NEW_REGION_COST: f64 = 2.0;

/// The editor's own state, the scene that it edits, and the messages that it sends.
#[derive(SystemParam)]
pub struct Editing<'w> {
    pub editor: ResMut<'w, Editor>,
    pub document: Res<'w, Document>,
    pub notices: MessageWriter<'w, NoticeCommand>,
    pub view: MessageWriter<'w, ViewCommand>,
    edits: MessageWriter<'w, DocumentCommand>,
    layout: MessageWriter<'w, LayoutCommand>,
    playback: MessageWriter<'w, PlaybackCommand>,
}

impl Editing<'_> {
    /// Without this frame's edits, which the document has yet to apply.
    pub fn scene(&self) -> Arc<Scene> {
        self.document.scene().clone()
    }

    pub fn send(&mut self, command: DocumentCommand) {
        self.edits.write(command);
    }

    pub fn open(&mut self) {
        self.close();
        self.editor.is_open = true;
        self.layout.write(LayoutCommand::ShowLeftPanel(true));
        if !self.editor.replays {
            self.playback.write(PlaybackCommand::RunToEnd);
        }
    }

    pub fn close(&mut self) {
        self.editor.is_open = false;
        self.editor.tool = Tool::Select;
        self.editor.selection = None;
        self.editor.sketch.clear();
    }

    /// In 2D this chooses a tool to draw with. Above that it puts the shape in the middle of the scene.
    pub fn use_tool(&mut self, tool: Tool) {
        self.open();
        if self.scene().dimension() == 2 && tool != Tool::Cylinder {
            self.editor.tool = tool;
        } else {
            self.add_in_middle(tool);
        }
    }

    pub fn add_in_middle(&mut self, tool: Tool) {
        self.editor.tool = Tool::Select;
        let scene = self.scene();
        let center = scene.bounds.center();
        let size = round_number_below(scene.bounds.longest_side() / 10.0);
        let degrees = [0.0; 3];
        match tool {
            Tool::Select => {}
            Tool::Box => {
                self.add_shape(Shape::Box { extent: Bounds::around(center.len(), [&center]).grown(size), degrees })
            }
            Tool::Ball => self.add_shape(Shape::Ball { center, radius: size }),
            Tool::Cylinder if scene.dimension() == 3 => {
                self.add_shape(Shape::Cylinder {
                    center: position(&center).into(),
                    radius: size,
                    height: 3.0 * size,
                    degrees,
                });
            }
            Tool::Cylinder => self.notices.show_error("A cylinder needs a 3D scene."),
            Tool::Polygon | Tool::Wall | Tool::Robot => {
                self.notices.show_error("Polygons, walls and robots are drawn in a 2D scene.")
            }
        }
    }

    /// As an obstacle or a region, whichever the editor is set to add.
    pub fn add_shape(&mut self, shape: Shape) {
        if self.editor.adds_regions {
            self.add_region(Region { shape, cost: Some(NEW_REGION_COST), density: None });
        } else {
            self.add_obstacle(shape);
        }
    }

    fn add_obstacle(&mut self, shape: Shape) {
        let mut scene = Scene::clone(&self.scene());
        let target = Target::Obstacle(scene.obstacles.len());
        scene.obstacles.push(round_shape(shape, &scene));
        self.finish_adding(scene, target);
    }

    fn add_region(&mut self, region: Region) {
        let mut scene = Scene::clone(&self.scene());
        let target = Target::Region(scene.regions.len());
        scene.regions.push(Region { shape: round_shape(region.shape, &scene), ..region });
        self.finish_adding(scene, target);
    }

    fn finish_adding(&mut self, scene: Scene, added: Target) {
        if self.replace_if_valid(scene, "That shape was not added") {
            self.editor.selection = Some(added);
        }
    }

    /// Returns whether `scene` is valid. If it is not, a notice gives `refusal` and the cause.
    pub fn replace_if_valid(&mut self, scene: Scene, refusal: &str) -> bool {
        if let Err(fault) = scene.first_fault_for_saving() {
            self.notices.show_error(format!("{refusal}: {}.", fault.cause));
            return false;
        }
        self.send(DocumentCommand::replace(scene));
        true
    }

    /// `outline` is where the robot stands at the start.
    pub fn set_robot(&mut self, outline: &[Vector]) {
        let mut scene = Scene::clone(&self.scene());
        let point_start = || PoseKind::Planar.pose(&scene.robot.tip(&scene.start).to_array());
        let start = scene.robot.pose(&scene.start).unwrap_or_else(point_start);
        let points = outline.iter().map(|&point| start.inverse_transform_point(point).truncate().into()).collect();
        scene.set_robot_parts(vec![round_shape(Shape::Polygon { points }, &scene)]);
        self.replace_if_valid(scene, "The robot was not changed");
    }

    /// While a shape is being drawn, it removes the last vertex.
    pub fn delete_selection(&mut self) {
        if self.editor.sketch.pop().is_some() {
            return;
        }
        let Some((target, _)) = self.selected_shape() else { return };
        self.editor.selection = None;
        self.editor.drag = None;
        self.send(DocumentCommand::edit(move |scene| match target {
            Target::Obstacle(index) => scene.remove_obstacle(index),
            Target::Region(index) => scene.remove_region(index),
            Target::Root(_) | Target::Bounds => {}
        }));
    }

    pub fn duplicate_selection(&mut self) {
        let Some((target, mut shape)) = self.selected_shape() else { return };
        let scene = self.scene();
        shape.translate(Vector::new(1.0, -1.0, 0.0) * self.editor.spacing(&scene));
        match target {
            Target::Region(index) => self.add_region(Region { shape, ..scene.regions[index].clone() }),
            _ => self.add_obstacle(shape),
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
        let scene = self.scene();
        validate::shape(&shape, scene.dimension()).map_err(|fault| fault.cause)?;
        if target.shape(&scene).as_ref() != Some(&shape) {
            self.send(DocumentCommand::edit(move |scene| {
                if let Some(old) = target.shape_mut(scene) {
                    *old = shape.clone();
                }
            }));
        }
        Ok(())
    }
}
