//! Moves the camera with the mouse and the keys.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{PointerButton, Response};

use crate::app::state::{Action, ApplySet, InputSet, Panes, PointerInput, ViewCommand, ViewPane, ViewState, Viewport};
use crate::picture::{Camera, Point, ViewKind};

const ZOOM_PER_POINT_SCROLLED: f32 = 0.004;

const ZOOM_PER_KEY: f64 = 1.4;

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, navigate.in_set(InputSet::Navigate));
    app.add_systems(EguiPrimaryContextPass, handle_actions.in_set(ApplySet::Actions));
}

fn handle_actions(mut actions: MessageReader<Action>, mut commands: MessageWriter<ViewCommand>) {
    for action in actions.read() {
        let command = match action {
            Action::Fit => {
                commands.write(ViewCommand::SetCamera(ViewKind::Joints, Camera::default()));
                ViewCommand::SetCamera(ViewKind::Workspace, Camera::default())
            }
            Action::ZoomIn => ViewCommand::Zoom(ZOOM_PER_KEY),
            Action::ZoomOut => ViewCommand::Zoom(1.0 / ZOOM_PER_KEY),
            Action::LookLeft => ViewCommand::Look(Point::NEG_X),
            Action::LookRight => ViewCommand::Look(Point::X),
            Action::LookUp => ViewCommand::Look(Point::NEG_Y),
            Action::LookDown => ViewCommand::Look(Point::Y),
            _ => continue,
        };
        commands.write(command);
    }
}

/// A drag that no tool has taken moves the camera. The wheel zooms in any pane.
fn navigate(
    mut pointer: ResMut<PointerInput>,
    panes: Res<Panes>,
    viewport: Res<Viewport>,
    view: Res<ViewState>,
    mut commands: MessageWriter<ViewCommand>,
) {
    let mut steer = |pane: &ViewPane, change: &dyn Fn(&mut Camera)| {
        let mut camera = view.camera_of(pane.kind());
        change(&mut camera);
        if camera != view.camera_of(pane.kind()) {
            commands.write(ViewCommand::SetCamera(pane.kind(), camera));
        }
    };
    pointer.offer(|response, pane| {
        steer(pane, &|camera| drag(response, pane, camera));
        true
    });
    for (response, &area) in panes.responses.iter().zip(&panes.areas) {
        for pane in viewport.views_in(area) {
            steer(&pane, &|camera| zoom(response, &pane, camera));
        }
    }
}

fn drag(response: &Response, pane: &ViewPane, camera: &mut Camera) {
    let shift = Point::new(response.drag_delta().x, response.drag_delta().y);
    let orbits = response.dragged_by(PointerButton::Primary) && !response.ctx.input(|input| input.modifiers.shift);
    if response.double_clicked() {
        *camera = Camera::default();
    } else if pane.transform.is_spatial() && orbits {
        camera.orbit(shift);
    } else if response.dragged() && shift != Point::ZERO {
        camera.pan(&pane.transform, shift);
    }
}

fn zoom(response: &Response, pane: &ViewPane, camera: &mut Camera) {
    // egui spreads a scroll over several frames, which would follow the pointer in from a panel.
    let scroll_began_here = response.id.with("scroll");
    let has_wheel_event = response
        .ctx
        .input(|input| input.events.iter().any(|event| matches!(event, bevy_egui::egui::Event::MouseWheel { .. })));
    if has_wheel_event {
        response.ctx.data_mut(|data| data.insert_temp(scroll_began_here, response.hovered()));
    }
    let Some(pointer) = response.hover_pos().filter(|&pointer| pane.area.contains(pointer)) else { return };
    let is_ours = response.ctx.data(|data| data.get_temp(scroll_began_here)).unwrap_or(false);
    let (pinch, scroll) = response.ctx.input(|input| (input.zoom_delta(), input.smooth_scroll_delta().y));
    let factor = pinch * if is_ours { (scroll * ZOOM_PER_POINT_SCROLLED).exp() } else { 1.0 };
    if factor != 1.0 {
        camera.zoom_about(&pane.transform, pane.point(pointer), f64::from(factor));
    }
}
