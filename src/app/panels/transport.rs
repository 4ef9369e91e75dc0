//! The bottom bar: play controls, speed, the timeline and one sentence.

use bevy_egui::egui::{self, Align, Layout, Pos2, RichText, Shape, Stroke, Ui, vec2};

use super::timeline;
use crate::app::actions::Action;
use crate::app::desk::Desk;
use crate::app::planner::Speed;
use crate::words::grouped;

/// Icons are convex polygons on a grid from -6 to 6, since fonts size these symbols unevenly.
type Icon = &'static [&'static [[f32; 2]]];

const fn bar(left: f32, right: f32) -> [[f32; 2]; 4] {
    [[left, -6.0], [right, -6.0], [right, 6.0], [left, 6.0]]
}

const PLAY: Icon = &[&[[-5.0, -7.0], [7.0, 0.0], [-5.0, 7.0]]];
const PAUSE: Icon = &[&bar(-5.5, -1.5), &bar(1.5, 5.5)];
const STEP: Icon = &[&bar(-5.5, -3.5), &[[-1.5, -6.0], [6.5, 0.0], [-1.5, 6.0]]];
const END: Icon =
    &[&[[-7.5, -6.0], [-1.0, 0.0], [-7.5, 6.0]], &[[-1.5, -6.0], [5.0, 0.0], [-1.5, 6.0]], &bar(5.0, 7.0)];

pub fn show(ui: &mut Ui, desk: &mut Desk<'_>) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        let toggle = if desk.planner.is_playing() { PAUSE } else { PLAY };
        for (action, icon, facing, width) in [
            (Action::Restart, END, -1.0, 38.0),
            (Action::StepBack, STEP, -1.0, 38.0),
            (Action::TogglePlay, toggle, 1.0, 68.0),
            (Action::StepForward, STEP, 1.0, 38.0),
            (Action::RunToEnd, END, 1.0, 38.0),
        ] {
            let response = ui.add(egui::Button::new("").min_size(vec2(width, 30.0)));
            response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, action.entry().label));
            let place = |&[x, y]: &[f32; 2]| -> Pos2 { response.rect.center() + vec2(x * facing, y * facing) };
            let color = ui.visuals().text_color();
            ui.painter().extend(
                icon.iter().map(|part| Shape::convex_polygon(part.iter().map(place).collect(), color, Stroke::NONE)),
            );
            desk.actions.bind(response, action);
        }
        ui.spacing_mut().item_spacing.x = 8.0;
        ui.add_space(16.0);
        speed(ui, &mut desk.planner.speed);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            step_count(ui, desk);
            timeline::show(ui, desk);
        });
    });
    if desk.classroom.lesson().is_none() {
        show_sentence(ui, desk);
    } else {
        // The page's caption has the room.
        ui.add(egui::Label::new(sentence(ui, desk).small()).truncate());
    }
}

pub fn show_sentence(ui: &mut Ui, desk: &Desk<'_>) {
    // Room for two lines, so that a long sentence does not move the workspace.
    let sentence = sentence(ui, desk).size(15.5);
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 38.0), Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_height(38.0);
        ui.add(egui::Label::new(sentence).wrap());
    });
}

fn speed(ui: &mut Ui, speed: &mut Speed) {
    let label = ui.label("Speed");
    let slider = egui::Slider::new(&mut speed.0, 0..=Speed::FASTEST.0).show_value(false);
    ui.add(slider).labelled_by(label.id).on_hover_text("Expands a frame or a second (Up, Down)");
    ui.allocate_ui_with_layout(vec2(100.0, 24.0), Layout::left_to_right(Align::Center), |ui| {
        ui.set_min_width(100.0);
        ui.weak(speed.label());
    });
}

fn step_count(ui: &mut Ui, desk: &Desk<'_>) {
    if desk.planner.snapshot().is_none() {
        return;
    }
    let (now, last) = (desk.planner.tick().min(desk.planner.last_tick()), desk.planner.last_tick());
    let unit = if desk.planner.pace() == crate::history::Pace::Checks { "check" } else { "step" };
    let last = grouped(last) + if desk.planner.is_recording() { "+" } else { "" };
    // Sized for the largest count, so that the timeline keeps still.
    let width = 56.0 + 19.0 * last.len() as f32;
    ui.allocate_ui_with_layout(vec2(width, 24.0), Layout::right_to_left(Align::Center), |ui| {
        ui.set_min_width(width);
        ui.label(format!("{unit} {} / {last}", grouped(now)));
    });
}

fn sentence(ui: &Ui, desk: &Desk<'_>) -> RichText {
    match (desk.planner.sentence(), desk.planner.failure()) {
        (Some(sentence), _) => sentence.into(),
        (None, Some(error)) => RichText::new(error.to_string()).color(ui.visuals().error_fg_color),
        (None, None) => "Drawing and indexing the samples…".into(),
    }
}
