//! Mends two things in the input that bevy_egui hands to egui.

use bevy::input::keyboard::{Key, KeyboardFocusLost, KeyboardInput};
use bevy::prelude::*;
use bevy_egui::egui::{Event, Modifiers};
use bevy_egui::helpers::{bevy_to_egui_key, bevy_to_egui_physical_key};
use bevy_egui::{EguiInput, EguiPreUpdateSet};

pub fn plugin(app: &mut App) {
    let mends = (drop_repeated_modifiers, date_modifiers).chain();
    app.add_systems(PreUpdate, mends.after(EguiPreUpdateSet::ProcessInput).before(EguiPreUpdateSet::BeginPass));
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
