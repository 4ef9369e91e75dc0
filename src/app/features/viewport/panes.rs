//! Divides the viewport into panes, and finds the one that has the pointer.

use bevy::prelude::*;
use bevy_egui::egui::{self, Rect, Sense, Vec2, emath::GuiRounding, vec2};

use crate::app::state::{Panes, Planner, PlaybackCommand, PointerInput, ViewPane, ViewState, Viewport, WindowLayout};
use crate::app::ui::{RootUi, style};

/// The room that a scoreboard takes beside its pane, and under it.
const BOARD_WIDTH: f32 = 118.0;
const BOARD_HEIGHT: f32 = 44.0;
/// Under a pane narrower than this, the score takes one more line.
const WIDE_PANE: f32 = 390.0;
const SCORE_LINE: f32 = 18.0;

pub fn lay_out(
    mut root: ResMut<RootUi>,
    mut panes: ResMut<Panes>,
    layout: Res<WindowLayout>,
    planner: Res<Planner>,
    viewport: Res<Viewport>,
    view: Res<ViewState>,
    mut playback: MessageWriter<PlaybackCommand>,
) {
    *panes = Panes::default();
    let ui = root.ui();
    let whole = ui.available_rect_before_wrap().round_to_pixels(ui.pixels_per_point());
    if layout.shows_experiment || whole.size().min_elem() < 2.0 {
        return;
    }
    if planner.runs.is_racing() {
        ui.painter().rect_filled(whole, 0.0, style::color(view.theme().backdrop));
    }
    let width: f32 = viewport.views().iter().map(ViewPane::shape).map(|shape| shape.x / shape.y).sum();
    let shape = vec2(if width > 0.0 { width } else { 1.0 }, 1.0);
    let (areas, boards) = match planner.runs.count() {
        1 => (vec![whole], Vec::new()),
        count => divide(whole, count, shape, ui.pixels_per_point()).into_iter().unzip(),
    };
    let mut responses = Vec::new();
    for (pane, &area) in areas.iter().enumerate() {
        let response = ui.interact(area, egui::Id::new(("workspace", pane)), Sense::CLICK | Sense::DRAG);
        let name = if pane == 0 { "Workspace".into() } else { format!("Workspace {}", pane + 1) };
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Other, true, &name));
        responses.push(response);
    }
    let pressed = responses.iter().position(|response| response.is_pointer_button_down_on() || response.clicked());
    let active = pressed.unwrap_or(planner.runs.focused());
    if active != planner.runs.focused() {
        playback.write(PlaybackCommand::FocusPane(active));
    }
    *panes = Panes { areas, boards, responses, active };
}

/// `pointed` is the index of the view that has the pointer. A drag stays in the view in which it began.
pub fn read_pointer(
    mut pointer: ResMut<PointerInput>,
    panes: Res<Panes>,
    viewport: Res<Viewport>,
    mut pointed: Local<usize>,
) {
    let input = panes.responses.get(panes.active).and_then(|response| {
        let views: Vec<_> = viewport.views_in(panes.areas[panes.active]).collect();
        let origin = response.ctx.input(|input| input.pointer.press_origin());
        if let Some(position) = origin.or(response.hover_pos()).filter(|_| !response.drag_stopped()) {
            *pointed = views.iter().position(|view| view.area.contains(position)).unwrap_or(0);
        }
        Some((response.clone(), views.get(*pointed).or(views.first())?.clone()))
    });
    *pointer = PointerInput::new(input);
}

/// Each pane's picture and scoreboard, arranged so that a scene of this shape comes out largest. All are of one size.
fn divide(area: Rect, count: usize, shape: Vec2, pixels_per_point: f32) -> Vec<(Rect, Rect)> {
    let cell = |columns: usize| area.size() / vec2(columns as f32, count.div_ceil(columns) as f32);
    let board = |(columns, is_beside): (usize, bool)| match is_beside {
        true => vec2(BOARD_WIDTH, 0.0),
        false => vec2(0.0, BOARD_HEIGHT + if cell(columns).x < WIDE_PANE { SCORE_LINE } else { 0.0 }),
    };
    let room = |choice: (usize, bool)| (cell(choice.0) - board(choice)).max(Vec2::splat(2.0));
    // Side by side is easier to compare, and a score under its pane easier to read, so each wins unless it is clearly smaller.
    let merit = |choice @ (columns, is_beside): (usize, bool)| {
        (room(choice) / shape).min_elem() * if columns == 1 { 0.85 } else { 1.0 } * if is_beside { 0.95 } else { 1.0 }
    };
    let choices = (1..=count).flat_map(|columns| [(columns, false), (columns, true)]);
    let choice @ (columns, is_beside) = choices.max_by(|&a, &b| merit(a).total_cmp(&merit(b))).unwrap_or((1, false));
    // A pane is no larger than its scene needs, which keeps the scoreboard close to it.
    let needed = shape * (room(choice) / shape).min_elem();
    let size = if is_beside { needed } else { vec2(room(choice).x, needed.y) };
    let size = size.max(Vec2::splat(2.0)).round_to_pixels(pixels_per_point);
    let place = |pane: usize| {
        let slack = cell(columns) - size - board(choice);
        let corner = area.min + cell(columns) * vec2((pane % columns) as f32, (pane / columns) as f32) + slack / 2.0;
        let picture = Rect::from_min_size(corner.round_to_pixels(pixels_per_point), size);
        let start = if is_beside { picture.right_top() } else { picture.left_bottom() };
        (picture, Rect::from_min_max(start, picture.max + board(choice)))
    };
    (0..count).map(place).collect()
}
