//! The queries of a map that comes with a `.scen` file.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::egui::{self, Ui};

use crate::app::state::DocumentCommand;
use crate::scene::Scene;
use crate::scene::map::Query;
use crate::words::{counted, printable, rounded, shortened};

pub fn show(ui: &mut Ui, scene: &Scene, edits: &mut MessageWriter<DocumentCommand>) {
    let Some(map) = &scene.map else { return };
    let Ok(queries) = &*map.queries else { return };
    let is_current = |query: &Query| {
        scene.start.starts_with(&query.start)
            && scene.goal.starts_with(&query.goal)
            && Arc::ptr_eq(&query.grid, &map.grid)
    };
    let count = queries.rows.len();
    let current = queries.rows.iter().position(|query| query.as_ref().is_ok_and(is_current));
    let title = current.map_or_else(|| format!("Queries: {}", counted(count, "row")), |row| format!("Query {row}"));
    let button = ui.add(
        egui::Button::new(title).right_text(super::picker_arrow()).min_size(egui::vec2(ui.available_width(), 24.0)),
    );
    egui::Popup::menu(&button.on_hover_text("Choose a row of the .scen file")).show(|ui| {
        ui.set_width(if queries.has_several_maps { 560.0 } else { 400.0 });
        egui::ScrollArea::vertical().max_height(420.0).show_rows(ui, 24.0, count, |ui, rows| {
            for row in rows {
                match &queries.rows[row] {
                    Ok(query) => {
                        let text = format!("{row}:  {}", describe(query, queries.has_several_maps));
                        if ui.selectable_label(current == Some(row), text).clicked() {
                            let query = query.clone();
                            edits.write(DocumentCommand::Explore(Box::new(move |scene| scene.take_query(&query))));
                        }
                    }
                    Err(fault) => {
                        let button = egui::Button::new(format!("{row}:  cannot be used")).frame(false);
                        ui.add_enabled(false, button).on_disabled_hover_text(fault.to_string());
                    }
                }
            }
        });
    });
}

fn describe(query: &Query, names_map: bool) -> String {
    let cell = |center: [f64; 2]| format!("({}, {})", center[0].floor(), center[1].floor());
    let way = format!("{} to {},  {} on the grid", cell(query.start), cell(query.goal), rounded(query.grid_optimum));
    let name = query.map_name.rsplit(['/', '\\']).next().unwrap_or_default();
    if names_map { format!("{},  {way}", printable(&shortened(name, 24))) } else { way }
}
