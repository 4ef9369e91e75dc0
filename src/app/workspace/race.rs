//! A race's panes: their places, their scoreboards, and the bar that runs the race.

use bevy_egui::egui::{self, Align, Layout, Rect, RichText, Ui, emath::GuiRounding, vec2};

use crate::app::actions::Action;
use crate::app::desk::Desk;
use crate::app::style;
use crate::history::Pace;
use crate::scene::MOST_ENTRANTS;

/// In a narrower pane the score takes two lines.
const WIDE_PANE: f32 = 390.0;

fn scoreboard_height(width: f32) -> f32 {
    if width < WIDE_PANE { 60.0 } else { 46.0 }
}

/// The pictures' areas, all of one size, arranged so that a scene of this shape comes out largest.
pub fn panes(ui: &Ui, area: Rect, count: usize, shape: egui::Vec2) -> Vec<Rect> {
    if count == 1 {
        return vec![area];
    }
    let cell = |columns: usize| area.size() / vec2(columns as f32, count.div_ceil(columns) as f32);
    let size =
        |columns: usize| (cell(columns) - vec2(0.0, scoreboard_height(cell(columns).x))).max(egui::Vec2::splat(2.0));
    // Side by side is easier to compare, so it wins unless it is clearly smaller.
    let fit = |columns: usize| (size(columns) / shape).min_elem() * if columns == 1 { 0.85 } else { 1.0 };
    let columns = (1..=count).max_by(|&a, &b| fit(a).total_cmp(&fit(b))).unwrap_or(1);
    // A pane is no taller than its scene needs, which keeps the scoreboard close under it.
    let (room, needed) = (size(columns), size(columns).x * shape.y / shape.x + 30.0);
    let (size, slack) =
        (vec2(room.x, room.y.min(needed)).round_to_pixels(ui.pixels_per_point()), (room.y - needed).max(0.0));
    let corner = |lane: usize| {
        area.min + cell(columns) * vec2((lane % columns) as f32, (lane / columns) as f32) + vec2(0.0, slack / 2.0)
    };
    (0..count).map(|lane| Rect::from_min_size(corner(lane).round_to_pixels(ui.pixels_per_point()), size)).collect()
}

pub fn bar(ui: &mut Ui, desk: &mut Desk<'_>) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        ui.label("Keep pace by");
        for (pace, label) in [(Pace::Steps, "Steps"), (Pace::Checks, "Checks")] {
            let button = ui.add(egui::Button::new(label).selected(desk.planner.pace() == pace));
            if button.on_hover_text("Whether the panes have taken as many steps, or tested as many edges").clicked() {
                desk.planner.set_pace(pace);
            }
        }
        ui.add_space(12.0);
        desk.actions.button(ui, Action::FirstDifference);
        ui.add_enabled_ui(desk.planner.lane_count() < MOST_ENTRANTS, |ui| desk.actions.button(ui, Action::AddPane));
        desk.actions.button(ui, Action::RemovePane);
    });
}

/// Under a pane's picture.
pub fn scoreboard(ui: &mut Ui, desk: &mut Desk<'_>, lane: usize, pane: Rect) {
    let Some(entrant) = desk.planner.entrants().get(lane) else { return };
    let (theme, title) = (desk.workspace.theme(), format!("{}. {}", lane + 1, entrant.title()));
    // Zoomed in, the panes would run into each other.
    if desk.workspace.view.camera.zoom > 1.0 {
        ui.painter().rect_stroke(pane, 0.0, (7.0, style::color(theme.backdrop)), egui::StrokeKind::Inside);
    }
    let area = Rect::from_min_size(pane.left_bottom(), vec2(pane.width(), scoreboard_height(pane.width())));
    let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(area).layout(Layout::top_down(Align::Center)));
    ui.shrink_clip_rect(area);
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.spacing_mut().interact_size.y = 20.0;
    let name = egui::Button::selectable(lane == desk.planner.lane(), RichText::new(title).font(style::bold(14.5)));
    if ui.add(name.truncate()).on_hover_text("The left panel and the debugger are about the chosen pane").clicked() {
        desk.planner.focus_on(lane);
    }
    let Some(snapshot) = desk.planner.snapshot_of(lane) else { return };
    let ([work, cost], best) = (snapshot.score(desk.debugger.optimum()), snapshot.best_path());
    let ink = style::color(if best.is_some() { theme.path.mix(theme.ink, 0.3) } else { theme.ink });
    let cost_format = egui::TextFormat::simple(style::bold(14.0), ink);
    let plain = egui::TextFormat::simple(egui::FontId::proportional(14.0), style::color(theme.ink));
    let mut line =
        egui::text::LayoutJob::single_section(work + if pane.width() < WIDE_PANE { "\n" } else { " · " }, plain);
    line.append(&cost, 0.0, cost_format);
    ui.add(egui::Label::new(line).extend());
}
