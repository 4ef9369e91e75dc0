//! What only a map has: its queries, and its unknown cells.

use bevy_egui::egui::{self, Ui};

use crate::app::desk::Desk;
use crate::scene::Unknown;
use crate::scene::map::Query;
use crate::words::{counted, rounded};

pub fn show(ui: &mut Ui, desk: &mut Desk<'_>) {
    let scene = desk.document.scene().clone();
    let Some(map) = &scene.map else { return };
    if map.grid.has_unknown_cells() {
        let mut is_free = scene.unknown_is_free();
        if ui.checkbox(&mut is_free, "Unknown cells are free").on_hover_text("Otherwise they are obstacles").changed() {
            desk.document.edit(|scene| scene.options.unknown = is_free.then_some(Unknown::Free));
        }
    }
    let Ok(queries) = &*map.queries else { return };
    let current = queries.iter().position(|query| query.start == *scene.start && query.goal == *scene.goal);
    let title =
        current.map_or_else(|| format!("Queries: {}", counted(queries.len(), "row")), |row| format!("Query {row}"));
    let button = ui.add(egui::Button::new(title).right_text("▼").min_size(egui::vec2(ui.available_width(), 24.0)));
    egui::Popup::menu(&button.on_hover_text("Choose a row of the .scen file")).show(|ui| {
        ui.set_width(400.0);
        egui::ScrollArea::vertical().max_height(420.0).show_rows(ui, 24.0, queries.len(), |ui, rows| {
            for row in rows {
                let Query { start, goal, grid_optimum } = queries[row];
                let cell = |center: [f64; 2]| format!("({}, {})", center[0].floor(), center[1].floor());
                let text = format!("{row}:  {} to {},  {} on the grid", cell(start), cell(goal), rounded(grid_optimum));
                if ui.selectable_label(current == Some(row), text).clicked() {
                    desk.document.try_out(|scene| (scene.start, scene.goal) = (start.into(), goal.into()));
                }
            }
        });
    });
}
