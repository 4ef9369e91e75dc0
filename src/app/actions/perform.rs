//! What each action does.

use bevy::prelude::*;

use super::Action;
use crate::app::desk::Desk;
use crate::app::editor::Tool;
use crate::app::panels::Purpose;
use crate::app::storage::Departure;
use crate::history::Pace;
use crate::picture::Tab;
use crate::picture::{Layer, Point};

const ZOOM_STEP: f64 = 1.4;

impl Action {
    fn layer(self) -> Option<Layer> {
        Some(match self {
            Self::ToggleCost => Layer::Cost,
            Self::ToggleBlocked => Layer::Blocked,
            Self::ToggleLaziness => Layer::Laziness,
            Self::ToggleOptimum => Layer::Optimum,
            Self::ToggleOrigins => Layer::Origins,
            Self::ToggleRejected => Layer::Rejected,
            _ => return None,
        })
    }
}

impl Desk<'_> {
    pub(super) fn perform(&mut self, action: Action) {
        match action {
            Action::Open => self.panels.chooser.open(),
            Action::Gallery => self.panels.gallery.is_open = true,
            Action::Palette => self.panels.palette = Some(default()),
            Action::Present => self.present(!self.screen.is_presenting),
            Action::NextPage => self.classroom.turn_by(1),
            Action::PreviousPage => self.classroom.turn_by(-1),
            Action::AddPage => self.begin_page(),
            Action::Handout => self.save_handout(),
            Action::CloseLesson => self.leave_lesson(),
            Action::LargerInterface => self.screen.rescale(1),
            Action::SmallerInterface => self.screen.rescale(-1),
            Action::LookLeft => self.workspace.look(Point::NEG_X),
            Action::LookRight => self.workspace.look(Point::X),
            Action::LookUp => self.workspace.look(Point::NEG_Y),
            Action::LookDown => self.workspace.look(Point::Y),
            Action::New => self.ask_to(Departure::New { dimension: 2 }),
            Action::NewSpatial => self.ask_to(Departure::New { dimension: 3 }),
            Action::Save => self.save_scene(None),
            Action::SaveAs => self.save_scene_as(None),
            Action::SaveRun => self.save_run_as(),
            Action::Export => {
                self.exporter.is_dialog_open = true;
                self.planner.pause();
            }
            Action::QuickStill => self.quick_still(),
            Action::MarkClipStart | Action::MarkClipEnd => {
                let (clip, step) = (&mut self.exporter.options.clip, self.planner.tick().min(self.planner.last_tick()));
                let (end, other) = if action == Action::MarkClipStart {
                    (&mut clip.from, &mut clip.to)
                } else {
                    (&mut clip.to, &mut clip.from)
                };
                *end = (*end != Some(step)).then_some(step);
                other.take_if(|other| (*other < step) == (action == Action::MarkClipStart));
                if !self.exporter.format.is_clip() {
                    self.exporter.format = crate::export::Format::Gif;
                }
            }
            Action::NextTheme => self.workspace.view.theme = self.workspace.view.theme.next(),
            Action::Quit => self.ask_to(Departure::Quit),
            Action::ToggleEditor => self.set_editing(!self.editor.is_open),
            Action::Undo | Action::Redo if self.editor.is_dragging() => {}
            Action::Undo => self.document.undo(),
            Action::Redo => self.document.redo(),
            Action::Duplicate => self.duplicate_selection(),
            Action::Delete => self.delete_selection(),
            Action::SelectTool => self.use_tool(Tool::Select),
            Action::BoxTool => self.use_tool(Tool::Box),
            Action::BallTool => self.use_tool(Tool::Ball),
            Action::PolygonTool => self.use_tool(Tool::Polygon),
            Action::WallTool => self.use_tool(Tool::Wall),
            Action::RobotTool => self.use_tool(Tool::Robot),
            Action::CylinderTool => self.use_tool(Tool::Cylinder),
            Action::ToggleRegionTool => {
                (self.editor.is_open, self.editor.adds_regions) = (true, !self.editor.adds_regions)
            }
            Action::ToggleSnap => self.editor.snaps ^= true,
            Action::ToggleLive => self.editor.replays ^= true,
            Action::Fit => self.workspace.view.camera = default(),
            Action::ZoomIn => self.workspace.zoom(ZOOM_STEP),
            Action::ZoomOut => self.workspace.zoom(1.0 / ZOOM_STEP),
            Action::TogglePlay => self.planner.toggle_play(),
            Action::StepForward => self.planner.step_forward(),
            Action::StepBack => self.planner.step_back(),
            Action::Rewind => self.planner.seek(0),
            Action::RunToEnd => self.planner.run_to_end(),
            Action::Restart => self.planner.restart(),
            Action::NextSeed => {
                self.document.edit(|scene| scene.options.seed = Some(scene.options.seed.unwrap_or(0).wrapping_add(1)))
            }
            Action::Faster => self.planner.speed = self.planner.speed.shifted(1),
            Action::Slower => self.planner.speed = self.planner.speed.shifted(-1),
            Action::ToggleRace if self.planner.is_racing() => self.end_race(self.planner.lane()),
            Action::ToggleRace | Action::AddPane => self.planner.add_entrant(self.document.scene()),
            Action::RemovePane if self.planner.lane_count() == 2 => self.end_race(1 - self.planner.lane()),
            Action::RemovePane => {
                let kept = self.planner.entrants().iter().enumerate().filter(|(lane, _)| *lane != self.planner.lane());
                let kept = kept.map(|(_, entrant)| entrant.clone()).collect();
                self.planner.set_entrants(kept);
            }
            Action::NextPane => {
                let next = (self.planner.lane() + 1) % self.planner.lane_count();
                self.planner.focus_on(next);
            }
            Action::TogglePace => {
                let is_by_checks = self.planner.pace() == Pace::Steps && self.planner.is_racing();
                self.planner.set_pace(if is_by_checks { Pace::Checks } else { Pace::Steps });
            }
            Action::FirstDifference => self.panels.report(Ok(self.planner.go_to_difference())),
            Action::ToggleExperiment => self.laboratory.toggle(self.planner.entrants()),
            Action::ToggleHelp => self.panels.shows_help ^= true,
            Action::ToggleSetup => self.panels.hides_setup ^= true,
            Action::ToggleCost
            | Action::ToggleBlocked
            | Action::ToggleLaziness
            | Action::ToggleOptimum
            | Action::ToggleOrigins
            | Action::ToggleRejected => {
                action.layer().into_iter().for_each(|layer| self.workspace.view.layers.toggle(layer));
            }
            Action::ToggleDebugger => self.debugger.tab = self.debugger.tab.xor(Some(Tab::Code)),
            Action::ShowCode => self.debugger.tab = Some(Tab::Code),
            Action::ShowNode => self.debugger.tab = Some(Tab::Node),
            Action::ShowMeetings => self.debugger.tab = Some(Tab::Meetings),
            Action::ShowBreakpoints => self.debugger.tab = Some(Tab::Breakpoints),
            Action::ShowPlots => self.debugger.tab = Some(Tab::Plots),
            Action::ShowWhy => self.debugger.tab = Some(Tab::Why),
            Action::NextLine => {
                self.debugger.tab.get_or_insert(Tab::Code);
                self.planner.next_line();
            }
            Action::PreviousLine => {
                self.debugger.tab.get_or_insert(Tab::Code);
                self.planner.previous_line();
            }
            Action::NextBreakpoint => self.planner.next_stop(),
            Action::DrawRegion => {
                (self.debugger.tab, self.debugger.is_drawing_region) =
                    (Some(Tab::Breakpoints), !self.debugger.is_drawing_region)
            }
            Action::FindNode => (self.debugger.tab, self.debugger.wants_node_field) = (Some(Tab::Node), true),
            Action::Escape if self.screen.is_presenting && self.panels.notice.is_none() => self.present(false),
            Action::Escape => {
                (self.debugger.selected, self.debugger.is_drawing_region, self.panels.notice) = (None, false, None);
                self.editor.cancel();
            }
        }
    }

    /// A page chooses its own debug panel.
    fn present(&mut self, is_on: bool) {
        self.screen.is_presenting = is_on;
        self.debugger.tab.take_if(|_| is_on && self.classroom.lesson().is_none());
    }

    /// For an action that switches something, whether that is on.
    pub fn is_on(&self, action: Action) -> Option<bool> {
        let layers = self.workspace.view.layers;
        Some(match action {
            Action::ToggleEditor => self.editor.is_open,
            Action::ToggleSnap => self.editor.snaps,
            Action::ToggleLive => !self.editor.replays,
            Action::ToggleSetup => !self.panels.hides_setup,
            Action::ToggleDebugger => self.debugger.tab.is_some(),
            Action::ToggleRace => self.planner.is_racing(),
            Action::TogglePace => self.planner.pace() == Pace::Checks,
            Action::ToggleExperiment => self.laboratory.is_open,
            Action::ToggleRegionTool => self.editor.adds_regions,
            _ => layers.has(action.layer()?),
        })
    }

    /// Finishes the action that opened the file dialog.
    pub fn use_file(&mut self, purpose: Purpose, path: std::path::PathBuf) {
        match purpose {
            Purpose::Open => self.ask_to(Departure::Open(path)),
            Purpose::SaveScene => self.save_scene_to(path),
            Purpose::AddPage => self.add_page_to(path),
            Purpose::Handout => self.write_handout_to(path),
            Purpose::Export => self.export_to(path),
            Purpose::SaveExperiment => self.panels.report(self.laboratory.save(&path)),
            Purpose::SaveRun => self.save_run_to(path),
        }
    }
}
