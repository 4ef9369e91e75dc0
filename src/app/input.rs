//! Mends the input that bevy_egui hands to egui.

use bevy::input::keyboard::{Key, KeyboardFocusLost, KeyboardInput};
use bevy::prelude::*;
use bevy_egui::egui::{self, Event, Modifiers};
use bevy_egui::helpers::{bevy_to_egui_key, bevy_to_egui_physical_key};
use bevy_egui::{EguiInput, EguiPreUpdateSet};

use super::actions::Action;

/// A dialog takes this many frames to gain the keyboard, or to give it back.
const HANDOVER_FRAMES: u8 = 3;

/// Input that waits while a dialog opens or closes.
#[derive(Resource, Default)]
pub struct TypeAhead {
    events: Vec<Event>,
    frames_left: u8,
}

impl TypeAhead {
    pub fn is_waiting(&self) -> bool {
        self.frames_left > 0 || !self.events.is_empty()
    }
}

pub fn plugin(app: &mut App) {
    let mends = (drop_repeated_modifiers, date_modifiers, wait_for_dialogs).chain();
    app.init_resource::<TypeAhead>();
    app.add_systems(PreUpdate, mends.after(EguiPreUpdateSet::ProcessInput).before(EguiPreUpdateSet::BeginPass));
}

/// In slow frames, a word typed straight after Ctrl+K would otherwise run as shortcuts.
fn wait_for_dialogs(mut input: Single<&mut EguiInput>, mut ahead: ResMut<TypeAhead>) {
    ahead.events.append(&mut input.events);
    if ahead.frames_left > 0 {
        ahead.frames_left -= 1;
        return;
    }
    let hands_over = |event: &Event| {
        let Event::Key { key, pressed: true, modifiers, .. } = *event else { return false };
        matches!(key, egui::Key::Escape | egui::Key::Enter)
            || Action::of_key(key, modifiers).is_some_and(Action::opens_dialog)
    };
    let last = ahead.events.iter().position(hands_over);
    let count = last.map_or(ahead.events.len(), |last| last + 1);
    input.events.extend(ahead.events.drain(..count));
    ahead.frames_left = if last.is_some() { HANDOVER_FRAMES } else { 0 };
}

/// It reports the modifiers in every frame, and egui answers any event with another frame, for ever.
fn drop_repeated_modifiers(mut input: Single<&mut EguiInput>, mut last: Local<Modifiers>) {
    input
        .events
        .retain(|event| !matches!(event, Event::ModifiersChanged(now) if std::mem::replace(&mut *last, *now) == *now));
}

/// It gives every key the modifiers held at the end of the frame, so in a slow frame Ctrl+S arrives as S.
fn date_modifiers(
    mut input: Single<&mut EguiInput>,
    mut keys: MessageReader<KeyboardInput>,
    mut focus_lost: MessageReader<KeyboardFocusLost>,
    mut held: Local<Modifiers>,
) {
    if focus_lost.read().count() > 0 {
        *held = Modifiers::NONE;
    }
    let mut next = 0;
    for message in keys.read() {
        let is_down = message.state.is_pressed();
        match message.logical_key {
            Key::Shift => held.shift = is_down,
            Key::Alt => held.alt = is_down,
            Key::Control => held.ctrl = is_down,
            Key::Super | Key::Meta => held.mac_cmd = is_down && cfg!(target_os = "macos"),
            _ if is_down => {
                let wanted = bevy_to_egui_key(&message.logical_key).or(bevy_to_egui_physical_key(&message.key_code));
                let is_it =
                    |event: &Event| matches!(event, Event::Key { key, pressed: true, .. } if Some(*key) == wanted);
                let Some(offset) = input.events[next..].iter().position(is_it) else { continue };
                if let Event::Key { modifiers, .. } = &mut input.events[next + offset] {
                    *modifiers = Modifiers {
                        command: if cfg!(target_os = "macos") { held.mac_cmd } else { held.ctrl },
                        ..*held
                    };
                }
                next += offset + 1;
            }
            _ => {}
        }
    }
}
