//! The parts of a picture that egui draws: the labels and the legend.

use bevy_egui::egui::text::LayoutJob;
use bevy_egui::egui::{self, Align, Color32, FontId, Painter, Pos2, Sense, Shape, Stroke, TextFormat, Ui, vec2};

use crate::app::style::{bold, color};
use crate::picture::{Form, Item, Label, LegendEntry, Point, Theme, even_rows};

pub fn labels(painter: &Painter, origin: Pos2, labels: &[Label], theme: &Theme) {
    for label in labels {
        let mut job = LayoutJob::default();
        job.append(&label.text, 0.0, TextFormat::simple(bold(label.size), color(label.color)));
        job.append(
            label.subscript,
            0.0,
            TextFormat { valign: Align::BOTTOM, ..TextFormat::simple(bold(0.7 * label.size), color(label.color)) },
        );
        let text = painter.layout_job(job);
        let plate = egui::Rect::from_center_size(origin + vec2(label.at.x, label.at.y), text.size() + vec2(8.0, 2.0));
        let room = painter.clip_rect();
        let plate =
            plate.translate(vec2((room.left() - plate.left()).max(0.0) + (room.right() - plate.right()).min(0.0), 0.0));
        painter.rect_filled(plate, 4.0, color(theme.paper));
        painter.galley(plate.center() - text.size() / 2.0, text, Color32::PLACEHOLDER);
    }
}

pub fn legend(ui: &mut Ui, entries: &[LegendEntry]) {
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
    let place = |point: Point| origin + vec2(point.x, point.y);
    match *item {
        Item::Line { from, to, width, dash, color: ink } => {
            let (ends, stroke) = ([place(from), place(to)], Stroke::new(width, color(ink)));
            if dash > 0.0 {
                Shape::Vec(Shape::dashed_line(&ends, stroke, dash, dash))
            } else {
                Shape::line_segment(ends, stroke)
            }
        }
        Item::Mark { form: Form::Circle, at, radius, fill, rim, rim_width } => Shape::Vec(vec![
            Shape::circle_filled(place(at), radius, color(fill)),
            Shape::circle_stroke(place(at), radius - rim_width / 2.0, Stroke::new(rim_width, color(rim))),
        ]),
        Item::Mark { form, at, radius, fill, rim, rim_width } => Shape::convex_polygon(
            form.corners(at, radius).map(place).to_vec(),
            color(fill),
            Stroke::new(rim_width, color(rim)),
        ),
        Item::Fill { ref outline, color: fill, .. } => {
            Shape::convex_polygon(outline.iter().copied().map(place).collect(), color(fill), Stroke::NONE)
        }
        Item::Clip(_) | Item::Map { .. } => Shape::Noop,
    }
}
