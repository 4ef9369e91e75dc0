//! The sheet of keys and mouse gestures.

use bevy_egui::egui::{self, Ui};

use super::widgets::{dialog_scroll, section};
use crate::app::actions::{Action, Menu};
use crate::app::style;

const GESTURES: [(&str, &str); 6] = [
    ("Click a node", "Inspect it"),
    ("Drag", "Pan in 2D, orbit in 3D"),
    ("Right drag", "Pan"),
    ("Scroll", "Zoom"),
    ("Double click", "Fit"),
    ("Drag a root", "Move the start or goal"),
];

pub fn show(ctx: &egui::Context, is_open: &mut bool) {
    if !*is_open {
        return;
    }
    let mut is_closed = false;
    let sheet = egui::Modal::new("help".into()).show(ctx, |ui| {
        ui.set_width((ctx.content_rect().width() - 40.0).clamp(1.0, 1000.0));
        ui.spacing_mut().interact_size.y = 16.0;
        ui.spacing_mut().item_spacing.y = 3.0;
        dialog_scroll(ctx).show(ui, |ui| {
            ui.horizontal_top(|ui| {
                for menus in
                    [&[Menu::File, Menu::View][..], &[Menu::Edit, Menu::Run], &[Menu::Debug, Menu::Teach, Menu::Help]]
                {
                    ui.vertical(|ui| menus.iter().for_each(|&menu| keys(ui, menu)));
                    ui.add_space(16.0);
                }
                ui.vertical(|ui| {
                    keys(ui, Menu::Compare);
                    list(ui, "Mouse", GESTURES.into_iter().map(|(gesture, effect)| (gesture.into(), effect)));
                    ui.add_space(16.0);
                    is_closed = ui.button("Close").clicked();
                });
            });
        });
    });
    let shortcut = Action::ToggleHelp.entry().shortcut;
    *is_open = !(is_closed || sheet.should_close() || ctx.input_mut(|input| input.consume_shortcut(&shortcut)));
}

fn keys(ui: &mut Ui, menu: Menu) {
    let ctx = ui.ctx().clone();
    let actions = Action::ALL.iter().filter(|action| action.entry().menu == menu);
    list(ui, &format!("{menu:?}"), actions.map(|action| (action.key_text(&ctx), action.entry().label)));
}

fn list(ui: &mut Ui, title: &str, rows: impl Iterator<Item = (String, &'static str)>) {
    section(ui, title);
    egui::Grid::new(title).min_col_width(60.0).show(ui, |ui| {
        for (key, effect) in rows {
            ui.label(egui::RichText::new(key).font(style::bold(13.0)).weak());
            ui.label(effect);
            ui.end_row();
        }
    });
}
