//! The left panel while editing: the tools, and exact numbers for what is selected.

use bevy_egui::egui::{self, Button, Ui};

use super::widgets::{choice, hint, number, option_row, row, section};
use crate::app::actions::Action;
use crate::app::desk::Desk;
use crate::app::editor::{Target, Tool};
use crate::scene::validate::{self, LARGEST_NUMBER};
use crate::world::Shape;

pub fn show(ui: &mut Ui, desk: &mut Desk<'_>) {
    ui.horizontal(|ui| {
        desk.actions.bind(ui.add_enabled(desk.document.can_undo(), Button::new("Undo")), Action::Undo);
        desk.actions.bind(ui.add_enabled(desk.document.can_redo(), Button::new("Redo")), Action::Redo);
        desk.actions.bind(ui.button("Save"), Action::Save);
        desk.actions.bind(ui.button("Done"), Action::ToggleEditor);
    });
    tools(ui, desk);
    let before = desk.document.scene().clone();
    ui.separator();
    if let Some((target, shape)) = desk.selected_shape() {
        return selection(ui, desk, target, shape);
    }
    let (mut name, mut start, mut goal, mut bounds) =
        (before.name.clone(), before.start.clone(), before.goal.clone(), before.bounds.clone());
    row(ui, "Name", "The scene's name", |ui| ui.add(egui::TextEdit::singleline(&mut name).desired_width(170.0)));
    let speed = before.bounds.longest_side() / 500.0;
    for (title, state) in [("Start", &mut start), ("Goal", &mut goal)] {
        let (place, rotation) = state.split_at_mut(before.dimension());
        vector(ui, title, place, speed);
        turn(ui, &format!("{title} turn (degrees)"), rotation);
    }
    vector(ui, "Bounds min", &mut bounds.min, speed);
    vector(ui, "Bounds max", &mut bounds.max, speed);
    if (&name, &start, &goal, &bounds) != (&before.name, &before.start, &before.goal, &before.bounds) {
        let edited = crate::scene::Scene { name, start, goal, bounds, ..(*before).clone() };
        match edited.first_fault() {
            Ok(()) => desk.document.replace(edited),
            Err(fault) => desk.panels.complain(format!("That was not changed: {}.", fault.cause)),
        }
    }
    if before.is_rigid() && ui.button("Make the robot a point").on_hover_text("Remove the robot's shape").clicked() {
        desk.document.edit(|scene| scene.set_robot(Vec::new()));
    }
    if !before.obstacles.is_empty()
        && ui
            .button("Obstacles by number")
            .on_hover_text("Select the first obstacle, and step through the rest")
            .clicked()
    {
        desk.editor.selection = Some(Target::Obstacle(0));
    }
    if !before.regions.is_empty() && ui.button("Regions by number").on_hover_text("Select the first region").clicked() {
        desk.editor.selection = Some(Target::Region(0));
    }
}

fn tools(ui: &mut Ui, desk: &mut Desk<'_>) {
    let scene = desk.document.scene().clone();
    let (boxes, balls) = ((Tool::Box, "Box", Action::BoxTool), (Tool::Ball, "Ball", Action::BallTool));
    let tools = match scene.dimension() {
        2 => vec![
            (Tool::Select, "Select", Action::SelectTool),
            boxes,
            (Tool::Ball, "Disc", Action::BallTool),
            (Tool::Polygon, "Polygon", Action::PolygonTool),
            (Tool::Wall, "Wall", Action::WallTool),
            (Tool::Robot, "Robot", Action::RobotTool),
        ],
        3 => vec![boxes, balls, (Tool::Cylinder, "Cylinder", Action::CylinderTool)],
        _ => vec![boxes, balls],
    };
    section(ui, if scene.dimension() == 2 { "Tool" } else { "Add" });
    let kinds = [
        (false, "Obstacles", "Add shapes that block"),
        (true, "Regions", "Add shapes with a cost or a sample density"),
    ];
    desk.editor.adds_regions = choice(ui, desk.editor.adds_regions, &kinds).unwrap_or(desk.editor.adds_regions);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = egui::vec2(3.0, 3.0);
        for (tool, label, action) in tools {
            desk.actions.bind(
                ui.add(Button::new(label).selected(desk.editor.tool == tool).min_size(egui::vec2(76.0, 24.0))),
                action,
            );
        }
    });
    hint(
        ui,
        match (desk.editor.tool, scene.dimension()) {
            (_, 4..) => "Above 3D, shapes are edited by number.",
            (_, 3) => "Click a shape, then drag it or a handle. The diamond lifts it.",
            (Tool::Box, _) => "Drag from corner to corner, or press Enter.",
            (Tool::Ball, _) => "Drag from the centre outward, or press Enter.",
            (Tool::Wall, _) => "Drag from end to end.",
            (Tool::Robot, _) => "Click the robot's outline round the start. To close it, press Enter.",
            (Tool::Polygon, _) => "Click each vertex. To close it, click the first one or press Enter.",
            _ => "Drag a shape, a handle, the start or the goal. Right-click removes a vertex.",
        },
    );
    let (size, editor) = (scene.bounds.longest_side(), &mut *desk.editor);
    if editor.tool == Tool::Wall {
        let thickness = editor.wall_thickness(&scene);
        option_row(
            ui,
            ["Thickness", "Of the walls that are drawn next"],
            &mut editor.wall_thickness,
            thickness,
            0.0..=size,
            size / 2000.0,
        );
    }
    ui.horizontal(|ui| {
        desk.actions.bind(ui.checkbox(&mut !editor.replays, "Live"), Action::ToggleLive);
        desk.actions.bind(ui.checkbox(&mut { editor.snaps }, "Snap to grid"), Action::ToggleSnap);
    });
    if editor.snaps {
        let spacing = editor.spacing(&scene);
        option_row(
            ui,
            ["Grid", "The grid's spacing"],
            &mut editor.spacing,
            spacing,
            size * 1e-5..=size,
            spacing / 50.0,
        );
    }
}

fn region_numbers(ui: &mut Ui, desk: &mut Desk<'_>, place: usize) {
    let mut region = desk.document.scene().regions[place].clone();
    option_row(ui, ["Cost", "Of a unit of length; open ground costs 1"], &mut region.cost, 1.0, validate::COSTS, 0.02);
    option_row(ui, ["Sample density", "Open ground has 1"], &mut region.density, 1.0, validate::DENSITIES, 0.05);
    if region != desk.document.scene().regions[place] {
        desk.document.edit(|scene| scene.regions[place] = region);
    }
}

fn selection(ui: &mut Ui, desk: &mut Desk<'_>, target: Target, before: Shape) {
    let (scene, mut shape) = (desk.document.scene().clone(), before.clone());
    let (name, mut shown, count, select): (_, _, _, fn(usize) -> Target) = match target {
        Target::Region(place) => ("Region", place + 1, scene.regions.len(), Target::Region),
        Target::Obstacle(place) => ("Obstacle", place + 1, scene.obstacles.len(), Target::Obstacle),
        Target::Root(_) | Target::Bounds => return,
    };
    let (title, speed) = (format!("{name} ({})", shape.keyword()), scene.bounds.longest_side() / 500.0);
    row(ui, &title, "Its place in the scene's list", |ui| {
        ui.add_sized([70.0, 24.0], number(&mut shown, 1..=count, 0.1))
    });
    desk.editor.selection = Some(select(shown - 1));
    if let Target::Region(place) = target {
        region_numbers(ui, desk, place);
    }
    ui.horizontal(|ui| {
        desk.actions.button(ui, Action::Duplicate);
        desk.actions.button(ui, Action::Delete);
        desk.actions.button(ui, Action::Escape);
    });
    let length = |ui: &mut Ui, name: &str, value: &mut f64| {
        row(ui, name, "Drag, or click and type", |ui| {
            ui.add_sized([96.0, 24.0], number(value, -LARGEST_NUMBER..=LARGEST_NUMBER, speed))
        });
    };
    match &mut shape {
        Shape::Box { extent, degrees } => {
            vector(ui, "Min", &mut extent.min, speed);
            vector(ui, "Max", &mut extent.max, speed);
            match scene.dimension() {
                2 => vector(ui, "Turn (degrees)", &mut degrees[2..], 0.5),
                3 => vector(ui, "Turn (degrees)", degrees, 0.5),
                _ => {}
            }
        }
        Shape::Ball { center, radius } => {
            vector(ui, "Centre", center, speed);
            length(ui, "Radius", radius);
        }
        Shape::Cylinder { center, radius, height, degrees } => {
            vector(ui, "Centre", center, speed);
            length(ui, "Radius", radius);
            length(ui, "Height", height);
            vector(ui, "Turn (degrees)", degrees, 0.5);
        }
        Shape::Polygon { points } => point_list(ui, points, speed),
        Shape::Hull { points } => point_list(ui, points, speed),
        Shape::Tube { points, radius } => {
            length(ui, "Radius", radius);
            point_list(ui, points, speed);
        }
        Shape::Mesh(mesh) => {
            vector(ui, "Position", &mut mesh.position, speed);
            vector(ui, "Turn (degrees)", &mut mesh.degrees, 0.5);
            length(ui, "Scale", &mut mesh.scale);
        }
    }
    if shape != before
        && let Err(cause) = desk.reshape(target, shape)
    {
        desk.panels.complain(format!("That was not changed: {cause}."));
    }
}

/// A pose's angle, or its quaternion as turns about x, then y, then z. A point has neither.
fn turn(ui: &mut Ui, title: &str, rotation: &mut [f64]) {
    let shown = |radians: f64| (radians.to_degrees() * 1e3).round() / 1e3 + 0.0;
    let before: Vec<f64> = match *rotation {
        [] => return,
        [theta] => vec![shown(theta)],
        _ => {
            let (z, y, x) = parry3d::math::Rotation::from_slice(rotation).to_euler(parry3d::glamx::EulerRot::ZYX);
            [x, y, z].map(shown).into()
        }
    };
    let mut degrees = before.clone();
    vector(ui, title, &mut degrees, 0.5);
    match degrees[..] {
        _ if degrees == before => {}
        [x, y, z] => rotation.copy_from_slice(&Shape::pose([0.0; 3], [x, y, z]).rotation.to_array()),
        _ => rotation[0] = ((degrees[0] + 180.0).rem_euclid(360.0) - 180.0).to_radians(),
    }
}

fn point_list<const N: usize>(ui: &mut Ui, points: &mut [[f64; N]], speed: f64) {
    ui.label("Points");
    egui::ScrollArea::vertical().id_salt("points").show_rows(ui, 24.0, points.len(), |ui, shown| {
        shown.for_each(|place| fields(ui, &format!("Point {}", place + 1), &mut points[place], speed));
    });
}

fn vector(ui: &mut Ui, title: &str, values: &mut [f64], speed: f64) {
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.label(title);
        fields(ui, title, values, speed);
    });
}

fn fields(ui: &mut Ui, title: &str, values: &mut [f64], speed: f64) {
    let across = values.len().clamp(2, 3) as f32;
    let width = ((ui.available_width() + 3.0) / across - 3.5).max(0.0);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.spacing_mut().button_padding.x = 2.0;
        for (axis, value) in (1..).zip(values) {
            let name = format!("{title}, axis {axis}");
            let field = ui
                .add_sized([width, 24.0], number(value, -LARGEST_NUMBER..=LARGEST_NUMBER, speed))
                .on_hover_text(&name);
            ui.ctx().accesskit_node_builder(field.id, |node| node.set_label(name));
        }
    });
}
