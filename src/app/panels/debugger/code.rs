//! The pseudocode, with the current line lit.

use bevy_egui::egui::text::LayoutJob;
use bevy_egui::egui::{self, Align, Align2, Color32, FontId, Sense, TextFormat, Ui, vec2};

use crate::app::actions::Action;
use crate::app::desk::Desk;
use crate::app::style;
use crate::history::pseudocode::listings;

const ROW_HEIGHT: f32 = 18.0;
const TEXT_SIZE: f32 = 13.5;
const INDENT: f32 = 11.0;
/// Kept in view on each side of the lit line, so that the loop round it can be read.
const CONTEXT_ROWS: f32 = 7.0;

pub fn show(ui: &mut Ui, desk: &mut Desk<'_>) {
    if desk.planner.scene().options.algorithm().marches() {
        ui.horizontal(|ui| {
            desk.actions.button(ui, Action::PreviousLine);
            desk.actions.button(ui, Action::NextLine);
        });
    }
    let (options, theme) = (&desk.planner.scene().options, desk.workspace.theme());
    let moment = desk.planner.moment();
    let lit = desk.planner.focus().map(|focus| focus.line.act.place(options));
    // The line of Algorithm 1 that is running the lit one, or that has run the whole step.
    let caller = match lit {
        _ if !options.algorithm().marches() => None,
        Some((2, _)) => Some((1, 6)),
        Some((3, _)) => Some((1, 11)),
        Some(_) => None,
        None => Some((1, if moment.step == 0 { 4 } else { 6 })),
    };
    // A change of height, as on presenting, can take the lit line out of view too.
    let (id, seen) = (ui.id().with("lit"), (lit, ui.available_height()));
    let has_moved = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(id), seen) != seen);
    egui::ScrollArea::vertical().auto_shrink(false).animated(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for (algorithm, listing) in (1..).zip(listings(options)) {
            ui.add_space(if algorithm == 1 { 0.0 } else { 7.0 });
            ui.label(style::heading(listing.title));
            for (number, text) in (1..).zip(listing.lines).filter(|(_, text)| !text.is_empty()) {
                let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::hover());
                let place = Some((algorithm, number));
                if place == lit || place == caller {
                    ui.painter().rect_filled(
                        rect,
                        3.0,
                        style::color(theme.panel.mix(theme.current, if place == lit { 0.5 } else { 0.14 })),
                    );
                }
                if place == lit {
                    response.widget_info(|| {
                        egui::WidgetInfo::labeled(egui::WidgetType::Label, true, format!("Lit: {algorithm}.{number}"))
                    });
                    if has_moved {
                        ui.scroll_to_rect(rect.expand2(vec2(0.0, CONTEXT_ROWS * ROW_HEIGHT)), None);
                    }
                }
                let margin = rect.left_center() + vec2(19.0, 0.0);
                ui.painter().text(
                    margin,
                    Align2::RIGHT_CENTER,
                    number,
                    FontId::proportional(11.5),
                    ui.visuals().weak_text_color(),
                );
                let depth = (text.len() - text.trim_start().len()) as f32;
                let galley = ui.painter().layout_job(with_subscripts(text.trim_start(), ui.visuals().text_color()));
                ui.painter().galley(
                    margin + vec2(8.0 + INDENT * depth, -galley.size().y / 2.0),
                    galley,
                    Color32::PLACEHOLDER,
                );
            }
        }
    });
}

fn with_subscripts(text: &str, color: Color32) -> LayoutJob {
    let mut job = LayoutJob::default();
    for (place, part) in text.split('_').enumerate() {
        let length = if place == 0 {
            0
        } else {
            part.find(|letter: char| !letter.is_ascii_alphanumeric()).unwrap_or(part.len())
        };
        let low = TextFormat {
            valign: Align::BOTTOM,
            line_height: Some(11.0),
            ..TextFormat::simple(FontId::proportional(10.0), color)
        };
        job.append(&part[..length], 0.0, low);
        job.append(&part[length..], 0.0, TextFormat::simple(FontId::proportional(TEXT_SIZE), color));
    }
    job
}
