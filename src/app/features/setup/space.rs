//! What only some spaces have: a choice of views and of axes, and a robot that can slide along the path.

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};

use crate::app::state::{Action, Planner, ViewCommand, ViewState};
use crate::app::ui::ActionButtons;
use crate::app::ui::widgets::number;
use crate::picture::{Layer, Projection, ViewKind};
use crate::scene::Scene;

pub fn show(
    ui: &mut Ui,
    scene: &Scene,
    planner: &Planner,
    view: &ViewState,
    actions: &mut ActionButtons<'_>,
    commands: &mut MessageWriter<ViewCommand>,
) {
    let is_body = scene.robot.has_parts() || scene.steering().is_some();
    if is_body || ViewKind::Parallel.suits(scene) {
        ui.separator();
    }
    view_buttons(ui, scene, view, commands);
    let kind = if scene.robot.is_arm() { ViewKind::Joints } else { ViewKind::Workspace };
    if !kind.suits(scene) {
        return;
    }
    let shown_axes = Projection::new(kind, scene, &view.axes, None).axes;
    let mut axes = shown_axes.clone();
    let mut is_spatial = axes.len() == 3;
    if scene.dimension() > 3 && view.kinds_in(scene).contains(&ViewKind::Workspace) {
        ui.horizontal(|ui| {
            axis_fields(ui, "Axes", &mut axes, scene.dimension());
            ui.checkbox(&mut is_spatial, "3D").on_hover_text("Show a third axis");
        });
    } else if is_body {
        ui.horizontal(|ui| {
            let ghosts = ui.checkbox(&mut view.layers.has(Layer::Ghosts), "Ghosts");
            if ghosts.on_hover_text("The robot at intervals along the path").clicked() {
                commands.write(ViewCommand::ToggleLayer(Layer::Ghosts));
            }
            if scene.robot.joints().len() > 2 && view.kinds_in(scene).contains(&ViewKind::Joints) {
                axis_fields(ui, "Slice", &mut axes, scene.start.len());
            } else if Projection::allows(scene, &[0, 1, 2]) && scene.dimension() == 2 {
                ui.checkbox(&mut is_spatial, "Angle upward").on_hover_text("Show SE(2) as a 3D space");
            }
        });
        robot_slider(ui, planner, view, actions, commands);
    }
    if let Some(unused) = (0..3).find(|axis| !axes.contains(axis)) {
        axes.push(unused);
    }
    axes.truncate(if is_spatial { 3 } else { 2 });
    if axes != shown_axes {
        commands.write(ViewCommand::SetAxes(axes));
    }
}

/// Each turns a view on or off. One always stays, and a third replaces the second.
fn view_buttons(ui: &mut Ui, scene: &Scene, view: &ViewState, commands: &mut MessageWriter<ViewCommand>) {
    let offered = [(ViewKind::Workspace, "Workspace"), (ViewKind::Joints, "Joints"), (ViewKind::Parallel, "Parallel")];
    if !ViewKind::Parallel.suits(scene) {
        return;
    }
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (kind, label) in offered.into_iter().filter(|(kind, _)| kind.suits(scene)) {
            let mut kinds = view.kinds_in(scene);
            let button = ui.add(egui::Button::new(label).selected(kinds.contains(&kind)));
            ui.ctx().accesskit_node_builder(button.id, |node| node.set_label(format!("Show {kind}")));
            if !button.on_hover_text(crate::keyword::describe(&kind)).clicked() || kinds == [kind] {
                continue;
            }
            if kinds.contains(&kind) {
                kinds.retain(|&shown| shown != kind);
            } else {
                kinds.truncate(1);
                kinds.push(kind);
                kinds.sort_by_key(|&shown| shown as usize);
            }
            commands.write(ViewCommand::SetKinds(kinds));
        }
    });
}

fn axis_fields(ui: &mut Ui, title: &str, axes: &mut [usize], dimension: usize) {
    ui.label(title);
    for index in 0..axes.len() {
        let mut typed = axes[index] + 1;
        let field = ui.add(number(&mut typed, 1..=dimension, 0.05));
        let field = field.on_hover_text("An axis to show. The slice goes through the selected node.");
        ui.ctx().accesskit_node_builder(field.id, |node| node.set_label(format!("Shown axis {}", index + 1)));
        // Choosing an axis that is already shown swaps the two.
        match axes.iter().position(|&axis| axis + 1 == typed) {
            Some(other) => axes.swap(index, other),
            None => axes[index] = typed - 1,
        }
    }
}

fn robot_slider(
    ui: &mut Ui,
    planner: &Planner,
    view: &ViewState,
    actions: &mut ActionButtons<'_>,
    commands: &mut MessageWriter<ViewCommand>,
) {
    let has_path = planner.snapshot().is_some_and(|snapshot| snapshot.best_path().is_some());
    let mut fraction = view.robot_along.unwrap_or(0.0);
    let row = ui.horizontal(|ui| {
        actions.bind(ui.add(egui::Button::new("Travel").selected(view.is_travelling)), Action::Travel);
        ui.spacing_mut().slider_width = ui.available_width().max(1.0);
        ui.spacing_mut().interact_size.y = 20.0;
        ui.add_enabled(has_path, egui::Slider::new(&mut fraction, 0.0..=1.0).show_value(false))
    });
    let slider = row.inner.on_hover_text("Slide the robot along the path");
    ui.ctx().accesskit_node_builder(slider.id, |node| node.set_label("Along the path"));
    if slider.changed() {
        commands.write(ViewCommand::SetRobotAlong((fraction > 0.0).then_some(fraction)));
    }
}
