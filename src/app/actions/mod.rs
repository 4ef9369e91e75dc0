//! Things that a key, a menu or a button can ask for. They queue up, and run once the panels are drawn.

mod perform;
mod table;

use bevy::prelude::*;
use bevy_egui::egui::{self, Event, Key, Response};
pub use table::{Action, Menu};

use super::desk::Desk;

#[derive(Resource, Default)]
pub struct Actions(Vec<Action>);

impl Action {
    pub fn of_key(key: Key, modifiers: egui::Modifiers) -> Option<Self> {
        Self::ALL.iter().copied().find(|action| {
            let shortcut = action.entry().shortcut;
            shortcut.logical_key == key && modifiers.matches_exact(shortcut.modifiers)
        })
    }

    pub fn opens_dialog(self) -> bool {
        self.entry().label.ends_with('…') || self == Self::ToggleHelp
    }

    pub fn key_text(self, ctx: &egui::Context) -> String {
        let shortcut = self.entry().shortcut;
        let key = shortcut.logical_key;
        let text = ctx.format_shortcut(&shortcut);
        match key {
            Key::Equals => text.replace(key.name(), "+"),
            Key::Minus | Key::Comma | Key::Period | Key::OpenBracket | Key::CloseBracket => {
                text.replace(key.name(), key.symbol_or_name())
            }
            _ => text,
        }
    }
}

impl Actions {
    pub fn push(&mut self, action: Action) {
        self.0.push(action);
    }

    /// Gives a widget the action's tooltip, and queues the action if it was clicked.
    pub fn bind(&mut self, response: Response, action: Action) {
        let tooltip = format!("{} ({})", action.entry().tooltip, action.key_text(&response.ctx));
        if response.on_hover_text(tooltip).clicked() {
            self.push(action);
        }
    }

    pub fn button(&mut self, ui: &mut egui::Ui, action: Action) {
        self.bind(ui.button(action.entry().label), action);
    }

    /// Takes the key presses that are shortcuts, unless a text field or a dialog wants them.
    pub fn read_keys(&mut self, ctx: &egui::Context, is_in_lesson: bool) {
        if ctx.memory(|memory| memory.top_modal_layer().is_some()) {
            return;
        }
        let (is_typing, has_focus) = (ctx.text_edit_focused(), ctx.egui_wants_keyboard_input());
        let has_popup = egui::Popup::is_any_open(ctx);
        let action_of = |event: &Event| {
            let Event::Key { key, pressed: true, modifiers, .. } = *event else { return None };
            // A widget reached with Tab is worked with these.
            let works_widget = matches!(
                key,
                Key::Space | Key::Enter | Key::ArrowLeft | Key::ArrowRight | Key::ArrowUp | Key::ArrowDown
            );
            if is_typing || (has_focus && works_widget) || (key == Key::Escape && has_popup) {
                return None;
            }
            // Most layouts need Shift for one of + and =.
            let (key, modifiers) = if matches!(key, Key::Plus | Key::Equals) {
                (Key::Equals, egui::Modifiers { shift: false, ..modifiers })
            } else {
                (key, modifiers)
            };
            // The usual other spellings.
            let (key, modifiers) = match key {
                Key::Backspace => (Key::Delete, modifiers),
                Key::Y if modifiers.command => (Key::Z, modifiers.plus(egui::Modifiers::SHIFT)),
                Key::ArrowLeft | Key::ArrowRight if is_in_lesson && modifiers.shift_only() => {
                    (key, egui::Modifiers::NONE)
                }
                Key::ArrowLeft if is_in_lesson && modifiers.is_none() => (Key::PageUp, modifiers),
                Key::ArrowRight if is_in_lesson && modifiers.is_none() => (Key::PageDown, modifiers),
                // Some presenters' clickers send this to start.
                Key::F5 => (key, egui::Modifiers::NONE),
                _ => (key, modifiers),
            };
            Action::of_key(key, modifiers)
        };
        ctx.input_mut(|input| input.events.retain(|event| action_of(event).map(|action| self.push(action)).is_none()));
    }
}

impl Desk<'_> {
    pub fn perform_queued(&mut self, ctx: &egui::Context) {
        for action in std::mem::take(&mut self.actions.0) {
            self.perform(action);
            self.follow_document();
            ctx.request_repaint();
        }
    }
}
