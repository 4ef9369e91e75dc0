//! Every action's label, key and tooltip. Menus, buttons, shortcuts and the help sheet come from here.

use bevy_egui::egui::{Key, KeyboardShortcut, Modifiers};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Menu {
    File,
    View,
    Run,
    Help,
}

impl Menu {
    pub const ALL: [Self; 4] = [Self::File, Self::View, Self::Run, Self::Help];
}

pub struct Entry {
    pub menu: Menu,
    pub label: &'static str,
    pub shortcut: KeyboardShortcut,
    pub tooltip: &'static str,
}

const PLAIN: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;

macro_rules! actions {
    ($($menu:ident { $($action:ident: $label:literal, $modifiers:ident $key:ident, $tooltip:literal;)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Action { $($($action,)*)* }

        impl Action {
            pub const ALL: &[Self] = &[$($(Self::$action,)*)*];

            pub fn entry(self) -> Entry {
                match self {
                    $($(Self::$action => Entry {
                        menu: Menu::$menu,
                        label: $label,
                        shortcut: KeyboardShortcut::new($modifiers, Key::$key),
                        tooltip: $tooltip,
                    },)*)*
                }
            }
        }
    };
}

actions! {
    File {
        Open: "Open…", CTRL O, "Open a scene file";
        Quit: "Quit", CTRL Q, "Close the window";
    }
    View {
        Fit: "Fit", PLAIN F, "Show the whole scene";
        ZoomIn: "Zoom in", PLAIN Equals, "Look closer";
        ZoomOut: "Zoom out", PLAIN Minus, "Look from farther away";
    }
    Run {
        TogglePlay: "Play or pause", PLAIN Space, "Play or pause; at the end, play again";
        StepForward: "Step", PLAIN ArrowRight, "Take one Expand";
        StepBack: "Step back", PLAIN ArrowLeft, "Go back one Expand";
        Rewind: "Go to the start", PLAIN Home, "Stop before the first Expand";
        RunToEnd: "Run to the end", PLAIN End, "Go straight to the result";
        Restart: "Restart", PLAIN R, "Play the same run from the start";
        NextSeed: "New samples", PLAIN N, "Run again with the next seed";
        Faster: "Faster", PLAIN ArrowUp, "Play faster";
        Slower: "Slower", PLAIN ArrowDown, "Play slower";
    }
    Help {
        ToggleHelp: "Keys and mouse", PLAIN F1, "List every key";
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_actions_share_a_key_or_a_label() {
        for (place, first) in Action::ALL.iter().enumerate() {
            for second in &Action::ALL[place + 1..] {
                assert_ne!(first.entry().shortcut, second.entry().shortcut, "{first:?} and {second:?}");
                assert_ne!(first.entry().label, second.entry().label, "{first:?} and {second:?}");
            }
        }
    }
}
