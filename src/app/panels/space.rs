//! What only some spaces have: a choice of axes, and a robot that can slide along the path.

use bevy_egui::egui::{self, Ui};

use super::widgets::{number, row};
use crate::app::desk::Desk;
use crate::picture::{Layer, Projection};

pub fn show(ui: &mut Ui, desk: &mut Desk<'_>) {
    let (scene, workspace) = (desk.document.scene(), &mut *desk.workspace);
    let mut axes = Projection::new(scene, &workspace.view.axes, None).axes;
    let (before, mut is_spatial) = (axes.clone(), axes.len() == 3);
    if scene.dimension() > 3 {
        ui.horizontal(|ui| {
            ui.label("Axes");
            for place in 0..axes.len() {
                let mut shown = axes[place] + 1;
                let field = ui
                    .add(number(&mut shown, 1..=scene.dimension(), 0.05))
                    .on_hover_text("An axis to show. The slice goes through the selected node.");
                ui.ctx().accesskit_node_builder(field.id, |node| node.set_label(format!("Shown axis {}", place + 1)));
                // Choosing an axis that is already shown swaps the two.
                match axes.iter().position(|&axis| axis + 1 == shown) {
                    Some(other) => axes.swap(place, other),
                    None => axes[place] = shown - 1,
                }
            }
            ui.checkbox(&mut is_spatial, "3D").on_hover_text("Show a third axis");
        });
    } else if scene.is_rigid() {
        ui.horizontal(|ui| {
            if ui
                .checkbox(&mut workspace.view.layers.has(Layer::Ghosts), "Ghosts")
                .on_hover_text("The robot at intervals along the path")
                .clicked()
            {
                workspace.view.layers.toggle(Layer::Ghosts);
            }
            if scene.dimension() == 2 {
                ui.checkbox(&mut is_spatial, "Angle upward").on_hover_text("Show SE(2) as a 3D space");
            }
        });
        let (has_path, mut share) = (
            desk.planner.snapshot().is_some_and(|snapshot| snapshot.best_path().is_some()),
            workspace.robot_along.unwrap_or(0.0),
        );
        ui.spacing_mut().slider_width = 150.0;
        row(ui, "Robot", "Slide the robot along the path", |ui| {
            ui.add_enabled(has_path, egui::Slider::new(&mut share, 0.0..=1.0).show_value(false))
        });
        workspace.robot_along = Some(share).filter(|&share| share > 0.0);
    }
    axes.extend((0..3).find(|axis| !axes.contains(axis)));
    axes.truncate(2 + usize::from(is_spatial));
    if axes != before {
        workspace.view.axes = axes;
    }
}
