//! Where playing pauses.

use bevy_egui::egui::{self, Align, Layout, Ui};

use crate::app::actions::Action;
use crate::app::desk::Desk;
use crate::app::panels::widgets::{hint, number, section};
use crate::words::counted;

pub fn show(ui: &mut Ui, desk: &mut Desk<'_>) {
    section(ui, "Pause on");
    let (next_step, selected) =
        (desk.planner.moment().step + 1, desk.debugger.selected.unwrap_or(crate::planner::GOAL));
    let breakpoints = &mut desk.planner.breakpoints;
    for (is_on, label, tooltip) in [
        (&mut breakpoints.first_contact, "First contact", "The step in which the trees first share a node"),
        (
            &mut breakpoints.better_meeting,
            "A better meeting",
            "Each later step that finds a cheaper one; this needs best path",
        ),
        (&mut breakpoints.blocked_edge, "A blocked edge", "Each step in which a chosen edge hits an obstacle"),
        (&mut breakpoints.insert, "An Insert", "Each step in which Insert adds a sample"),
    ] {
        ui.checkbox(is_on, label).on_hover_text(tooltip);
    }
    numbered(ui, ["A step", "The step with this number"], &mut breakpoints.step, next_step);
    numbered(
        ui,
        ["A node joining", "When the node with this number joins either tree"],
        &mut breakpoints.node,
        selected,
    );

    section(ui, "A tree entering a region");
    ui.horizontal(|ui| {
        let draw = egui::Button::new(Action::DrawRegion.entry().label).selected(desk.debugger.is_drawing_region);
        desk.actions.bind(ui.add(draw), Action::DrawRegion);
        if breakpoints.region.is_some() && ui.button("Remove").on_hover_text("Remove the region").clicked() {
            breakpoints.region = None;
        }
    });
    let scene = desk.document.scene();
    if desk.debugger.is_drawing_region {
        hint(
            ui,
            if scene.dimension() == 3 {
                "Drag on the floor. The region starts at full height."
            } else {
                "Drag in the workspace."
            },
        );
    }
    if let Some(region) = &mut breakpoints.region {
        let speed = scene.bounds.longest_side() / 500.0;
        egui::Grid::new("region").show(ui, |ui| {
            for (axis, (min, max)) in (1..).zip(region.min.iter_mut().zip(&mut region.max)) {
                ui.label(format!("Axis {axis}"));
                ui.add_sized([80.0, 24.0], number(min, f64::MIN..=*max, speed));
                ui.label("to");
                ui.add_sized([80.0, 24.0], number(max, *min..=f64::MAX, speed));
                ui.end_row();
            }
        });
    }
    ui.separator();
    ui.horizontal(|ui| {
        desk.actions.button(ui, Action::NextBreakpoint);
        ui.weak(format!("{} in this run", counted(desk.planner.stops().len(), "stop")));
    });
}

fn numbered(ui: &mut Ui, [label, tooltip]: [&str; 2], choice: &mut Option<u32>, default: u32) {
    ui.horizontal(|ui| {
        let (mut is_on, mut value) = (choice.is_some(), choice.unwrap_or(default));
        ui.checkbox(&mut is_on, label).on_hover_text(tooltip);
        let field = ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.add_sized([96.0, 24.0], number(&mut value, 0..=u32::MAX, 0.3))
        });
        *choice = (is_on || field.inner.on_hover_text(tooltip).changed()).then_some(value);
    });
}
