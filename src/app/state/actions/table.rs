//! Every action's label, key and tooltip. Menus, buttons, shortcuts and the help sheet come from here.

use bevy::prelude::*;
use bevy_egui::egui::{Key, KeyboardShortcut, Modifiers};

use crate::app::state::TabId;
use crate::platform::IS_BROWSER;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Menu {
    File,
    Edit,
    View,
    Run,
    Compare,
    Debug,
    Teach,
    Help,
}

impl Menu {
    pub const ALL: [Self; 8] =
        [Self::File, Self::Edit, Self::View, Self::Run, Self::Compare, Self::Debug, Self::Teach, Self::Help];
}

#[derive(Clone, Copy)]
pub struct ActionEntry {
    pub menu: Menu,
    pub label: &'static str,
    pub shortcut: KeyboardShortcut,
    pub tooltip: &'static str,
}

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(SHIFT);
/// For the keys that a browser keeps for itself with Ctrl.
const CTRL_OR_ALT: Modifiers = if IS_BROWSER { Modifiers::ALT } else { CTRL };
const CTRL_OR_ALT_SHIFT: Modifiers = CTRL_OR_ALT.plus(SHIFT);
/// On macOS, Cmd+H hides the program.
const HANDOUT: Modifiers = if cfg!(target_os = "macos") { CTRL_SHIFT } else { CTRL_OR_ALT };

macro_rules! actions {
    ($($menu:ident { $($action:ident: $label:literal, $modifiers:ident $key:ident, $tooltip:literal;)* })*) => {
        /// Something that a key, a menu or a button can ask for. The feature that it concerns reads it as a message.
        #[derive(Message, Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Action {
            $($($action,)*)*
            /// Its entry comes from the tab's registration.
            ShowTab(TabId),
        }

        /// In the order of the menus.
        pub const TABLE: &[(Action, ActionEntry)] = &[
            $($((Action::$action, ActionEntry {
                menu: Menu::$menu,
                label: $label,
                shortcut: KeyboardShortcut::new($modifiers, Key::$key),
                tooltip: $tooltip,
            }),)*)*
        ];
    };
}

actions! {
    File {
        New: "New scene", CTRL_OR_ALT N, "Start an empty 2D scene";
        NewSpatial: "New 3D scene", CTRL_OR_ALT_SHIFT N, "Start an empty 3D scene";
        Open: "Open…", CTRL O, "Open a scene, a map, a mesh, a saved run or a lesson";
        Gallery: "Gallery…", CTRL G, "Choose among the built-in lessons and scenes";
        Save: "Save scene", CTRL S, "Save the scene with its options";
        SaveAs: "Save scene as…", CTRL_SHIFT S, "Save the scene under another name";
        SaveRun: "Save run…", CTRL_OR_ALT R, "Save the scene, options, step, view and breakpoints in one file";
        CopyLink: "Copy link…", CTRL_SHIFT L, "Get an address that opens this scene, options and step in a browser";
        Export: "Export…", CTRL E, "Make a still or a clip of this view";
        QuickStill: "Quick still", PLAIN P, "Write this view as a PNG, with no questions";
        MarkClipStart: "Start the clip here", PLAIN OpenBracket, "Record from this step; again to clear";
        MarkClipEnd: "End the clip here", PLAIN CloseBracket, "Record up to this step; again to clear";
        Quit: "Quit", CTRL Q, "Close the window";
    }
    Edit {
        ToggleEditor: "Edit scene", PLAIN E, "Open or close the editor";
        Undo: "Undo", CTRL Z, "Take back the last change";
        Redo: "Redo", CTRL_SHIFT Z, "Make the change again";
        Duplicate: "Duplicate", CTRL D, "Copy the selected shape";
        Delete: "Delete", PLAIN Delete, "Remove the selected shape, or the last vertex drawn";
        SelectTool: "Select and move", PLAIN V, "Select, move, resize and turn";
        BoxTool: "Add a box", SHIFT R, "Draw a rectangle in 2D, or add a box";
        BallTool: "Add a disc or ball", SHIFT D, "Draw a disc in 2D, or add a ball";
        PolygonTool: "Draw a polygon", SHIFT P, "Click its vertices, in 2D";
        WallTool: "Draw walls", SHIFT W, "Drag each from end to end, in 2D";
        RobotTool: "Draw the robot", SHIFT O, "Click its outline round the start, in 2D";
        CylinderTool: "Add a cylinder", SHIFT C, "Add a cylinder, in 3D";
        ToggleRegionTool: "Draw regions", SHIFT G, "Make the shapes that are added next regions with a cost, not obstacles";
        ToggleSnap: "Snap to grid", PLAIN G, "Round places to the grid, and turns to 15 degrees";
        ToggleLive: "Live result", SHIFT L, "Solve again at every moment of a drag, and show the result";
        ToggleRepair: "Repair", SHIFT T, "After an edit, keep the samples and repair the trees, and do not plan afresh";
    }
    View {
        Fit: "Fit", PLAIN F, "Show the whole scene";
        ZoomIn: "Zoom in", PLAIN Equals, "Look closer";
        ZoomOut: "Zoom out", PLAIN Minus, "Look from farther away";
        LookLeft: "Look left", CTRL ArrowLeft, "Pan in 2D, or orbit in 3D";
        LookRight: "Look right", CTRL ArrowRight, "Pan in 2D, or orbit in 3D";
        LookUp: "Look up", CTRL ArrowUp, "Pan in 2D, or orbit in 3D";
        LookDown: "Look down", CTRL ArrowDown, "Pan in 2D, or orbit in 3D";
        LargerInterface: "Larger interface", CTRL Equals, "Scale up the panels and their type";
        SmallerInterface: "Smaller interface", CTRL Minus, "Scale down the panels and their type";
        NextTheme: "Next theme", PLAIN T, "Light, dark, safe for colour-blind viewers, or greyscale";
        ToggleSetup: "Options panel", PLAIN O, "Show or hide the left panel";
        ToggleCost: "Cost as colour", PLAIN C, "Colour each edge by its cost from the root";
        ToggleBlocked: "Blocked edges", PLAIN X, "Show every edge that has been blocked";
        ToggleOrigins: "Samples by origin", PLAIN S, "Colour each sample by the sampler that it came from";
        ToggleRejected: "Rejected draws", SHIFT I, "Show the draws that the step's Insert turned down";
        ToggleInformed: "Informed set", SHIFT E, "Show where a cheaper path could pass, for BIT* or an anytime run";
        ToggleLaziness: "Price of laziness", PLAIN L, "Mark the nodes that cost more than in the fully checked graph";
    }
    Run {
        TogglePlay: "Play or pause", PLAIN Space, "Play or pause; at the end, play again";
        StepForward: "Step", PLAIN ArrowRight, "Take one Expand";
        StepBack: "Step back", PLAIN ArrowLeft, "Go back one Expand";
        Rewind: "Go to the start", PLAIN Home, "Stop before the first Expand";
        RunToEnd: "Run to the end", PLAIN End, "Go straight to the result";
        Restart: "Restart", PLAIN R, "Play the same run from the start";
        NextSeed: "New samples", PLAIN N, "Run again with the next seed";
        Improve: "Improve", SHIFT N, "Go on from the end of this run with more batches of samples, for a cheaper path";
        Travel: "Travel the path", PLAIN M, "Move the robot from the start to the goal; again to stop";
        Faster: "Faster", PLAIN ArrowUp, "Play faster";
        Slower: "Slower", PLAIN ArrowDown, "Play slower";
    }
    Compare {
        ToggleRace: "Race", SHIFT A, "Show planners or variants side by side, or end the race";
        AddPane: "Add pane", PLAIN A, "Add a planner to the race, up to four";
        RemovePane: "Remove pane", SHIFT X, "Take the chosen pane out of the race";
        NextPane: "Next pane", PLAIN J, "Choose the pane that the left panel and the debugger are about";
        TogglePace: "Keep pace by checks", SHIFT J, "Keep the panes level in edges tested, not in steps";
        FirstDifference: "First difference", PLAIN I, "Go to the first step that the chosen pane and the next do not take alike";
        ToggleOptimum: "True optimum", PLAIN U, "Draw the exact shortest path, for a point or a disc in 2D";
        ToggleExperiment: "Experiment", PLAIN K, "Run planners over many sample counts and seeds, with live plots";
    }
    Debug {
        ToggleDebugger: "Debug panel", PLAIN D, "Show or hide the right panel";
        NextLine: "Next line", PLAIN Period, "Run one line of the pseudocode";
        PreviousLine: "Previous line", PLAIN Comma, "Go back one line of the pseudocode";
        NextBreakpoint: "Next breakpoint", PLAIN B, "Go straight to the next breakpoint";
        DrawRegion: "Draw a region", SHIFT B, "Drag out a region; playing pauses when a tree enters it";
        FindNode: "Find a node…", CTRL F, "Select a node by its number";
        Escape: "Deselect", PLAIN Escape, "Drop the selection and hide the message";
    }
    Teach {
        Present: "Present", PLAIN F5, "Full screen with large type and no panels; again, or Escape, to leave";
        NextPage: "Next page", PLAIN PageDown, "Turn the lesson's page; Right does too, and Shift+Right then steps";
        PreviousPage: "Previous page", PLAIN PageUp, "Turn back; Left does too, and Shift+Left then steps back";
        AddPage: "Add this view as a page…", CTRL_OR_ALT L, "Put the scene, options, step and view on the end of a lesson";
        Handout: "Save handout…", HANDOUT H, "Write the lesson as a PDF";
        CloseLesson: "Close lesson", CTRL_OR_ALT W, "Leave the lesson, and keep its scene";
    }
    Help {
        Palette: "Find a command…", CTRL K, "Search every command, scene and lesson";
        ToggleHelp: "Keys and mouse", PLAIN F1, "List every key";
    }
}
