//! Editing the scene with the mouse. Start and goal can be dragged even while the editor is closed.

mod arm_dragging;
mod arm_fields;
mod dragging;
mod drawing;
mod fields;
mod handles;
mod operations;
mod outlines;
mod panel;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use operations::Editing;
use parry3d::math::Vector;

use crate::app::state::{
    Action, ApplySet, Deselect, Dock, DocumentCommand, EditorStatus, InputSet, OpenedAs, Overlay, PaintSet,
    PointerInput, RegisterExt, SceneOpened, SceneReloaded, ViewState, WindowLayout,
};
use crate::picture::{ViewKind, ViewTransform};
use crate::planner::Tree;
use crate::scene::Scene;
use crate::words::round_number_below;
use crate::world::Shape;

pub fn plugin(app: &mut App) {
    app.init_resource::<Editor>();
    let is_visible =
        |layout: Res<WindowLayout>, status: Res<EditorStatus>| layout.is_left_panel_visible() && status.is_open;
    app.add_systems(EguiPrimaryContextPass, panel::show.run_if(is_visible).in_set(Dock::Left));
    app.add_systems(EguiPrimaryContextPass, use_pointer.in_set(InputSet::Edit));
    app.add_systems(EguiPrimaryContextPass, handle_actions.in_set(ApplySet::Actions));
    app.add_systems(EguiPrimaryContextPass, (reset, publish_status).chain().in_set(ApplySet::Reset));
    app.add_systems(EguiPrimaryContextPass, outlines::draw.in_set(PaintSet::Overlays));
    app.check_while(Action::ToggleEditor, |editor: Res<Editor>| editor.is_open);
    app.check_while(Action::ToggleSnap, |editor: Res<Editor>| editor.snaps);
    app.check_while(Action::ToggleLive, |editor: Res<Editor>| !editor.replays);
    app.check_while(Action::ToggleRegionTool, |editor: Res<Editor>| editor.adds_regions);
}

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
    /// New shapes are regions, not obstacles.
    pub adds_regions: bool,
    pub snaps: bool,
    /// `None` picks one to suit the scene.
    pub spacing: Option<f64>,
    pub wall_thickness: Option<f64>,
    /// Edits restart the animation, where by default they show the new result at once.
    pub replays: bool,
    drag: Option<dragging::Drag>,
    arm_drag: Option<arm_dragging::ArmDrag>,
    /// The points so far of the shape being drawn.
    sketch: Vec<Vector>,
}

impl Editor {
    /// Forgets all that belonged to the last scene.
    pub fn reset(&mut self) {
        *self = Self { is_open: self.is_open, snaps: self.snaps, replays: self.replays, ..default() };
    }

    pub fn is_dragging(&self) -> bool {
        self.drag.is_some() || self.arm_drag.is_some()
    }

    /// Drops the shape being drawn, or else the tool and the selection.
    pub fn cancel(&mut self) {
        if self.sketch.is_empty() {
            self.tool = Tool::Select;
            self.selection = None;
        }
        self.sketch.clear();
    }

    pub fn spacing(&self, scene: &Scene) -> f64 {
        self.spacing.unwrap_or_else(|| round_number_below(scene.bounds.longest_side() / 30.0))
    }

    pub fn wall_thickness(&self, scene: &Scene) -> f64 {
        self.wall_thickness.unwrap_or_else(|| round_number_below(scene.bounds.longest_side() / 70.0))
    }

    fn snap(&self, point: Vector, scene: &Scene, transform: &ViewTransform) -> Vector {
        let spacing = self.spacing(scene);
        if self.snaps { (point / spacing).round() * spacing } else { point.map(|value| transform.tidy(value)) }
    }
}

impl Target {
    /// `None` unless it is an obstacle or a region.
    pub fn shape_mut(self, scene: &mut Scene) -> Option<&mut Shape> {
        match self {
            Self::Obstacle(index) => scene.obstacles.get_mut(index),
            Self::Region(index) => scene.regions.get_mut(index).map(|region| &mut region.shape),
            Self::Root(_) | Self::Bounds => None,
        }
    }

    /// Roots and bounds are edited as if they were shapes too. `None` if an undo has taken the obstacle away.
    pub fn shape(self, scene: &Scene) -> Option<Shape> {
        match self {
            Self::Obstacle(index) => scene.obstacles.get(index).cloned(),
            Self::Region(index) => scene.regions.get(index).map(|region| region.shape.clone()),
            Self::Root(_) if scene.robot.is_arm() => None,
            Self::Root(tree) => {
                Some(Shape::Ball { center: scene.root(tree as usize)[..scene.dimension()].into(), radius: 0.0 })
            }
            Self::Bounds => Some(Shape::Box { extent: scene.bounds.clone(), degrees: [0.0; 3] }),
        }
    }
}

/// Digits beyond a billionth of the scene are rounding error.
fn round_shape(shape: Shape, scene: &Scene) -> Shape {
    shape.rounded((9.0 - scene.bounds.longest_side().log10().floor()).max(0.0) as usize)
}

fn use_pointer(
    mut pointer: ResMut<PointerInput>,
    mut editing: Editing,
    view: Res<ViewState>,
    mut overlays: MessageWriter<Overlay>,
) {
    let mut preview = Vec::new();
    let mut poses = Vec::new();
    if editing.editor.tool == Tool::Select {
        pointer.offer(|response, pane| {
            pane.geometry.scene.robot.is_arm() && arm_dragging::handle(response, &mut editing, pane, &mut poses)
        });
    }
    pointer.offer(|response, pane| match editing.editor.tool {
        _ if pane.kind() != ViewKind::Workspace => false,
        Tool::Select => dragging::handle(response, &mut editing, pane, view.theme(), &mut preview),
        _ => drawing::handle(response, &mut editing, pane, view.theme(), &mut preview),
    });
    overlays.write(Overlay::Items(preview));
    overlays.write_batch(poses);
}

fn handle_actions(mut actions: MessageReader<Action>, mut editing: Editing) {
    for action in actions.read() {
        let editor = &mut *editing.editor;
        match action {
            Action::ToggleEditor if editor.is_open => editing.close(),
            Action::ToggleEditor => editing.open(),
            Action::Undo | Action::Redo if editor.is_dragging() => {}
            Action::Undo => editing.send(DocumentCommand::Undo),
            Action::Redo => editing.send(DocumentCommand::Redo),
            Action::Duplicate => editing.duplicate_selection(),
            Action::Delete => editing.delete_selection(),
            Action::SelectTool => editing.use_tool(Tool::Select),
            Action::BoxTool => editing.use_tool(Tool::Box),
            Action::BallTool => editing.use_tool(Tool::Ball),
            Action::PolygonTool => editing.use_tool(Tool::Polygon),
            Action::WallTool => editing.use_tool(Tool::Wall),
            Action::RobotTool => editing.use_tool(Tool::Robot),
            Action::CylinderTool => editing.use_tool(Tool::Cylinder),
            Action::ToggleRegionTool => {
                editor.is_open = true;
                editor.adds_regions = !editor.adds_regions;
            }
            Action::ToggleSnap => editor.snaps = !editor.snaps,
            Action::ToggleLive => editor.replays = !editor.replays,
            _ => {}
        }
    }
}

fn reset(
    mut editing: Editing,
    mut deselections: MessageReader<Deselect>,
    mut reloads: MessageReader<SceneReloaded>,
    mut openings: MessageReader<SceneOpened>,
) {
    for _ in deselections.read() {
        editing.editor.cancel();
    }
    for _ in reloads.read() {
        editing.editor.reset();
    }
    for opened in openings.read() {
        editing.editor.reset();
        if matches!(opened.opened_as, OpenedAs::Unfinished | OpenedAs::Recovered { .. }) {
            editing.open();
        }
    }
}

fn publish_status(editor: Res<Editor>, mut status: ResMut<EditorStatus>) {
    status.is_open = editor.is_open;
    status.is_dragging = editor.is_dragging();
    status.is_live = !editor.replays && (editor.is_open || editor.is_dragging());
}
