//! A page's words: its title above the workspace, and its caption below.

use bevy_egui::egui::{self, Align, Button, Label, Layout, RichText, Ui};

use crate::app::actions::Action;
use crate::app::desk::Desk;
use crate::app::style;
use crate::words::printable;

const CAPTION_SIZE: f32 = 17.0;

pub fn show_title(ui: &mut Ui, desk: &mut Desk<'_>) {
    let Some(open) = &desk.classroom.open else { return };
    let (place, count, title) = (open.place, open.lesson.pages.len(), printable(&open.page().title));
    let lesson = printable(&open.lesson.title);
    let controls = |ui: &mut Ui| {
        if !desk.screen.is_presenting {
            desk.actions.bind(ui.button("Close"), Action::CloseLesson);
            desk.actions.button(ui, Action::Present);
        }
        let mut arrow = |ui: &mut Ui, is_possible: bool, sign: &str, action: Action| {
            let response = ui.add_enabled(is_possible, Button::new(sign).min_size(egui::vec2(34.0, 26.0)));
            response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, action.entry().label));
            desk.actions.bind(response, action);
        };
        arrow(ui, place + 1 < count, "→", Action::NextPage);
        ui.label(format!("{} / {count}", place + 1)).on_hover_text(lesson);
        arrow(ui, place > 0, "←", Action::PreviousPage);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(Label::new(RichText::new(title).font(style::bold(21.0)).strong()).truncate());
        });
    };
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), controls));
}

pub fn show_caption(ui: &mut Ui, desk: &Desk<'_>) {
    let Some(open) = &desk.classroom.open else { return };
    // Room for two lines, so that the workspace keeps still while the numbers are worked out.
    ui.set_min_height(2.5 * CAPTION_SIZE);
    egui::ScrollArea::vertical().max_height(ui.ctx().content_rect().height() / 3.0).min_scrolled_height(150.0).show(
        ui,
        |ui| {
            ui.add(Label::new(RichText::new(printable(&open.reading.caption)).size(CAPTION_SIZE)).wrap());
        },
    );
    if !open.reading.doubts.is_empty() {
        ui.weak("The numbers are this run's, but they do not bear out the words.")
            .on_hover_text(open.reading.doubts.join("\n"));
    }
}
