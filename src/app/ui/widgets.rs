//! Controls that several panels share.

use std::ops::RangeInclusive;

use bevy_egui::egui::{self, Align, Button, DragValue, Layout, Response, Ui, emath::Numeric};
use egui_plot::{AxisHints, Plot};

use crate::app::ui::style;
use crate::picture::Theme;
use crate::words::{grouped, rounded, tick};

/// The frame of a docked panel, with these margins.
pub fn panel_frame(ui: &Ui, x: i8, y: i8) -> egui::Frame {
    egui::Frame::side_top_panel(&ui.ctx().global_style()).inner_margin(egui::Margin::symmetric(x, y))
}

/// The left panel. One feature at a time shows it.
pub fn left_panel(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    egui::Panel::left("setup").frame(panel_frame(ui, 14, 10)).resizable(false).exact_size(264.0).show(ui, contents);
}

/// The frame of a bar that looks like part of the viewport.
pub fn viewport_frame(theme: &Theme, top: i8, bottom: i8) -> egui::Frame {
    egui::Frame::NONE.fill(style::color(theme.backdrop)).inner_margin(egui::Margin { left: 14, right: 14, top, bottom })
}

/// A modal dialog with this margin.
pub fn dialog(ctx: &egui::Context, id: &str, margin: f32) -> egui::Modal {
    egui::Modal::new(egui::Id::new(id)).frame(egui::Frame::popup(&ctx.global_style()).inner_margin(margin))
}

/// A dialog's first row. Returns whether Close was clicked.
pub fn dialog_title(ui: &mut Ui, title: &str) -> bool {
    let row = ui.horizontal(|ui| {
        ui.heading(title);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.button("Close").clicked()).inner
    });
    row.inner
}

/// A name with a gap above it.
pub fn section(ui: &mut Ui, title: &str) {
    ui.add_space(6.0);
    ui.label(style::heading(title));
}

/// A name on the left, and a control on the right that a screen reader knows by that name.
pub fn row(ui: &mut Ui, name: &str, tooltip: &str, control: impl FnOnce(&mut Ui) -> Response) -> Response {
    let both = |ui: &mut Ui| {
        let label = ui.label(name).on_hover_text(tooltip);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            control(ui).labelled_by(label.id).on_hover_text(tooltip)
        })
        .inner
    };
    ui.horizontal(both).inner
}

/// Buttons side by side, of which one is chosen. Each has a value, a label and a tooltip.
/// Returns the value that has just been chosen in place of `current`.
pub fn choice<T: Copy + PartialEq>(ui: &mut Ui, current: T, choices: &[(T, &str, &str)]) -> Option<T> {
    let mut chosen = None;
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.spacing_mut().button_padding.x = 2.0;
        let width = ((ui.available_width() + 3.0) / choices.len() as f32 - 3.0).floor().max(0.0);
        for &(value, label, tooltip) in choices {
            let button = Button::new(label).selected(value == current);
            if ui.add_sized([width, 24.0], button).on_hover_text(tooltip).clicked() && value != current {
                chosen = Some(value);
            }
        }
    });
    chosen
}

/// A number to drag or type. Typing takes effect on Enter, and a value from outside `range` is left alone.
pub fn number<T: Numeric>(value: &mut T, range: RangeInclusive<T>, speed: f64) -> DragValue<'_> {
    let format = |value: f64, _| if T::INTEGRAL { grouped(value as u64) } else { trimmed(value) };
    let parse = |text: &str| {
        let text = if T::INTEGRAL { text.replace([',', '_', ' '], "") } else { text.trim().replace(',', ".") };
        text.parse::<f64>().ok().filter(|value| value.is_finite())
    };
    DragValue::new(value)
        .range(range)
        .clamp_existing_to_range(false)
        .speed(speed)
        .update_while_editing(false)
        .custom_formatter(format)
        .custom_parser(parse)
}

/// Every digit if they are few, so that what was typed is what shows.
fn trimmed(value: f64) -> String {
    let exact = value.to_string();
    if exact.len() <= 9 { exact } else { rounded(value) }
}

/// A row for an option that has a default. The option is set only once the user changes it.
pub fn option_row<T: Numeric>(
    ui: &mut Ui,
    [name, tooltip]: [&str; 2],
    option: &mut Option<T>,
    default: T,
    range: RangeInclusive<T>,
    speed: f64,
) {
    let before = option.unwrap_or(default);
    let mut value = before;
    row(ui, name, tooltip, |ui| ui.add_sized([96.0, 24.0], number(&mut value, range, speed)));
    if value != before {
        *option = Some(value);
    }
}

/// A checkbox for an option that is off by default.
pub fn flag(ui: &mut Ui, [label, tooltip]: [&str; 2], option: &mut Option<bool>, ticked_means: bool) {
    let mut is_ticked = option.unwrap_or(false) == ticked_means;
    if ui.checkbox(&mut is_ticked, label).on_hover_text(tooltip).changed() {
        *option = (is_ticked == ticked_means).then_some(true);
    }
}

/// Two texts on one line, each in its own colour.
pub fn two_tone(ui: &Ui, parts: [(&str, egui::Color32); 2]) -> egui::text::LayoutJob {
    let font = egui::TextStyle::Body.resolve(ui.style());
    let mut line = egui::text::LayoutJob::default();
    for ((text, color), gap) in parts.into_iter().zip([0.0, 10.0]) {
        line.append(text, gap, egui::TextFormat::simple(font.clone(), color));
    }
    line
}

pub fn hint(ui: &mut Ui, text: impl Into<String>) {
    ui.add(egui::Label::new(egui::RichText::new(text).small().weak()).wrap());
}

/// Underlined text. Returns whether it was clicked.
pub fn link(ui: &mut Ui, text: String, tooltip: &str) -> bool {
    ui.link(egui::RichText::new(text).underline()).on_hover_text(tooltip).clicked()
}

/// Scrolls a dialog's contents only where the window is too small for them.
pub fn dialog_scroll(ctx: &egui::Context) -> egui::ScrollArea {
    let room = (ctx.content_rect().size() - egui::vec2(50.0, 80.0)).max(egui::Vec2::ZERO);
    egui::ScrollArea::both().max_width(room.x).max_height(room.y).min_scrolled_height(room.y)
}

/// A plot that the pointer does not move, with `margin` for the numbers on its left.
pub fn fixed_plot<'a>(ui: &Ui, plot: Plot<'a>, margin: f32) -> Plot<'a> {
    plot.allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false)
        .custom_y_axes(vec![AxisHints::new_y().min_thickness(margin).label_spacing(14.0..=20.0)])
        .custom_x_axes(vec![AxisHints::new_x().label_spacing(36.0..=44.0)])
        // egui_plot's own labels suit only steps that are powers of ten.
        .x_axis_formatter(|mark, _| tick(mark.value))
        .y_axis_formatter(|mark, _| tick(mark.value))
        .grid_color(ui.visuals().widgets.noninteractive.bg_stroke.color)
}
