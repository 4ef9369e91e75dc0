//! Moves the camera with the mouse.

use bevy_egui::egui::{PointerButton, Response};

use super::Stage;
use crate::picture::{Camera, Point};

const ZOOM_PER_POINT_SCROLLED: f32 = 0.004;

pub fn drag(response: &Response, stage: &Stage, camera: &mut Camera) {
    let shift = Point::new(response.drag_delta().x, response.drag_delta().y);
    let orbits = response.dragged_by(PointerButton::Primary) && !response.ctx.input(|input| input.modifiers.shift);
    if response.double_clicked() {
        *camera = Camera::default();
    } else if stage.lens.is_spatial() && orbits {
        camera.orbit(shift);
    } else if response.dragged() {
        camera.pan(&stage.lens, shift);
    }
}

pub fn zoom(response: &Response, stage: &Stage, camera: &mut Camera) {
    // egui spreads a scroll over several frames, which would follow the pointer in from a panel.
    let scroll_began_here = response.id.with("scroll");
    let has_wheel_event = response
        .ctx
        .input(|input| input.events.iter().any(|event| matches!(event, bevy_egui::egui::Event::MouseWheel { .. })));
    if has_wheel_event {
        response.ctx.data_mut(|data| data.insert_temp(scroll_began_here, response.hovered()));
    }
    let Some(pointer) = response.hover_pos() else { return };
    let is_ours = response.ctx.data(|data| data.get_temp(scroll_began_here)).unwrap_or(false);
    let (pinch, scroll) = response.ctx.input(|input| (input.zoom_delta(), input.smooth_scroll_delta().y));
    let factor = pinch * if is_ours { (scroll * ZOOM_PER_POINT_SCROLLED).exp() } else { 1.0 };
    if factor != 1.0 {
        camera.zoom_about(&stage.lens, stage.point(pointer), f64::from(factor));
    }
}
