//! The list of planners, by family, with a line on each.

use bevy_egui::egui::{self, Button, RichText, Ui, vec2};
use clap::ValueEnum;

use crate::app::ui::style;
use crate::keyword;
use crate::options::{Algorithm, Options};
use crate::planner::Family;
use crate::scene::Scene;

const ROW: egui::Vec2 = vec2(530.0, 24.0);
const TITLE_WIDTH: f32 = 116.0;

pub fn picker(ui: &mut Ui, options: &mut Options, scene: &Scene) {
    let current = options.algorithm();
    let picker = egui::ComboBox::from_id_salt("planner")
        .width(super::PICKER_WIDTH)
        .height(f32::INFINITY)
        .selected_text(current.spec().title);
    let shown = picker.show_ui(ui, |ui| {
        let mut planners = Algorithm::value_variants().to_vec();
        planners.sort_by_key(ToString::to_string);
        ui.spacing_mut().item_spacing.y = 1.0;
        for (index, family) in Family::ALL.into_iter().enumerate() {
            ui.add_space(if index == 0 { 0.0 } else { 6.0 });
            ui.label(style::heading(family.title()));
            for &planner in planners.iter().filter(|planner| planner.spec().family() == family) {
                let row = ui.add_enabled_ui(planner.suits(scene), |ui| row(ui, planner, planner == current)).inner;
                let why_not = "It uses each edge both ways, but this robot's motions have a direction";
                if row.on_disabled_hover_text(why_not).clicked() && planner != current {
                    options.planner = Some(planner);
                }
            }
        }
    });
    shown.response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::ComboBox, true, "Choose a planner"));
    shown.response.on_hover_text(keyword::describe(&current));
}

fn row(ui: &mut Ui, planner: Algorithm, is_chosen: bool) -> egui::Response {
    let response = ui.add(Button::selectable(is_chosen, RichText::new(planner.spec().title)).min_size(ROW));
    let description = keyword::describe(&planner);
    let line = description.split_once(": ").map_or(description.as_str(), |(_, line)| line);
    let color = if is_chosen { ui.visuals().selection.stroke.color } else { ui.visuals().weak_text_color() };
    let at = response.rect.left_center() + vec2(TITLE_WIDTH, 0.0);
    ui.painter().text(at, egui::Align2::LEFT_CENTER, line, egui::FontId::proportional(13.0), color);
    response
}
