//! The panels' type and colours. They stay neutral, and leave blue, purple and green to the trees and the path.

use bevy_egui::egui::{self, Color32, FontData, FontFamily, FontId, RichText, Stroke, TextStyle};

use crate::picture::{Color, Theme, font};

pub fn color(color: Color) -> Color32 {
    let [red, green, blue, alpha] = color.0;
    Color32::from_rgba_unmultiplied(red, green, blue, alpha)
}

pub fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("bold".into()))
}

pub fn heading(text: impl Into<String>) -> RichText {
    RichText::new(text).font(bold(14.5)).strong()
}

/// Takes effect from the next pass.
pub fn install_fonts(ctx: &egui::Context) {
    let mut fonts = egui::FontDefinitions::default();
    let fallbacks = fonts.families[&FontFamily::Proportional].clone();
    for (name, family, data) in
        [("regular", FontFamily::Proportional, font::REGULAR), ("bold", bold(0.0).family, font::BOLD)]
    {
        fonts.font_data.insert(name.into(), FontData::from_static(data).into());
        fonts.families.insert(family, [vec![name.into()], fallbacks.clone()].concat());
    }
    fonts.families.entry(FontFamily::Monospace).or_default().push("regular".into());
    ctx.set_fonts(fonts);
}

pub fn apply(ctx: &egui::Context, theme: &Theme) {
    let shade = |fraction: f32| color(theme.panel.mix(theme.ink, fraction));
    let base = egui::Theme::from_dark_mode(theme.is_dark());
    let mut style = base.default_style();
    for (kind, size) in [(TextStyle::Body, 14.5), (TextStyle::Button, 14.5), (TextStyle::Small, 12.5)] {
        style.text_styles.insert(kind, FontId::proportional(size));
    }
    style.text_styles.insert(TextStyle::Heading, bold(16.0));
    style.spacing.item_spacing = egui::vec2(8.0, 6.0);
    style.spacing.button_padding = egui::vec2(8.0, 3.0);
    style.spacing.interact_size.y = 24.0;
    style.spacing.slider_rail_height = 5.0;
    style.spacing.icon_width = 16.0;
    style.spacing.combo_height = 560.0;
    style.spacing.scroll = egui::style::ScrollStyle::thin();
    // Blended in linear light, the fade at a scrolled edge would be a dark band.
    style.spacing.scroll.fade.strength = 0.0;
    style.interaction.selectable_labels = false;
    let visuals = &mut style.visuals;
    visuals.panel_fill = shade(0.0);
    visuals.window_fill = shade(0.0);
    visuals.extreme_bg_color = color(theme.paper);
    visuals.hyperlink_color = shade(1.0);
    visuals.faint_bg_color = shade(0.04);
    visuals.selection.bg_fill = shade(0.82);
    visuals.selection.stroke = Stroke::new(1.0, shade(0.0));
    visuals.slider_trailing_fill = true;
    visuals.handle_shape = egui::style::HandleShape::Circle;
    visuals.weak_text_color = Some(shade(0.66));
    visuals.error_fg_color = color(theme.blocked.mix(theme.ink, 0.2));
    // Bevy blends text in linear light, which thins dark letters and thickens light ones.
    visuals.text_options.color_transfer_function =
        egui::epaint::FontColorTransferFunction::Gamma(if theme.is_dark() { 1.0 } else { 0.55 });
    // A blinking cursor would keep the window drawing frames.
    visuals.text_cursor.blink = false;
    visuals.text_cursor.stroke.color = color(theme.current);
    let widgets = &mut visuals.widgets;
    for (state, fill) in [
        (&mut widgets.inactive, 0.09),
        (&mut widgets.hovered, 0.15),
        (&mut widgets.active, 0.22),
        (&mut widgets.open, 0.15),
    ] {
        state.bg_fill = shade(fill + 0.04);
        state.weak_bg_fill = shade(fill);
        state.fg_stroke.color = shade(1.0);
        state.corner_radius = 5.into();
    }
    widgets.noninteractive.fg_stroke.color = shade(0.94);
    widgets.noninteractive.bg_stroke.color = shade(0.16);
    ctx.set_theme(base);
    ctx.set_style_of(base, style);
}
