//! How large things are drawn: the interface's scale, and presenting.

use bevy::prelude::*;
use bevy::window::{MonitorSelection, WindowMode};
use bevy_egui::egui;

pub const SCALES: [f32; 9] = [0.7, 0.8, 0.9, 1.0, 1.1, 1.25, 1.5, 1.75, 2.0];
/// While presenting, type is as large as if the screen were this many points high, whatever its pixels.
const PRESENTED_HEIGHT: f32 = 580.0;
/// And lines are this much thicker.
pub const PRESENTED_WEIGHT: f32 = 1.3;

#[derive(Resource)]
pub struct Screen {
    pub scale: f32,
    pub is_presenting: bool,
}

impl Screen {
    pub fn rescale(&mut self, notches: isize) {
        let now = SCALES.partition_point(|&scale| scale < self.scale);
        self.scale = SCALES[now.saturating_add_signed(notches).min(SCALES.len() - 1)];
    }

    pub fn apply(&self, ctx: &egui::Context, window: &mut Mut<'_, Window>) {
        let mode = match self.is_presenting {
            true => WindowMode::BorderlessFullscreen(MonitorSelection::Current),
            false => WindowMode::Windowed,
        };
        if window.mode != mode {
            // Some Wayland compositors would leave room for the frame.
            (window.mode, window.decorations) = (mode, !self.is_presenting);
        }
        let fitting = (window.height().min(window.width() / 1.6) / PRESENTED_HEIGHT).max(1.0);
        let zoom = self.scale * if self.is_presenting { fitting } else { 1.0 };
        ctx.options_mut(|options| options.zoom_with_keyboard = false);
        if ctx.zoom_factor() != zoom {
            ctx.set_zoom_factor(zoom);
        }
    }
}
