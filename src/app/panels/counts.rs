//! Live counts and cost.

use bevy_egui::egui::{self, Align, Layout, RichText, Ui};

use crate::app::desk::Desk;
use crate::app::style;
use crate::planner::Tree;
use crate::words::{grouped, rounded};

pub const HEIGHT: f32 = 104.0;

pub fn show(ui: &mut Ui, desk: &mut Desk<'_>) {
    let Some(snapshot) = desk.planner.snapshot() else { return };
    let (counts, theme) = (snapshot.counts(), desk.workspace.theme());
    ui.separator();
    ui.spacing_mut().interact_size.y = 18.0;
    ui.spacing_mut().item_spacing.y = 4.0;
    let mut row = |name: RichText, value: RichText| {
        ui.horizontal(|ui| {
            ui.label(name);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.add(egui::Label::new(value).truncate()));
        });
    };
    for (tree, name) in Tree::BOTH.into_iter().zip(["Forward", "Backward"]) {
        let members = counts.members[tree as usize];
        if members > 0 {
            let value = format!("{} ({} open)", grouped(members), grouped(counts.open(tree)));
            row(RichText::new(name).color(style::color(theme.tree_ink(tree))), value.into());
        }
    }
    row(
        format!("Blocked  {}", grouped(counts.blocked)).into(),
        format!("Inserted  {}", grouped(counts.inserted)).into(),
    );
    if snapshot.ending().is_some_and(|solution| !solution.solved) {
        return desk.actions.button(ui, crate::app::actions::Action::ShowWhy);
    }
    let cost = match snapshot.best_path() {
        Some((_, cost)) => {
            RichText::new(rounded(cost)).font(style::bold(20.0)).color(style::color(theme.path.mix(theme.ink, 0.2)))
        }
        None => RichText::new("no path yet").weak(),
    };
    row(RichText::new("Cost").font(style::bold(20.0)), cost);
}
