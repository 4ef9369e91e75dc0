//! The bar that says what went wrong, or what was written.

use bevy_egui::egui::{Align, Label, Layout, RichText, Ui};

pub struct Notice {
    pub text: String,
    pub is_error: bool,
}

pub fn show(ui: &mut Ui, holder: &mut Option<Notice>) {
    let Some(notice) = holder else { return };
    let color = if notice.is_error { ui.visuals().error_fg_color } else { ui.visuals().text_color() };
    let text = RichText::new(&notice.text).color(color);
    ui.with_layout(Layout::right_to_left(Align::Min), |ui| {
        let is_dismissed = ui.button("Dismiss").on_hover_text("Hide this message (Escape)").clicked();
        ui.with_layout(Layout::top_down(Align::Min), |ui| {
            ui.add_space(3.0);
            ui.add(Label::new(text).wrap().selectable(true));
        });
        holder.take_if(|_| is_dismissed);
    });
}
