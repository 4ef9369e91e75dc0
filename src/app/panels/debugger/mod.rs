//! The right panel, which opens on demand.

mod breakpoints;
mod code;
mod meetings;
pub mod node;
mod plots;
mod spread;
mod why;

use bevy_egui::egui::{self, Button, Ui};

use crate::app::actions::Action;
use crate::app::desk::Desk;
use crate::picture::Tab;

const TABS: [(Tab, &str, Action); 6] = [
    (Tab::Code, "Code", Action::ShowCode),
    (Tab::Node, "Node", Action::ShowNode),
    (Tab::Meetings, "Meetings", Action::ShowMeetings),
    (Tab::Breakpoints, "Breaks", Action::ShowBreakpoints),
    (Tab::Plots, "Plots", Action::ShowPlots),
    (Tab::Why, "Why?", Action::ShowWhy),
];

pub fn show(ui: &mut Ui, desk: &mut Desk<'_>, open: Tab) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 1.0;
        ui.spacing_mut().button_padding.x = 5.0;
        for (tab, label, action) in TABS {
            desk.actions.bind(ui.add(Button::selectable(tab == open, egui::RichText::new(label).size(13.5))), action);
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            desk.actions.bind(ui.add(Button::selectable(false, "×")), Action::ToggleDebugger);
        });
    });
    ui.separator();
    let scrolling = egui::ScrollArea::vertical().id_salt(open as u8).auto_shrink(false);
    match open {
        Tab::Code => code::show(ui, desk),
        Tab::Meetings => meetings::show(ui, desk),
        Tab::Plots => {
            let kinds = [
                (false, "By step", "The wavefronts and the best meeting"),
                (true, "By cost", "Cost to come against distance to the goal"),
            ];
            desk.debugger.shows_spread =
                super::widgets::choice(ui, desk.debugger.shows_spread, &kinds).unwrap_or(desk.debugger.shows_spread);
            if desk.debugger.shows_spread { spread::show(ui, desk) } else { plots::show(ui, desk) }
        }
        Tab::Node => scrolling.show(ui, |ui| node::show(ui, desk)).inner,
        Tab::Breakpoints => scrolling.show(ui, |ui| breakpoints::show(ui, desk)).inner,
        Tab::Why => scrolling.show(ui, |ui| why::show(ui, desk)).inner,
    }
}

/// A step number that goes to that step.
fn step_link(ui: &mut Ui, desk: &mut Desk<'_>, step: crate::history::StepNumber) {
    if super::widgets::link(ui, format!("step {}", crate::words::grouped(step)), "Go to this step") {
        desk.planner.seek(step);
    }
}

/// A node number that selects that node.
fn node_link(ui: &mut Ui, desk: &mut Desk<'_>, node: crate::space::NodeId) {
    if super::widgets::link(ui, format!("node {node}"), "Select this node") {
        desk.debugger.selected = Some(node);
    }
}
