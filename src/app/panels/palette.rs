//! The command palette: every action, built-in scene, lesson and recent file, found by typing.

use bevy_egui::egui::{self, Button, Key, Modifiers, TextEdit};

use super::gallery::Exhibit;
use crate::app::actions::Action;
use crate::app::desk::Desk;
use crate::app::storage::Departure;
use crate::words::printable;

const ROWS: usize = 10;

#[derive(Default)]
pub struct Palette {
    typed: String,
    chosen: usize,
}

enum Effect {
    Perform(Action),
    Leave(Departure),
}

struct Command {
    label: String,
    /// A key, or what kind of thing it opens.
    aside: String,
    about: String,
    effect: Effect,
}

fn commands(ctx: &egui::Context, desk: &Desk<'_>) -> Vec<Command> {
    let action = |&action: &Action| Command {
        label: action.entry().label.into(),
        aside: action.key_text(ctx),
        about: action.entry().tooltip.into(),
        effect: Effect::Perform(action),
    };
    let exhibit = |exhibit: &Exhibit| Command {
        label: exhibit.title.clone(),
        aside: if exhibit.is_lesson { "lesson" } else { "scene" }.into(),
        about: exhibit.summary.clone(),
        effect: Effect::Leave(exhibit.departure()),
    };
    let recent = |path: &std::path::PathBuf| Command {
        label: printable(&path.file_name().unwrap_or_default().to_string_lossy()),
        aside: "recent file".into(),
        about: path.display().to_string(),
        effect: Effect::Leave(Departure::Open(path.clone())),
    };
    let actions = Action::ALL.iter().filter(|&&action| action != Action::Palette).map(action);
    actions.chain(Exhibit::all().iter().map(exhibit)).chain(desk.storage.recent.files.iter().map(recent)).collect()
}

/// Lower is better. `None` unless every word is somewhere in it.
fn rank(command: &Command, typed: &str) -> Option<u8> {
    let (typed, label) = (typed.trim().to_lowercase(), command.label.to_lowercase());
    let has_all = |text: &str| typed.split_whitespace().all(|word| text.contains(word));
    let rest = format!("{label} {} {}", command.aside, command.about).to_lowercase();
    [label == typed, label.starts_with(&typed), has_all(&label), has_all(&rest)]
        .iter()
        .position(|&is| is)
        .map(|rank| rank as u8)
}

pub fn show(ctx: &egui::Context, desk: &mut Desk<'_>) {
    let Some(mut palette) = desk.panels.palette.take() else { return };
    let [up, down, is_entered] = [Key::ArrowUp, Key::ArrowDown, Key::Enter]
        .map(|key| ctx.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)));
    let id = egui::Id::new("palette");
    let area = egui::Modal::default_area(id).anchor(egui::Align2::CENTER_TOP, [0.0, 60.0]);
    let modal = egui::Modal::new(id).area(area).frame(egui::Frame::popup(&ctx.global_style()).inner_margin(12.0)).show(
        ctx,
        |ui| {
            ui.set_width((ctx.content_rect().width() - 50.0).clamp(1.0, 520.0));
            let field =
                TextEdit::singleline(&mut palette.typed).hint_text("A command, a scene or a lesson").margin(6.0);
            let field = ui.add(field.desired_width(f32::INFINITY));
            field.request_focus();
            let mut found: Vec<(u8, Command)> = commands(ctx, desk)
                .into_iter()
                .filter_map(|command| Some((rank(&command, &palette.typed)?, command)))
                .collect();
            found.sort_by_key(|(rank, _)| *rank);
            let from = if field.changed() { 0 } else { palette.chosen };
            palette.chosen = (from + down).saturating_sub(up).min(found.len().saturating_sub(1));
            let mut picked = (is_entered > 0).then_some(palette.chosen);
            ui.spacing_mut().item_spacing.y = 2.0;
            for (place, (_, command)) in
                found.iter().enumerate().skip((palette.chosen + 1).saturating_sub(ROWS)).take(ROWS)
            {
                let row =
                    Button::selectable(place == palette.chosen, &command.label).right_text(&command.aside).truncate();
                picked =
                    picked.or(ui.add(row.min_size(egui::vec2(ui.available_width(), 26.0))).clicked().then_some(place));
            }
            ui.add_space(6.0);
            super::widgets::hint(
                ui,
                found.get(palette.chosen).map_or("Nothing matches.", |(_, command)| &command.about),
            );
            picked.and_then(|place| found.into_iter().nth(place))
        },
    );
    let is_closed = modal.should_close();
    match modal.inner.map(|(_, command)| command.effect) {
        Some(Effect::Perform(action)) => desk.actions.push(action),
        Some(Effect::Leave(departure)) => desk.ask_to(departure),
        None => desk.panels.palette = Some(palette).filter(|_| !is_closed),
    }
}
