//! The bar that says what went wrong.

use bevy_egui::egui::{Align, Label, Layout, RichText, Ui};

pub fn show(ui: &mut Ui, notice: &mut Option<String>) {
    ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
        let is_dismissed = ui.button("Dismiss").clicked();
        let text = RichText::new(notice.as_deref().unwrap_or_default()).color(ui.visuals().error_fg_color);
        ui.with_layout(Layout::top_down(Align::Min), |ui| ui.add(Label::new(text).wrap().selectable(true)));
        notice.take_if(|_| is_dismissed);
    });
}
