//! The command palette: every action, built-in scene, lesson and recent file, found by typing.

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Button, Key, Modifiers, TextEdit, Ui};

use crate::app::state::{Action, ActionRegistry, ActionRequested, CatalogEntry, Dock, OpenRequest, RecentFiles};
use crate::app::ui::widgets::{dialog, hint};
use crate::app::ui::{RootUi, search};
use crate::words::printable;

const ROWS: usize = 10;

pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, show.in_set(Dock::Dialog));
}

#[derive(Default)]
struct Palette {
    query: String,
    /// An index into the matches.
    highlighted: usize,
}

enum Effect {
    Perform(Action),
    Open(OpenRequest),
}

struct Entry {
    label: String,
    /// A key, or what kind of thing it opens.
    detail: String,
    description: String,
    effect: Effect,
}

fn entries(ctx: &egui::Context, registry: &ActionRegistry, recent: &RecentFiles) -> Vec<Entry> {
    let actions = registry.all().filter(|(action, _)| *action != Action::Palette).map(|(action, entry)| Entry {
        label: entry.label.into(),
        detail: entry.key_text(ctx),
        description: entry.tooltip.into(),
        effect: Effect::Perform(action),
    });
    let builtins = CatalogEntry::all().iter().map(|builtin| Entry {
        label: builtin.title.clone(),
        detail: if builtin.is_lesson() { "lesson" } else { "scene" }.into(),
        description: builtin.summary.clone(),
        effect: Effect::Open(builtin.open_request()),
    });
    let files = recent.files.iter().map(|path| Entry {
        label: printable(&path.file_name().unwrap_or_default().to_string_lossy()),
        detail: "recent file".into(),
        description: path.display().to_string(),
        effect: Effect::Open(OpenRequest::File(path.clone())),
    });
    actions.chain(builtins).chain(files).collect()
}

fn rank(entry: &Entry, query: &str) -> Option<usize> {
    search::rank(query, &[&entry.label, &entry.detail, &entry.description])
}

fn show(
    root: Res<RootUi>,
    registry: Res<ActionRegistry>,
    recent: Res<RecentFiles>,
    mut actions: MessageReader<Action>,
    mut action_requests: MessageWriter<ActionRequested>,
    mut open_requests: MessageWriter<OpenRequest>,
    mut open: Local<Option<Palette>>,
) {
    let ctx = root.ctx();
    for &action in actions.read() {
        if action == Action::Palette {
            *open = Some(Palette::default());
        }
    }
    let Some(palette) = open.as_mut() else { return };
    let area = egui::Modal::default_area("palette".into()).anchor(egui::Align2::CENTER_TOP, [0.0, 60.0]);
    let modal =
        dialog(ctx, "palette", 12.0).area(area).show(ctx, |ui| palette.show(ui, entries(ctx, &registry, &recent)));
    if modal.should_close() || modal.inner.is_some() {
        *open = None;
    }
    match modal.inner {
        Some(Effect::Perform(action)) => {
            action_requests.write(ActionRequested(action));
        }
        Some(Effect::Open(request)) => {
            open_requests.write(request);
        }
        None => {}
    }
}

impl Palette {
    /// Returns the effect of the entry that was picked.
    fn show(&mut self, ui: &mut Ui, mut entries: Vec<Entry>) -> Option<Effect> {
        let presses = |key: Key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key));
        let up = presses(Key::ArrowUp);
        let down = presses(Key::ArrowDown);
        let is_entered = presses(Key::Enter) > 0;

        ui.set_width((ui.ctx().content_rect().width() - 50.0).clamp(1.0, 520.0));
        let field = TextEdit::singleline(&mut self.query).hint_text("A command, a scene or a lesson").margin(6.0);
        let field = ui.add(field.desired_width(f32::INFINITY));
        field.request_focus();
        entries.retain(|entry| rank(entry, &self.query).is_some());
        entries.sort_by_cached_key(|entry| rank(entry, &self.query));
        let from = if field.changed() { 0 } else { self.highlighted };
        self.highlighted = (from + down).saturating_sub(up).min(entries.len().saturating_sub(1));

        let mut picked = is_entered.then_some(self.highlighted);
        ui.spacing_mut().item_spacing.y = 2.0;
        let first = (self.highlighted + 1).saturating_sub(ROWS);
        for (index, entry) in entries.iter().enumerate().skip(first).take(ROWS) {
            let button =
                Button::selectable(index == self.highlighted, &entry.label).right_text(&entry.detail).truncate();
            if ui.add(button.min_size(egui::vec2(ui.available_width(), 26.0))).clicked() {
                picked = Some(index);
            }
        }
        ui.add_space(6.0);
        hint(ui, entries.get(self.highlighted).map_or("Nothing matches.", |entry| &entry.description));
        entries.into_iter().nth(picked?).map(|entry| entry.effect)
    }
}
