//! The sheet of keys and mouse gestures.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Ui};

use crate::app::state::{Action, ActionRegistry, Dock, Menu};
use crate::app::ui::widgets::{dialog, dialog_scroll, dialog_title, section};
use crate::app::ui::{RootUi, style};

const GESTURES: [(&str, &str); 6] = [
    ("Click a node", "Inspect it"),
    ("Drag", "Pan in 2D, orbit in 3D"),
    ("Right drag", "Pan"),
    ("Scroll", "Zoom"),
    ("Double click", "Fit"),
    ("Drag a root", "Move the start or goal"),
];

/// Grouped so that they are about as long as one another. The gestures follow the View menu.
const COLUMNS: [&[Menu]; 4] =
    [&[Menu::Run, Menu::File], &[Menu::View], &[Menu::Edit, Menu::Compare], &[Menu::Debug, Menu::Teach, Menu::Help]];
const COLUMN_WIDTH: f32 = 284.0;

/// The height that leaves a margin above and below the sheet.
fn height_under_title(ctx: &egui::Context) -> f32 {
    (ctx.content_rect().height() - 110.0).max(0.0)
}

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.in_set(Dock::Dialog));
}

fn show(
    root: Res<RootUi>,
    registry: Res<ActionRegistry>,
    mut actions: MessageReader<Action>,
    mut is_open: Local<bool>,
) {
    for &action in actions.read() {
        if action == Action::ToggleHelp {
            *is_open = !*is_open;
        }
    }
    if !*is_open {
        return;
    }
    let ctx = root.ctx();
    let mut is_closed = false;
    let columns = [4, 2].into_iter().find(|&count| count as f32 * COLUMN_WIDTH + 80.0 <= ctx.content_rect().width());
    let columns = columns.unwrap_or(1);
    let sheet = dialog(ctx, "help", 16.0).show(ctx, |ui| {
        ui.set_width((columns as f32 * COLUMN_WIDTH).min(ctx.content_rect().width() - 50.0).max(1.0));
        is_closed = dialog_title(ui, "Keys and mouse");
        ui.spacing_mut().interact_size.y = 16.0;
        ui.spacing_mut().item_spacing.y = 3.0;
        dialog_scroll(ctx).max_height(height_under_title(ctx)).min_scrolled_height(height_under_title(ctx)).show(
            ui,
            |ui| {
                ui.columns(columns, |uis| {
                    for (index, menus) in COLUMNS.into_iter().enumerate() {
                        let ui = &mut uis[index * columns / COLUMNS.len()];
                        for &menu in menus {
                            keys(ui, &registry, menu);
                        }
                        if menus.contains(&Menu::View) {
                            list(ui, "Mouse", GESTURES.into_iter().map(|(gesture, effect)| (gesture.into(), effect)));
                        }
                    }
                });
            },
        );
    });
    let shortcut = registry.entry(Action::ToggleHelp).shortcut;
    *is_open = !(is_closed || sheet.should_close() || ctx.input_mut(|input| input.consume_shortcut(&shortcut)));
}

fn keys(ui: &mut Ui, registry: &ActionRegistry, menu: Menu) {
    let ctx = ui.ctx().clone();
    list(ui, &format!("{menu:?}"), registry.in_menu(menu).map(|(_, entry)| (entry.key_text(&ctx), entry.label)));
}

fn list(ui: &mut Ui, title: &str, rows: impl Iterator<Item = (String, &'static str)>) {
    section(ui, title);
    egui::Grid::new(title).min_col_width(84.0).show(ui, |ui| {
        for (key, effect) in rows {
            ui.label(egui::RichText::new(key).font(style::bold(13.0)).weak());
            ui.label(effect);
            ui.end_row();
        }
    });
}
