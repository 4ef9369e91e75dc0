//! The legend under the panes.

use bevy::prelude::*;
use bevy_egui::egui::{self, FontId, Pos2, Sense, Shape, Stroke, Ui, vec2};

use super::PictureSources;
use crate::app::ui::RootUi;
use crate::app::ui::style::color;
use crate::app::ui::widgets::viewport_frame;
use crate::picture::{Form, Item, LegendEntry, Point, even_rows};

pub(super) fn show(mut root: ResMut<RootUi>, sources: PictureSources) {
    let panel =
        egui::Panel::bottom("legend").frame(viewport_frame(sources.view.theme(), 3, 3)).show_separator_line(false);
    panel.show(root.ui(), |ui| {
        let missing_optimum = sources.analyses.optimum_error().map(|cause| format!("Not drawn: {cause}."));
        let notes = sources.viewport.views().iter().filter_map(|view| view.geometry.projection.note());
        for note in notes.chain(missing_optimum) {
            ui.vertical_centered(|ui| ui.weak(note));
        }
        show_entries(ui, &entries(&sources));
    });
}

/// Every pane's entries, each once.
fn entries(sources: &PictureSources<'_>) -> Vec<LegendEntry> {
    let view = sources.shown_view();
    let mut entries: Vec<LegendEntry> = Vec::new();
    let panes = 0..sources.planner.runs.count();
    for (pane, placed) in panes.flat_map(|pane| sources.viewport.views().iter().map(move |placed| (pane, placed))) {
        let mut picture = placed.picture(&view, sources.planner.snapshot_of(pane), sources.highlights(pane));
        picture.weight = 1.0;
        // The legend keeps its rows when a run ends, so that the panes keep their size.
        picture.highlights.shows_last_step = true;
        for entry in picture.legend() {
            if entries.iter().all(|known| known.text != entry.text) {
                entries.push(entry);
            }
        }
    }
    entries
}

fn show_entries(ui: &mut Ui, entries: &[LegendEntry]) {
    ui.spacing_mut().item_spacing = vec2(13.0, 2.0);
    ui.spacing_mut().interact_size.y = 20.0;
    let ink = ui.visuals().text_color();
    let texts: Vec<_> = entries
        .iter()
        .map(|entry| ui.painter().layout_no_wrap(entry.text.clone(), FontId::proportional(14.0), ink))
        .collect();
    let indent = |entry: &LegendEntry| entry.swatch_width + 5.0;
    let widths: Vec<f32> = entries
        .iter()
        .zip(&texts)
        .map(|(entry, text)| indent(entry) + text.size().x + ui.spacing().item_spacing.x)
        .collect();
    for row in even_rows(&widths, ui.available_width()) {
        ui.horizontal(|ui| {
            ui.add_space(((ui.available_width() - widths[row.clone()].iter().sum::<f32>()) / 2.0).max(0.0));
            for (entry, text) in entries[row.clone()].iter().zip(&texts[row]) {
                let (rect, _) = ui.allocate_exact_size(vec2(indent(entry) + text.size().x, 20.0), Sense::hover());
                let middle = rect.left_center() + vec2(entry.swatch_width / 2.0, 0.0);
                ui.painter().extend(entry.swatch.iter().map(|item| shape(item, middle)));
                ui.painter().galley(rect.left_center() + vec2(indent(entry), -text.size().y / 2.0), text.clone(), ink);
            }
        });
    }
}

fn shape(item: &Item, origin: Pos2) -> Shape {
    let to_screen = |point: Point| origin + vec2(point.x, point.y);
    match *item {
        Item::Line { from, to, width, dash, color: ink } => {
            let ends = [to_screen(from), to_screen(to)];
            let stroke = Stroke::new(width, color(ink));
            if dash > 0.0 {
                Shape::Vec(Shape::dashed_line(&ends, stroke, dash, dash))
            } else {
                Shape::line_segment(ends, stroke)
            }
        }
        Item::Mark { form: Form::Circle, at, radius, fill, rim, rim_width } => Shape::Vec(vec![
            Shape::circle_filled(to_screen(at), radius, color(fill)),
            Shape::circle_stroke(to_screen(at), radius - rim_width / 2.0, Stroke::new(rim_width, color(rim))),
        ]),
        Item::Mark { form, at, radius, fill, rim, rim_width } => Shape::convex_polygon(
            form.corners(at, radius).map(to_screen).to_vec(),
            color(fill),
            Stroke::new(rim_width, color(rim)),
        ),
        Item::Fill { ref outline, color: fill, .. } => {
            Shape::convex_polygon(outline.iter().copied().map(to_screen).collect(), color(fill), Stroke::NONE)
        }
        Item::Arc { .. } | Item::Clip(_) | Item::Map { .. } | Item::Walls { .. } | Item::Patches { .. } => Shape::Noop,
    }
}
