//! The menu bar.

use bevy_egui::egui::{self, Button, Ui};

use crate::app::actions::{Action, Menu};
use crate::app::desk::Desk;

pub fn show(ui: &mut Ui, desk: &mut Desk<'_>) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 6.0;
        for menu in Menu::ALL {
            ui.menu_button(format!("{menu:?}"), |ui| {
                for &action in Action::ALL.iter().filter(|action| action.entry().menu == menu) {
                    let tick = if desk.is_on(action) == Some(true) { "  ✓" } else { "" };
                    let button =
                        Button::new(format!("{}{tick}", action.entry().label)).shortcut_text(action.key_text(ui.ctx()));
                    desk.actions.bind(ui.add(button), action);
                    if action == Action::Open {
                        ui.menu_button("Recent files", |ui| recent_files(ui, desk));
                    }
                }
            });
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            desk.actions.button(ui, Action::Palette);
            desk.actions.bind(ui.button("Lessons and scenes…"), Action::Gallery);
        });
    });
}

fn recent_files(ui: &mut Ui, desk: &mut Desk<'_>) {
    if desk.storage.recent.files.is_empty() {
        ui.weak("None yet");
    }
    for path in desk.storage.recent.files.clone() {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if ui.button(name).on_hover_text(path.display().to_string()).clicked() {
            desk.ask_to(crate::app::storage::Departure::Open(path));
        }
    }
}
